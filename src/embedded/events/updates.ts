// Whole updates, as one reader sees them.
import { create, type MessageInitShape } from '@bufbuild/protobuf';
import * as api from '#proto/ledger';
import { toTimestamp } from '../../core/base/time';
import type { Work } from '../../core/base/turns';
import { missingField } from '../base/errors';
import type { Participant } from '../node/participant';
import type { Entry } from '../state/model';
import { changesActiveSet, project, stakeholdersOf } from '../state/projection';
import type * as stored from '../state/updates';
import * as validate from '../base/validate';
import { traceContextOf } from '../node/completions';
import * as events from './events';
import { EventFilter } from './filter';
import type { Reader } from './follow';
import type { Concerns } from '../node/tail';

type Transaction = MessageInitShape<typeof api.TransactionSchema>;
type Reassignment = MessageInitShape<typeof api.ReassignmentSchema>;
type Topology = MessageInitShape<typeof api.TopologyTransactionSchema>;
export type SeenUpdate = NonNullable<
  MessageInitShape<typeof api.GetUpdateResponseSchema>['update']
>;

export interface TransactionFilter {
  events: EventFilter;
  effects: boolean;
}

export function transactionFilter(
  node: Participant,
  format: api.TransactionFormat,
): TransactionFilter {
  const filter = new EventFilter(node, validate.required(format.eventFormat, 'event_format'));
  if (!format.transactionShape) throw missingField('transaction_shape');
  return {
    events: filter,
    effects: format.transactionShape === api.TransactionShape.LEDGER_EFFECTS,
  };
}

/** What a submitter gets when it names no format. */
export function defaultFormat(
  parties: string[],
  transactionShape: api.TransactionShape,
): api.TransactionFormat {
  const filtersByParty = Object.fromEntries(parties.map((party) => [party, {}]));
  return create(api.TransactionFormatSchema, {
    eventFormat: { filtersByParty, verbose: true },
    transactionShape,
  });
}

type Header = Pick<
  Extract<Transaction, { $typeName?: undefined }>,
  | 'updateId'
  | 'offset'
  | 'synchronizerId'
  | 'recordTime'
  | 'traceContext'
  | 'commandId'
  | 'paidTrafficCost'
>;

function header(
  filter: EventFilter | undefined,
  { offset, completion }: Entry,
  update: stored.Update,
): Header {
  // Only the submitting parties learn the id of the command.
  const own = completion && filter?.readsAsAny(completion.actAs);
  return {
    updateId: update.id,
    offset,
    synchronizerId: update.synchronizerId,
    recordTime: toTimestamp(update.recordTime),
    traceContext: traceContextOf(update.traceId),
    commandId: own ? completion.commandId : '',
    paidTrafficCost: own ? 0n : undefined,
  };
}

export function* transactionOf(
  { events: filter, effects }: TransactionFilter,
  entry: Entry,
): Work<Transaction & { events: unknown[] }> {
  const update = entry.update as stored.TransactionUpdate;
  const { offset, hosted } = entry;
  const seenEvents: MessageInitShape<typeof api.EventSchema>[] = [];
  for (const seen of project(update.nodes, hosted)) {
    const { node, nodeId } = seen;
    const changes = changesActiveSet(node, hosted);
    if (!effects && !changes) continue;
    const subject = node.kind === 'create' ? node.contract : node;
    const match = filter.match(subject, effects ? seen.witnesses : stakeholdersOf(node));
    if (!match) continue;
    const acsDelta = changes && filter.readsAsAny(stakeholdersOf(node));
    if (seenEvents.length > 0) yield;
    const at = { offset, nodeId };
    seenEvents.push({
      event:
        node.kind === 'create'
          ? {
              case: 'created',
              value: events.createdEvent(filter, match, node.contract, at, acsDelta),
            }
          : effects
            ? {
                case: 'exercised',
                value: events.exercisedEvent(filter, match, node, seen, offset, acsDelta),
              }
            : { case: 'archived', value: events.archivedEvent(match, node.contractId, node, at) },
    });
  }
  return {
    ...header(filter, entry, update),
    workflowId: update.workflowId,
    effectiveAt: toTimestamp(update.ledgerTime),
    externalTransactionHash: update.externalHash,
    events: seenEvents,
  };
}

export function reassignmentOf(
  filter: EventFilter | undefined,
  entry: Entry,
): Reassignment & { events: unknown[] } {
  const update = entry.update as stored.ReassignmentUpdate;
  const seenEvents = update.contracts.flatMap(
    (_contract, nodeId): MessageInitShape<typeof api.ReassignmentEventSchema>[] => {
      const at = { offset: entry.offset, nodeId };
      if (update.kind === 'assign') {
        const value = filter && events.assignedEvent(filter, update, at);
        return value ? [{ event: { case: 'assigned', value } }] : [];
      }
      const value = filter && events.unassignedEvent(filter, update, at);
      return value ? [{ event: { case: 'unassigned', value } }] : [];
    },
  );
  return { ...header(filter, entry, update), workflowId: update.workflowId, events: seenEvents };
}

function topologyOf(
  parties: string[],
  entry: Entry,
  update: stored.TopologyUpdate,
): Topology & { events: unknown[] } {
  const { updateId, offset, synchronizerId, recordTime } = header(undefined, entry, update);
  const seenEvents = update.changes
    .filter(({ party }) => parties.length === 0 || parties.includes(party))
    .map(
      ({
        party: partyId,
        participantId,
        before,
        after,
      }): MessageInitShape<typeof api.TopologyEventSchema> => {
        if (!after)
          return {
            event: { case: 'participantAuthorizationRevoked', value: { partyId, participantId } },
          };
        const value = { partyId, participantId, participantPermission: after };
        return {
          event: {
            case: before ? 'participantAuthorizationChanged' : 'participantAuthorizationAdded',
            value,
          },
        };
      },
    );
  return { updateId, offset, synchronizerId, recordTime, events: seenEvents };
}

export function updateReader(
  node: Participant,
  given: api.UpdateFormat | undefined,
): Reader<{ update: SeenUpdate }> {
  const format = validate.required(given, 'update_format');
  const transactions =
    format.includeTransactions && transactionFilter(node, format.includeTransactions);
  const reassignments =
    format.includeReassignments && new EventFilter(node, format.includeReassignments);
  const hosting = format.includeTopologyEvents?.includeParticipantAuthorizationEvents;
  const parties = hosting && validate.parties(hosting.parties);

  function* seenIn(entry: Entry): Work<SeenUpdate | undefined> {
    const { update } = entry;
    if (update?.kind === 'transaction') {
      const value = transactions && (yield* transactionOf(transactions, entry));
      return value?.events.length ? { case: 'transaction', value } : undefined;
    }
    if (update?.kind === 'topology') {
      const value = parties && topologyOf(parties, entry, update);
      return value?.events.length ? { case: 'topologyTransaction', value } : undefined;
    }
    const value = update && reassignments && reassignmentOf(reassignments, entry);
    return value?.events.length ? { case: 'reassignment', value } : undefined;
  }
  const concerns: Concerns = ({ entry: { update }, informees, templates }) =>
    update?.kind === 'transaction'
      ? !!transactions?.events.mayMatch(informees, templates)
      : !!update;
  return {
    concerns,
    *read(entry) {
      const update = yield* seenIn(entry);
      return update && { update };
    },
  };
}
