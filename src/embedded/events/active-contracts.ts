// The contracts that were active at an offset, then those that were between two synchronizers.
import type { MessageInitShape } from '@bufbuild/protobuf';
import type { GetActiveContractsResponseSchema } from '#proto/ledger';
import { utf8 } from '../../core/base/bytes';
import type { Turn } from '../../core/base/turns';
import { countWhile } from '../../core/base/sorted';
import type { ParticipantState, Activation } from '../state/model';
import { assignedEvent, stakeholderEvent, unassignedEvent } from './events';
import type { EventFilter } from './filter';
import { checkNotAfterEnd, checkNotPruned } from './follow';

export type ActiveEntry = MessageInitShape<typeof GetActiveContractsResponseSchema> & {
  streamContinuationToken: Uint8Array;
};

/** The last entry that a reader has. */
export interface Cursor {
  activeAt: bigint;
  incomplete: boolean;
  offset: bigint;
  nodeId: number;
}

const tokenOf = ({ activeAt, incomplete, offset, nodeId }: Cursor): Uint8Array =>
  utf8(`${activeAt} ${incomplete ? 'i' : 'a'} ${offset} ${nodeId}`);

export function cursorOf(token: Uint8Array): Cursor | undefined {
  const match = /^(\d{1,19}) ([ai]) (\d{1,19}) (\d{1,9})$/.exec(Buffer.from(token).toString());
  if (!match) return undefined;
  const [, activeAt, phase, offset, nodeId] = match;
  return {
    activeAt: BigInt(activeAt),
    incomplete: phase === 'i',
    offset: BigInt(offset),
    nodeId: Number(nodeId),
  };
}

const isBehind = (
  { offset, nodeId }: Pick<Activation, 'offset' | 'nodeId'>,
  cursor?: Cursor,
): boolean =>
  !!cursor && (offset < cursor.offset || (offset === cursor.offset && nodeId <= cursor.nodeId));

export function checkReadable(state: ParticipantState, activeAt: bigint): void {
  checkNotAfterEnd(state, 'active_at_offset', activeAt);
  if (activeAt > 0n)
    checkNotPruned(state, `Active contracts request at offset ${activeAt}`, activeAt);
}

export function* staysAt(
  { stays }: ParticipantState,
  activeAt: bigint,
  cursor?: Cursor,
): Generator<Activation> {
  for (let at = countWhile(stays, (stay) => isBehind(stay, cursor)); at < stays.length; at++) {
    const stay = stays[at];
    if (stay.offset > activeAt) return;
    if (stay.until === undefined || stay.until > activeAt) yield stay;
  }
}

function* incompleteAt(
  filter: EventFilter,
  activeAt: bigint,
  cursor?: Cursor,
): Generator<ActiveEntry> {
  const halves = [...filter.node.state.reassignments.values()]
    .map(({ unassigned, assigned }) =>
      [unassigned, assigned].filter((half) => half !== undefined && half.offset <= activeAt),
    )
    .flatMap((seen) => (seen.length === 1 ? [seen[0]!] : []))
    .sort((a, b) => Number(a.offset - b.offset));
  for (const { offset, update } of halves) {
    for (const [nodeId, { contract }] of update.contracts.entries()) {
      const at = { offset, nodeId };
      if (isBehind(at, cursor) || !filter.match(contract, contract.stakeholders)) continue;
      const left = filter.node.state.contracts
        .get(contract.id)
        ?.stays.find((stay) => stay.synchronizerId === update.source);
      yield {
        workflowId: update.workflowId,
        streamContinuationToken: tokenOf({ activeAt, incomplete: true, ...at }),
        contractEntry:
          update.kind === 'assign'
            ? {
                case: 'incompleteAssigned',
                value: { assignedEvent: assignedEvent(filter, update, at) },
              }
            : {
                case: 'incompleteUnassigned',
                value: {
                  createdEvent: stakeholderEvent(filter, contract, left ?? at),
                  unassignedEvent: unassignedEvent(filter, update, at),
                },
              },
      };
    }
  }
}

export async function* activeContracts(
  filter: EventFilter,
  activeAt: bigint,
  cursor: Cursor | undefined,
  turn: Turn,
): AsyncGenerator<ActiveEntry> {
  const { state } = filter.node;
  checkReadable(state, activeAt);
  for (const stay of cursor?.incomplete ? [] : staysAt(state, activeAt, cursor)) {
    if (turn.isOver) await turn.next();
    const { offset, nodeId, synchronizerId, counter: reassignmentCounter } = stay;
    const createdEvent = stakeholderEvent(filter, stay.contract, stay);
    if (!createdEvent) continue;
    yield {
      workflowId: stay.workflowId,
      contractEntry: {
        case: 'activeContract',
        value: { createdEvent, synchronizerId, reassignmentCounter },
      },
      streamContinuationToken: tokenOf({ activeAt, incomplete: false, offset, nodeId }),
    };
  }
  yield* incompleteAt(filter, activeAt, cursor?.incomplete ? cursor : undefined);
}
