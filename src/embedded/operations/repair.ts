// Changes one participant's contracts behind the synchronizers' backs.
import { create } from '@bufbuild/protobuf';
import { randomUUID } from 'node:crypto';
import { ValueSchema } from '#proto/value';
import { tryLookup } from '../../core/daml/lf/lookup';
import { newReassignmentId, newUpdateId } from '../commands/ids';
import type { Participant } from '../participant';
import { pack } from '../state/contracts';
import { activeStay, entryAt, isLive, type SynchronizerState } from '../state/model';
import type { Contract, Delivery, ExerciseNode, Move, Update } from '../state/updates';
import { hostsOf } from '../topology/mappings';

/** Each service words it with its own error id. */
export class RepairRefused extends Error {}

/** The updates of one repair, which take effect together or not at all. */
export class Repair {
  private readonly time: bigint;
  private readonly updates: { update: Update; delivery: Delivery }[] = [];

  constructor(private readonly node: Participant) {
    if (node.connections().length > 0) {
      throw new RepairRefused(
        'There are still synchronizers connected. Please disconnect all synchronizers.',
      );
    }
    this.time = node.ledger.nextRecordTime();
  }

  commit(): void {
    if (this.updates.length > 0)
      this.node.ledger.commit({ kind: 'repaired', time: this.time, updates: this.updates });
  }

  purge({ id: synchronizerId }: SynchronizerState, ids: string[], skipInactive: boolean): void {
    const contracts = [...new Set(ids)].flatMap((id) => {
      const why = this.whyInactive(id, synchronizerId);
      if (!why) return [this.node.state.contracts.get(id)!.contract];
      if (skipInactive) return [];
      throw new RepairRefused(
        `Contract ContractId(${id}) cannot be purged: ${why} contract. Set ignoreAlreadyPurged = true to skip non-existing contracts.`,
      );
    });
    const nodes = contracts.map((contract, at) => this.archival(contract, at));
    this.add(contracts, {
      kind: 'transaction',
      ...this.stamp(synchronizerId),
      ledgerTime: this.time,
      nodes,
    });
  }

  import(synchronizer: SynchronizerState, all: Move['contracts'], workflowPrefix?: string): void {
    const prefix = workflowPrefix || `import-${randomUUID()}`;
    const batches = new Map<string, Move['contracts']>();
    for (const each of new Map(all.map((given) => [given.contract.id, given])).values()) {
      const { id, createdAt, stakeholders } = each.contract;
      const stay = activeStay(this.node.state.contracts.get(id));
      if (stay?.synchronizerId === synchronizer.id) continue;
      if (stay)
        throw new RepairRefused(
          `The contract ${id} is active on ${stay.synchronizerId}. Change its assignation instead.`,
        );
      if (this.whyInactive(id, synchronizer.id) === 'archived') {
        throw new RepairRefused(
          `Cannot add previously archived contract ContractId(${id}) as archived contracts cannot become active.`,
        );
      }
      if (
        !stakeholders.some((party) => hostsOf(synchronizer.topology, party).includes(this.node.id))
      )
        continue;
      const key = `${createdAt} ${each.counter}`;
      if (!batches.get(key)?.push(each)) batches.set(key, [each]);
    }
    for (const [at, batch] of [...batches.values()].entries()) {
      const contracts = batch.map(({ contract }) => contract);
      this.add(contracts, {
        kind: 'transaction',
        ...this.stamp(synchronizer.id),
        workflowId: `${prefix}-${at + 1}`,
        ledgerTime: contracts[0].createdAt,
        nodes: contracts.map((contract) => ({ kind: 'create', contract })),
        counter: batch[0].counter,
      });
    }
  }

  changeAssignation(
    source: string,
    target: string,
    wanted: { id: string; counter?: bigint }[],
    skipInactive: boolean,
  ): void {
    if (source === target) throw new RepairRefused('Source must differ from target synchronizer!');
    for (const { id, counter } of new Map(wanted.map((each) => [each.id, each])).values()) {
      const why = this.whyInactive(id, source);
      if (why && skipInactive) continue;
      if (why)
        throw new RepairRefused(
          `Cannot change contract assignation: contract ContractId(${id}) is ${why} on the source synchronizer.`,
        );
      const stay = activeStay(this.node.state.contracts.get(id))!;
      this.move(source, target, [
        { contract: stay.contract, counter: counter ?? stay.counter + 1n },
      ]);
    }
  }

  /** Completes the reassignment, then moves its contracts back. */
  rollBack(reassignmentId: string, source: string, target: string): void {
    const known = this.node.state.reassignments.get(reassignmentId);
    const left = known?.unassigned?.update;
    if (known?.assigned || left?.source !== source || left.target !== target) {
      const why = known?.assigned ? 'reassignment already completed' : 'unknown reassignment id';
      throw new RepairRefused(
        `Cannot find reassignment data for reassignment \`${reassignmentId}\`: ${why}`,
      );
    }
    this.half('assign', {
      reassignmentId,
      source,
      target,
      submitter: '',
      contracts: left.contracts,
    });
    this.move(
      target,
      source,
      left.contracts.map(({ contract, counter }) => ({ contract, counter: counter + 1n })),
    );
  }

  private move(source: string, target: string, contracts: Move['contracts']): void {
    const move = { reassignmentId: newReassignmentId(), source, target, submitter: '', contracts };
    this.half('unassign', move);
    this.half('assign', move);
  }

  private half(kind: 'unassign' | 'assign', move: Move): void {
    const stamp = this.stamp(kind === 'assign' ? move.target : move.source);
    this.add(
      move.contracts.map(({ contract }) => contract),
      { kind, ...move, ...stamp },
      true,
    );
  }

  private stamp(
    synchronizerId: string,
  ): Pick<Update, 'id' | 'synchronizerId' | 'recordTime'> & { workflowId: string } {
    return { id: newUpdateId(), synchronizerId, recordTime: this.time, workflowId: '' };
  }

  private add(contracts: Contract[], update: Update, reassigning?: boolean): void {
    if (contracts.length === 0) return;
    const hosted = [...new Set(contracts.flatMap(({ stakeholders }) => stakeholders))];
    this.updates.push({ update, delivery: { participant: this.node.name, hosted, reassigning } });
  }

  private whyInactive(id: string, synchronizerId: string): string | undefined {
    const known = this.node.state.contracts.get(id);
    if (activeStay(known)?.synchronizerId === synchronizerId) return undefined;
    if (!known?.stays.some((stay) => stay.synchronizerId === synchronizerId)) return 'unknown';
    if (!known.archived || isLive(known)) return 'reassigned';
    // Only a repair makes a transaction that no call led to.
    return entryAt(this.node.state, known.archived.offset)?.update?.traceId ? 'archived' : 'purged';
  }

  /** Readers see a purge as an exercise of `Archive`. */
  private archival(contract: Contract, last: number): ExerciseNode {
    const { id: contractId, templateId, packageName, signatories: actors, stakeholders } = contract;
    const type = tryLookup(this.node.packages, 'templates', templateId)?.choices.get('Archive')?.arg
      .type;
    const recordId = type?.kind === 'con' ? type.ref : undefined;
    return {
      kind: 'exercise',
      ...{ contractId, templateId, packageName, actors, stakeholders, last },
      choice: 'Archive',
      argument: pack(create(ValueSchema, { sum: { case: 'record', value: { recordId } } })),
      result: pack(create(ValueSchema, { sum: { case: 'unit', value: {} } })),
      consuming: true,
      informees: stakeholders,
    };
  }
}
