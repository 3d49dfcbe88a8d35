// The participant's stream of active contracts.
import { StateService, type EventFormat, type UnassignedEvent } from '#proto/ledger';
import type { Participant } from '../../core/client';
import type { Task } from '../../core/base/task';
import { contractEvents, historyRange } from './history';
import type { PlacedContract } from './views';

export interface Entry {
  /** Absent for an entry that adds nothing, such as an assignment seen before its unassignment. */
  contract?: PlacedContract;
  /** Set while the contract is in flight. */
  left?: UnassignedEvent;
  /** Continues the stream behind this entry. Empty before Canton 3.5. */
  token: Uint8Array;
}

/** Canton goes on listing an unassignment as incomplete after a repair has rolled it back. */
function rollbackCheck(
  participant: Participant,
  format: EventFormat,
  activeAt: bigint,
  { signal }: Task,
): (left: UnassignedEvent) => Promise<boolean> {
  const repaired = new Set<string>();
  let readFrom = activeAt;
  let pruned: bigint | undefined;
  return async ({ contractId, reassignmentCounter, offset }) => {
    pruned ??= (await historyRange(participant, { signal })).first;
    const range = { first: offset > pruned ? offset : pruned, end: readFrom };
    for await (const events of contractEvents(participant, format, range, {
      signal,
      onlyReassignments: true,
    })) {
      for (const { contractId: id, step } of events) {
        if (step.kind === 'assigned' && step.byRepair)
          repaired.add(`${id} ${step.reassignmentCounter}`);
      }
    }
    if (range.first < readFrom) readFrom = range.first;
    return repaired.has(`${contractId} ${reassignmentCounter}`);
  };
}

export async function* entriesAt(
  participant: Participant,
  eventFormat: EventFormat,
  activeAtOffset: bigint,
  { signal, after }: Task & { after?: Uint8Array } = {},
): AsyncGenerator<Entry> {
  const isRolledBack = rollbackCheck(participant, eventFormat, activeAtOffset, { signal });
  const request = { activeAtOffset, eventFormat, streamContinuationToken: after };
  const responses = participant.ledger
    .service(StateService)
    .getActiveContracts(request, { signal });
  for await (const { contractEntry: entry, streamContinuationToken: token } of responses) {
    if (entry.case === 'activeContract' && entry.value.createdEvent) {
      const { createdEvent: event, synchronizerId, reassignmentCounter } = entry.value;
      yield {
        token,
        contract: { event, synchronizerId, reassignmentCounter: `${reassignmentCounter}` },
      };
      continue;
    }
    const { createdEvent: event, unassignedEvent: left } =
      entry.case === 'incompleteUnassigned' ? entry.value : {};
    if (!event || !left || (await isRolledBack(left))) {
      yield { token };
      continue;
    }
    const { source: synchronizerId, reassignmentCounter, reassignmentId, target } = left;
    const inFlight = { reassignmentId, target };
    yield {
      token,
      left,
      contract: { event, synchronizerId, reassignmentCounter: `${reassignmentCounter}`, inFlight },
    };
  }
}
