// Changes one participant's contracts behind the synchronizers' backs.
import { create } from '@bufbuild/protobuf';
import { randomUUID } from 'node:crypto';
import { ValueSchema } from '#proto/value';
import { tryLookup } from '../../daml/lf/lookup';
import type { Turn, Work } from '../../core/base/turns';
import { newReassignmentId, newUpdateId } from '../../core/canton/new-ids';
import type { Participant } from '../node/participant';
import type { Repaired } from '../state/changes';
import { pack } from '../state/contracts';
import { activeStay, entryAt, isLive, ledgerEnd, type SynchronizerState } from '../state/model';
import type { Contract, ExerciseNode, Move, Update } from '../state/updates';
import { hostsOf } from '../state/mappings';

/** Each service words it with its own error id. */
export class RepairRefused extends Error {}

/** How many contracts one update holds, and about how many are written or applied in one step. */
const BATCH = 1000;

const inBatches = <Item>(items: Item[]): Item[][] =>
  Array.from({ length: Math.ceil(items.length / BATCH) }, (_, at) =>
    items.slice(at * BATCH, (at + 1) * BATCH),
  );

export function checkDisconnected(node: Participant): void {
  if (node.connections().length === 0) return;
  throw new RepairRefused(
    'There are still synchronizers connected. Please disconnect all synchronizers.',
  );
}

/** The updates of one repair. They take effect together, or not at all. */
export class Repair {
  private readonly time: bigint;
  private readonly parts: Repaired['updates'][] = [];
  /** How many more contracts the last part takes. */
  private room = 0;
  /** The ledger end that the checks hold for. */
  private readonly end: bigint;

  constructor(private readonly node: Participant) {
    checkDisconnected(node);
    this.time = node.ledger.nextRecordTime();
    this.end = ledgerEnd(node.state);
  }

  async commit(turn: Turn): Promise<void> {
    const { node, parts } = this;
    const checkUndisturbed = (): void => {
      if (node.connections().length === 0 && ledgerEnd(node.state) === this.end) return;
      throw new RepairRefused(
        'The participant was reconnected during this repair, so none of it has taken effect. Disconnect it, and send the repair again.',
      );
    };
    if (parts.length > 0) await node.ledger.commitRepair(parts, checkUndisturbed, turn);
  }

  *purge({ id: synchronizerId }: SynchronizerState, ids: string[], skipInactive: boolean): Work {
    for (const batch of inBatches([...new Set(ids)])) {
      const contracts = batch.flatMap((id) => {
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
      yield;
    }
  }

  *import(
    synchronizer: SynchronizerState,
    all: Iterable<Move['contracts'][number]>,
    workflowPrefix?: string,
  ): Work {
    const prefix = workflowPrefix || `import-${randomUUID()}`;
    const batches = new Map<string, Move['contracts']>();
    for (const each of all) {
      yield;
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
    for (const [at, batch] of [...batches.values()].flatMap(inBatches).entries()) {
      yield;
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

  *changeAssignation(
    source: string,
    target: string,
    wanted: { id: string; counter?: bigint }[],
    skipInactive: boolean,
  ): Work {
    if (source === target) throw new RepairRefused('Source must differ from target synchronizer!');
    for (const { id, counter } of new Map(wanted.map((each) => [each.id, each])).values()) {
      yield;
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
    const delivery = { participant: this.node.name, hosted, reassigning };
    // The two halves of a move stay together.
    if (this.parts.length === 0 || (this.room <= 0 && update.kind !== 'assign')) {
      this.parts.push([]);
      this.room = BATCH;
    }
    this.parts.at(-1)!.push({ update, delivery });
    this.room -= contracts.length;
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
