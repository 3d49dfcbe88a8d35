// Forgets history, in memory and on disk.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { formatInstant } from '../../core/time';
import { ACKNOWLEDGEMENT_DELAY, PRUNING_WINDOW } from '../commands/parameters';
import { StatusError, wrongState } from '../errors';
import { later, type Ledger } from '../ledger';
import type { Participant } from '../participant';
import { countWhile, entryAt, ledgerEnd, offsetAtTime } from '../state/model';
import type { ParticipantState, SynchronizerState } from '../state/model';

interface Limit {
  /** The highest offset that this allows. */
  offset: bigint;
  cause: string;
  reason: string;
}

const earlier = (a: bigint, b: bigint): bigint => (a < b ? a : b);

/** The tightest of the limits on pruning. The last entry is always kept. */
export function pruningLimit({ state, ledger }: Participant): Limit {
  const since = ledger.recordTime() - PRUNING_WINDOW;
  let limit: Limit = {
    offset: later(earlier(offsetAtTime(state, since), ledgerEnd(state) - 1n), 0n),
    cause: 'max deduplication duration',
    reason: `Events after ${formatInstant(since)} are still needed for command deduplication`,
  };
  for (const [id, { unassigned, assigned }] of state.reassignments) {
    const half = unassigned && assigned ? undefined : (unassigned ?? assigned);
    if (!half || half.offset > limit.offset) continue;
    limit = {
      offset: half.offset - 1n,
      cause: `incomplete reassignment from ${half.update.source} to ${half.update.target} (reassignmentId ${id})`,
      reason: `Unsafe to prune offset ${half.offset} due to an incomplete reassignment`,
    };
  }
  return limit;
}

function forget(state: ParticipantState, upTo: bigint): void {
  const gone = (offset: bigint | undefined): boolean => offset !== undefined && offset <= upTo;
  const without = <Value>(
    map: Map<string, Value>,
    isGone: (value: Value) => boolean,
  ): Map<string, Value> => new Map([...map].filter(([, value]) => !isGone(value)));
  state.prunedAt = entryAt(state, upTo)!.publishedAt;
  state.entries = state.entries.slice(Number(upTo - state.prunedUpTo));
  state.prunedUpTo = upTo;
  state.entryOfUpdate = without(state.entryOfUpdate, ({ offset }) => gone(offset));
  state.accepted = without(state.accepted, ({ offset }) => gone(offset));
  state.reassignments = without(
    state.reassignments,
    (each) => gone(each.unassigned?.offset) && gone(each.assigned?.offset),
  );
  state.stays = state.stays.filter(({ until }) => !gone(until));
  for (const known of state.contracts.values()) {
    if (known.stays.some(({ until }) => gone(until)))
      known.stays = known.stays.filter(({ until }) => !gone(until));
  }
  state.contracts = without(
    state.contracts,
    (known) => known.stays.length === 0 && gone(known.learnedAt),
  );
}

/** An idle process would not collect its garbage for a long time. */
function returnMemory(): void {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  // The second pass releases the buffers and pages that the first has emptied.
  for (let pass = 0; pass < 2; pass++) setImmediate(() => collect());
}

export function pruneParticipant(node: Participant, upTo: bigint): void {
  const { state, ledger } = node;
  if (upTo <= state.prunedUpTo) return;
  const { offset, cause, reason } = pruningLimit(node);
  if (upTo > offset) {
    throw wrongState(
      'UNSAFE_TO_PRUNE',
      `Participant cannot prune at specified offset due to ${cause}`,
      {
        metadata: { reason, safe_offset: offset > 0n ? String(offset) : '' },
      },
    );
  }
  forget(state, upTo);
  ledger.restartFrom(ledger.state);
  returnMemory();
}

export interface Member {
  member: string;
  lastAcknowledged: bigint;
  enabled: boolean;
}

/** A connected node acknowledges all but the last moments; a disconnected one, nothing since. */
export function membersOf(ledger: Ledger, synchronizer: SynchronizerState): Member[] {
  const recent = later(ledger.recordTime() - ACKNOWLEDGEMENT_DELAY, synchronizer.createdAt);
  const members: [string, bigint | undefined][] = [
    ...[...ledger.state.participants.values()].map(
      ({ id, disconnected }): [string, bigint | undefined] => [
        `PAR::${id}`,
        disconnected.get(synchronizer.id)?.since,
      ],
    ),
    [`MED::${synchronizer.mediatorId}`, undefined],
    [`SEQ::${synchronizer.sequencerId}`, undefined],
  ];
  return members.map(([member, awaySince = recent]) => ({
    member,
    lastAcknowledged: earlier(awaySince, recent),
    enabled: !synchronizer.disabledMembers.has(member),
  }));
}

/** Gives the number of events removed. */
export function pruneSequencer(
  ledger: Ledger,
  synchronizer: SynchronizerState,
  time: bigint,
): number {
  const enabled = membersOf(ledger, synchronizer).filter((member) => member.enabled);
  const safe = enabled.map(({ lastAcknowledged }) => lastAcknowledged).reduce(earlier);
  if (time > safe) {
    throw new StatusError(
      'FAILED_PRECONDITION',
      `Could not prune at [${formatInstant(time)}] as the earliest safe pruning point is [${formatInstant(safe)}]`,
    );
  }
  if (time <= (synchronizer.prunedUpTo ?? 0n)) return 0;
  const count = countWhile(synchronizer.events, (recordTime) => recordTime < time);
  synchronizer.events = synchronizer.events.slice(count);
  synchronizer.prunedUpTo = time;
  ledger.restartFrom(ledger.state);
  return count;
}

export const mediatorLimit = (ledger: Ledger): bigint =>
  ledger.recordTime() - ACKNOWLEDGEMENT_DELAY;

export function pruneMediator(ledger: Ledger, synchronizer: SynchronizerState, time: bigint): void {
  const safe = mediatorLimit(ledger);
  if (time > safe) {
    throw new StatusError(
      'INVALID_ARGUMENT',
      `Requested pruning timestamp [${formatInstant(time)}] is later than the earliest available pruning timestamp [${formatInstant(safe)}]`,
    );
  }
  const count = countWhile(synchronizer.verdicts, (recordTime) => recordTime <= time);
  if (count === 0) return;
  synchronizer.verdicts = synchronizer.verdicts.slice(count);
  synchronizer.executed = new Map([...synchronizer.executed].filter(([, until]) => until > time));
  ledger.restartFrom(ledger.state);
}
