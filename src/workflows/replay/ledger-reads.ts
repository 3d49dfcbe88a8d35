// What a replay reads from a participant.
import {
  ContractService,
  EventQueryService,
  StateService,
  VersionService,
  type CreatedEvent,
  type GetEventsByContractIdResponse,
} from '#proto/ledger';
import { TimeService } from '#proto/time';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Participant } from '../../core/client';
import { contractFromEvent, type Contract, type ContractKey } from '../../daml/engine';
import type { Ref } from '../../daml/lf/ast';
import { WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { microsOf } from '../../core/base/time';
import { eventsOf } from '../../core/client/read-transaction';
import { readableParties } from '../../core/client/readable-parties';

/** Gives `undefined` for a call that the node cannot, or will not, answer. */
export const unlessAbsent = <T>(call: Promise<T>): Promise<T | undefined> =>
  call.catch((error: unknown) => {
    const absent = ['NOT_FOUND', 'UNIMPLEMENTED', 'PERMISSION_DENIED', 'INVALID_ARGUMENT'];
    if (isRpcError(error, ...absent)) return undefined;
    throw error;
  });

export class LedgerReads {
  constructor(
    readonly participant: Participant,
    /** `undefined` reads as every party. */
    private readonly readers: readonly string[] | undefined,
    private readonly task: Task,
  ) {}

  /** Only for a contract that a reader is a stakeholder of. */
  lifeOf(contractId: string): Promise<GetEventsByContractIdResponse | undefined> {
    const request = { contractId, eventFormat: eventsOf(this.readers) };
    const events = this.participant.ledger.service(EventQueryService);
    return unlessAbsent(events.getEventsByContractId(request, { signal: this.task.signal }));
  }

  /** Active or not. */
  async anyContract(contractId: string): Promise<Contract | undefined> {
    const request = { contractId, queryingParties: [...(this.readers ?? [])] };
    const contracts = this.participant.ledger.service(ContractService);
    const stored = await unlessAbsent(contracts.getContract(request, { signal: this.task.signal }));
    const event = stored?.createdEvent ?? (await this.lifeOf(contractId))?.created?.createdEvent;
    return event && contractFromEvent(event);
  }

  /** Canton does not keep a contract that was only disclosed to it, so its peers are asked too. */
  async inputContract(
    contractId: string,
    peers: readonly Participant[],
  ): Promise<Contract | undefined> {
    const { task } = this;
    let contract = await this.anyContract(contractId);
    for (const peer of peers) {
      if (contract || peer === this.participant) continue;
      try {
        const reads = new LedgerReads(peer, await readableParties(peer, task), task);
        contract = await reads.anyContract(contractId);
      } catch (error) {
        // A peer may be down, or closed to this user.
        if (!(error instanceof WorkbenchError) || task.signal?.aborted) throw error;
      }
    }
    return contract;
  }

  /** Newest first; as of the ledger end, unless an offset is given. */
  async byKey(key: ContractKey, templateId: Ref, offset?: bigint): Promise<Contract[]> {
    const { signal } = this.task;
    const state = this.participant.ledger.service(StateService);
    const activeAtOffset = offset ?? (await state.getLedgerEnd({}, { signal })).offset;
    // Its maintainers are signatories, so they see every contract that has the key.
    const maintainer = key.maintainers.find((party) => this.readers?.includes(party) ?? true);
    const eventFormat = eventsOf(maintainer && this.readers ? [maintainer] : this.readers);
    const found: CreatedEvent[] = [];
    for await (const { contractEntry } of state.getActiveContracts(
      { activeAtOffset, eventFormat },
      { signal },
    )) {
      const event = contractEntry.case === 'activeContract' && contractEntry.value.createdEvent;
      if (!event || event.templateId?.entityName !== templateId.entityName) continue;
      if (contractFromEvent(event).key?.hash === key.hash) found.push(event);
    }
    return found
      .sort((a, b) => Number(b.offset - a.offset) || b.nodeId - a.nodeId)
      .map(contractFromEvent);
  }

  /** `undefined` where the ledger follows the wall clock. */
  async staticTime(): Promise<bigint | undefined> {
    const clock = this.participant.ledger.service(TimeService);
    const response = await unlessAbsent(clock.getTime({}, { signal: this.task.signal }));
    return response?.currentTime && microsOf(response.currentTime);
  }

  /** Up to Canton 3.4, a `try` may roll back creates and archivals. */
  async allowsEffectfulRollback(): Promise<boolean> {
    const versions = this.participant.ledger.service(VersionService);
    const { version } = await versions.getLedgerApiVersion({}, { signal: this.task.signal });
    return /^3\.[0-4]\./.test(version);
  }
}
