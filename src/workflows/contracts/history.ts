// What a participant's history says about contracts, event by event.
import {
  StateService,
  TransactionShape,
  UpdateService,
  type CreatedEvent,
  type EventFormat,
  type Reassignment,
  type Transaction,
} from '#proto/ledger';
import type { Participant } from '../../core/client';
import { inputError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { formatTimestamp } from '../../core/base/time';
import { eventFormatOf, type ContractFilter } from './filter';

/** Contracts can be read at any offset from `first` to `end`. */
export interface HistoryRange {
  /** What has been pruned, or 0. */
  first: bigint;
  end: bigint;
}

export async function historyRange(
  participant: Participant,
  { signal }: Task = {},
): Promise<HistoryRange> {
  const state = participant.ledger.service(StateService);
  const pruned = await state.getLatestPrunedOffsets({}, { signal });
  const { offset: end } = await state.getLedgerEnd({}, { signal });
  return { first: pruned.participantPrunedUpToInclusive, end };
}

/** The offset that was asked for, or the ledger end. */
export function offsetIn({ first, end }: HistoryRange, offset = end): bigint {
  if (offset >= first && offset <= end) return offset;
  const why = offset > end ? 'lies beyond the ledger end' : 'has been pruned';
  throw inputError(`The offset ${offset} ${why}.`, `Choose one from ${first} to ${end}.`);
}

/** Something that happened to a contract. */
export interface LifeStep {
  kind: 'created' | 'imported' | 'unassigned' | 'assigned' | 'archived' | 'purged';
  offset: string;
  /** Absent, as is `recordTime`, where that part of the history has been pruned. */
  updateId?: string;
  recordTime?: string;
  synchronizerId: string;
  /** Of an unassignment, its target; of an assignment, its source. */
  otherSynchronizerId?: string;
  reassignmentId?: string;
  reassignmentCounter?: string;
  /** A reassignment that a repair made, on this participant alone. */
  byRepair?: boolean;
  /** The choice that archived it. */
  choice?: string;
}

export const inOffsetOrder = (a: LifeStep, b: LifeStep): number =>
  Number(BigInt(a.offset) - BigInt(b.offset));

export interface ContractEvent {
  contractId: string;
  step: LifeStep;
  /** Comes with the steps that make it active. */
  created?: CreatedEvent;
}

/**
 * The Ledger API does not mark what a repair wrote. No command led to it, so it has no trace, and
 * it is an import under a numbered workflow id or a purge that is recorded at its own ledger time.
 */
export function repairKindOf(transaction: Transaction): 'imported' | 'purged' | undefined {
  const { commandId, traceContext, workflowId, effectiveAt, recordTime, events } = transaction;
  if (commandId || traceContext?.traceparent) return undefined;
  if (events.every(({ event }) => event.case === 'created')) {
    return /-\d+$/.test(workflowId) ? 'imported' : undefined;
  }
  return formatTimestamp(effectiveAt) === formatTimestamp(recordTime) ? 'purged' : undefined;
}

const stampOf = (update: Transaction | Reassignment): Omit<LifeStep, 'kind'> => ({
  offset: update.offset.toString(),
  updateId: update.updateId,
  recordTime: formatTimestamp(update.recordTime),
  synchronizerId: update.synchronizerId,
});

export function transactionEvents(transaction: Transaction): ContractEvent[] {
  const stamp = stampOf(transaction);
  const repair = repairKindOf(transaction);
  return transaction.events.flatMap(({ event }): ContractEvent[] => {
    if (!event.case || (event.case === 'exercised' && !event.value.consuming)) return [];
    const { contractId } = event.value;
    if (event.case === 'created') {
      return [{ contractId, step: { kind: repair ?? 'created', ...stamp }, created: event.value }];
    }
    const choice = event.case === 'exercised' && !repair ? event.value.choice : undefined;
    return [{ contractId, step: { kind: repair ?? 'archived', ...stamp, choice } }];
  });
}

export function reassignmentEvents(reassignment: Reassignment): ContractEvent[] {
  const stamp = stampOf(reassignment);
  return reassignment.events.flatMap(({ event }): ContractEvent[] => {
    if (!event.case) return [];
    const { source, target, reassignmentId, submitter } = event.value;
    const leaves = event.case === 'unassigned';
    const created = leaves ? undefined : event.value.createdEvent;
    const contractId = leaves ? event.value.contractId : (created?.contractId ?? '');
    const common = { ...stamp, reassignmentCounter: event.value.reassignmentCounter.toString() };
    // A participant can be set to show a purge or an import as a move from a synchronizer to itself.
    const step: LifeStep =
      source === target
        ? { kind: leaves ? 'purged' : 'imported', ...common }
        : {
            kind: event.case,
            ...common,
            otherSynchronizerId: leaves ? target : source,
            reassignmentId,
            byRepair: !submitter || undefined,
          };
    return [{ contractId, step, created }];
  });
}

export interface HistoryOptions extends Task {
  onlyReassignments?: boolean;
  descending?: boolean;
}

/** The events of each update behind `first`, up to `end`. */
export async function* contractEvents(
  participant: Participant,
  eventFormat: EventFormat,
  { first, end }: HistoryRange,
  { signal, progress, onlyReassignments, descending }: HistoryOptions = {},
): AsyncGenerator<ContractEvent[]> {
  if (first >= end) return;
  const transactions = { eventFormat, transactionShape: TransactionShape.ACS_DELTA };
  const updateFormat = {
    includeTransactions: onlyReassignments ? undefined : transactions,
    includeReassignments: eventFormat,
  };
  const request = { beginExclusive: first, endInclusive: end, descendingOrder: descending };
  const updates = participant.ledger.service(UpdateService);
  let reported = 0n;
  for await (const { update } of updates.getUpdates({ ...request, updateFormat }, { signal })) {
    if (update.case !== 'transaction' && update.case !== 'reassignment') continue;
    const percent = ((update.value.offset - first) * 100n) / (end - first);
    if (percent > reported) progress?.('Reading the history', Number((reported = percent)) / 100);
    const events =
      update.case === 'transaction'
        ? transactionEvents(update.value)
        : reassignmentEvents(update.value);
    if (events.length > 0) yield events;
  }
}

/** The nearest offset in that direction at which other contracts are active than at `from`. */
export async function adjacentOffset(
  participant: Participant,
  filter: ContractFilter,
  from: bigint,
  direction: 'earlier' | 'later',
  { signal }: Task = {},
): Promise<bigint> {
  const { first, end } = await historyRange(participant, { signal });
  const format = await eventFormatOf(participant, filter, { signal });
  const descending = direction === 'earlier';
  const range = descending ? { first, end: from } : { first: from, end };
  // Going back, the first update is the one that made the present state.
  let skip = descending;
  for await (const [{ step }] of contractEvents(participant, format, range, {
    signal,
    descending,
  })) {
    if (!skip) return BigInt(step.offset);
    skip = false;
  }
  return descending ? first : end;
}
