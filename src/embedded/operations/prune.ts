// Forgets history, in memory and on disk.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { messageOf } from '../../core/base/errors';
import { formatInstant } from '../../core/base/time';
import { Turn } from '../../core/base/turns';
import { ACKNOWLEDGEMENT_DELAY, PRUNING_WINDOW } from '../base/parameters';
import { StatusError, wrongState } from '../base/errors';
import { later, type Ledger } from '../node/ledger';
import { log } from '../base/log';
import type { Participant } from '../node/participant';
import { countWhile } from '../../core/base/sorted';
import {
  ledgerEnd,
  offsetAtTime,
  type ParticipantState,
  type SynchronizerState,
} from '../state/model';
import { weightOf } from '../state/updates';

/** Entries and transaction nodes that are forgotten in one step. */
const STEP_WEIGHT = 4000;
/** In entries and contracts. */
const SMALL_LEDGER = 5000;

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

/** The last offset of the next step, which is short enough to keep nobody waiting. */
function nextStep({ entries, prunedUpTo }: ParticipantState, upTo: bigint): bigint {
  const most = Number(upTo - prunedUpTo);
  let count = 0;
  for (let weight = 0; count < most && weight < STEP_WEIGHT; count++) {
    weight += weightOf(entries[count].update);
  }
  return prunedUpTo + BigInt(count);
}

/** An idle process would not collect its garbage for a long time. */
function returnMemory(): void {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  // The second pass releases the buffers and pages that the first has emptied.
  setImmediate(() => {
    collect();
    setImmediate(() => collect());
  });
}

/** How many entries or events each ledger has forgotten that its journal still holds. */
const stale = new WeakMap<Ledger, number>();

/** Frees the room on the disk and in memory, once the gain is worth the work. */
async function reclaim(ledger: Ledger, node: string, forgotten: number): Promise<void> {
  const left = [...ledger.state.participants.values()].reduce(
    (sum, { entries, contracts }) => sum + entries.length + contracts.size,
    0,
  );
  const gain = (stale.get(ledger) ?? 0) + forgotten;
  stale.set(ledger, gain);
  if (left > SMALL_LEDGER && gain < left / 10) return;
  try {
    await ledger.compact();
    stale.delete(ledger);
  } catch (error) {
    // The pruning itself is in the journal.
    log('WARN', node, `Pruned, but the journal is no smaller for it: ${messageOf(error)}`);
  }
  // A collection stops everything, for as long as what is left takes to visit.
  if (left <= SMALL_LEDGER && gain > SMALL_LEDGER) returnMemory();
}

/** `choose` gives the offset when its turn has come, since a revert may come first. */
export function pruneParticipant(node: Participant, choose: () => bigint): Promise<void> {
  const { ledger, name } = node;
  return ledger.exclusively(async () => {
    const [{ state }, upTo] = [node, choose()];
    const count = Number(upTo - state.prunedUpTo);
    if (count <= 0) return;
    const { offset, cause, reason } = pruningLimit(node);
    if (upTo > offset) {
      throw wrongState(
        'UNSAFE_TO_PRUNE',
        `Participant cannot prune at specified offset due to ${cause}`,
        { metadata: { reason, safe_offset: offset > 0n ? String(offset) : '' } },
      );
    }
    for (const turn = new Turn(); state.prunedUpTo < upTo;) {
      ledger.commit({ kind: 'pruned', participant: name, upTo: nextStep(state, upTo) });
      if (turn.isOver) await turn.next();
    }
    await reclaim(ledger, name, count);
  });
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
export async function pruneSequencer(
  ledger: Ledger,
  synchronizer: SynchronizerState,
  time: bigint,
): Promise<number> {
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
  ledger.commit({ kind: 'sequencerPruned', synchronizerId: synchronizer.id, time });
  await ledger.exclusively(() => reclaim(ledger, synchronizer.alias, count));
  return count;
}

export const mediatorLimit = (ledger: Ledger): bigint =>
  ledger.recordTime() - ACKNOWLEDGEMENT_DELAY;

export async function pruneMediator(
  ledger: Ledger,
  synchronizer: SynchronizerState,
  time: bigint,
): Promise<void> {
  const safe = mediatorLimit(ledger);
  if (time > safe) {
    throw new StatusError(
      'INVALID_ARGUMENT',
      `Requested pruning timestamp [${formatInstant(time)}] is later than the earliest available pruning timestamp [${formatInstant(safe)}]`,
    );
  }
  const count = countWhile(synchronizer.verdicts, (recordTime) => recordTime <= time);
  if (count === 0) return;
  ledger.commit({ kind: 'mediatorPruned', synchronizerId: synchronizer.id, time });
  await ledger.exclusively(() => reclaim(ledger, synchronizer.alias, count));
}
