import { setTimeout as sleep } from 'node:timers/promises';
import { UpdateService, type GetUpdatesResponse, type TopologyTransaction } from '#proto/ledger';
import { isRpcError } from '../../core/canton/rpc-error';
import { resumable, type Network, type Participant } from '../../core/client';
import { bareUid } from '../../core/canton/ids';
import type { Task } from '../../core/base/task';
import { historyRange } from '../contracts';
import { knownParties } from '../../core/client/known-parties';
import { uidOf } from '../parties';
import { eventsOf, treesOf } from '../../core/client/read-transaction';
import { readableParties } from '../../core/client/readable-parties';
import { watchCompletions } from '../completions';
import {
  reassignmentSighting,
  rejectionSighting,
  topologySighting,
  transactionSighting,
  type Viewpoint,
} from './sightings';
import { isUnread, summaryOf, Timeline, type Horizons, type TimelineEntry } from './timeline';

export const DEFAULT_LOOK_BACK = 1000n;
/** The completion stream has no end, so one that has been silent this long counts as read. */
const QUIET_MS = 600;
const NEVER = 2n ** 63n;

export interface TimelineOptions {
  /** Ends the watch. */
  signal: AbortSignal;
  /** How many offsets before its ledger end each participant is read from. */
  lookBack?: bigint;
  onSighting(entry: TimelineEntry): void;
  /** A participant's history has been read only from this time on. */
  onHorizon(participant: string, micros: bigint): void;
  /** A sentence, or `undefined` when the last one on that topic no longer holds. */
  onNotice(topic: string, sentence: string | undefined): void;
  /** What happened before the watch began has been reported. */
  onCaughtUp?(): void;
}

function noteHosting(hosted: Set<string>, uid: string, { events }: TopologyTransaction): void {
  for (const { event } of events) {
    if (event.value && bareUid(event.value.participantId) === uid) hosted.add(event.value.partyId);
  }
}

function sightingOf(
  { update }: GetUpdatesResponse,
  viewpoint: Viewpoint,
): TimelineEntry | undefined {
  if (update.case === 'transaction') return transactionSighting(update.value, viewpoint);
  if (update.case === 'reassignment') return reassignmentSighting(update.value, viewpoint);
  return update.case === 'topologyTransaction'
    ? topologySighting(update.value, viewpoint)
    : undefined;
}

async function watchLane(
  network: Network,
  participant: Participant,
  options: TimelineOptions,
  caughtUp: () => void,
): Promise<void> {
  const { signal, lookBack = DEFAULT_LOOK_BACK, onSighting, onHorizon, onNotice } = options;
  const { name, ledger } = participant;
  const [{ first, end }, readers, known, uid] = await Promise.all([
    historyRange(participant, { signal }),
    readableParties(participant, { signal }),
    knownParties(participant, { signal }),
    uidOf(participant, { signal }),
  ]);
  const after = end - lookBack > first ? end - lookBack : first;
  const hosted = new Set(known.filter((each) => each.hosted).map(({ party }) => party));
  const events = { ...eventsOf(readers), verbose: false };
  const updateFormat = {
    includeTransactions: treesOf(events),
    includeReassignments: events,
    includeTopologyEvents: { includeParticipantAuthorizationEvents: { parties: readers } },
  };
  let needsHorizon = after > 0n;
  if (needsHorizon) onHorizon(name, NEVER);
  let lastSubmitted = 0n;

  const readUpdates = async (from: bigint, endInclusive?: bigint): Promise<void> => {
    const open = (beginExclusive: bigint): AsyncIterable<GetUpdatesResponse> =>
      ledger
        .service(UpdateService)
        .getUpdates({ beginExclusive, endInclusive, updateFormat }, { signal });
    for await (const response of resumable(
      ledger,
      from,
      open,
      ({ update }) => update.value?.offset,
      { signal },
    )) {
      const { update } = response;
      if (update.case === 'topologyTransaction') noteHosting(hosted, uid, update.value);
      const entry = sightingOf(response, { network, participant: name, hosted });
      if (!entry) continue;
      if (needsHorizon) onHorizon(name, entry.micros);
      needsHorizon = false;
      if (endInclusive && entry.commandId) lastSubmitted = update.value?.offset ?? 0n;
      onSighting(entry);
    }
  };

  const completions = { offset: 0n, heardAt: performance.now(), polled: false };
  const watchRejections = watchCompletions(participant, {
    signal,
    after,
    onNotice: (topic, sentence) => onNotice(`${name} ${topic}`, sentence && `${name}: ${sentence}`),
    onPolled: () => (completions.polled = true),
    onCompletion(completion) {
      const offset = BigInt(completion.offset ?? 0);
      if (offset > completions.offset) completions.offset = offset;
      if (offset <= end) completions.heardAt = performance.now();
      if (completion.error) onSighting(rejectionSighting(completion, name));
    },
  });
  const awaitRejections = async (): Promise<void> => {
    for (;;) {
      const { offset, heardAt, polled } = completions;
      // A stream that is still short of a known completion is slow, or is another user's.
      const patience = offset < lastSubmitted ? 8 * QUIET_MS : QUIET_MS;
      if (polled && (offset >= end || performance.now() - heardAt > patience)) return caughtUp();
      await sleep(50, undefined, { signal });
    }
  };
  const watchUpdates = async (): Promise<void> => {
    if (end > after) await readUpdates(after, end);
    await Promise.all([awaitRejections(), readUpdates(end)]);
  };
  await Promise.all([watchRejections, watchUpdates()]);
}

/** Reports what each participant has lately seen and goes on to see, until the signal ends it. */
export async function watchTimeline(network: Network, options: TimelineOptions): Promise<void> {
  const behind = new Set(network.participants);
  let failed = 0;
  const watch = async (participant: Participant): Promise<void> => {
    const done = new AbortController();
    const signal = AbortSignal.any([options.signal, done.signal]);
    const caughtUp = (): void => {
      if (behind.delete(participant) && behind.size === 0) options.onCaughtUp?.();
    };
    try {
      await watchLane(network, participant, { ...options, signal }, caughtUp);
    } catch (error) {
      if (options.signal.aborted) return;
      if (!isRpcError(error) || ++failed === network.participants.length) throw error;
      options.onHorizon(participant.name, NEVER);
      options.onNotice(participant.name, `${participant.name} is left out. ${error.message}`);
      caughtUp();
    } finally {
      done.abort();
    }
  };
  await Promise.all(network.participants.map(watch));
}

export interface TimelineReading {
  participants: string[];
  /** Oldest first. */
  entries: (Omit<TimelineEntry, 'micros'> & {
    summary: string;
    /** Of a rejection for contention, the update that won. */
    lostTo?: string;
    /** The participants whose history was not read this far back. */
    unread: string[];
  })[];
  /** There is earlier history than this. */
  partial: boolean;
  notices: string[];
}

/** The newest `limit` entries, as they are now. */
export async function readTimeline(
  network: Network,
  { limit, lookBack }: { limit: number; lookBack?: bigint },
  { signal }: Task = {},
): Promise<TimelineReading> {
  const done = new AbortController();
  // More than is shown, so that an earlier winner is still found.
  const timeline = new Timeline(limit + Number(DEFAULT_LOOK_BACK));
  const pending: TimelineEntry[] = [];
  const horizons: Horizons = {};
  const notices = new Map<string, string | undefined>();
  await watchTimeline(network, {
    signal: AbortSignal.any([done.signal, ...(signal ? [signal] : [])]),
    lookBack,
    onSighting(entry) {
      if (pending.push(entry) === 1000) timeline.add(pending.splice(0));
    },
    onHorizon: (participant, micros) => (horizons[participant] = micros),
    onNotice: (topic, sentence) => notices.set(topic, sentence),
    onCaughtUp: () => done.abort(),
  }).finally(() => done.abort());
  signal?.throwIfAborted();
  timeline.add(pending);
  const participants = network.participants.map(({ name }) => name);
  const entries = timeline.entries.slice(-limit).map((entry) => {
    const { micros: _order, ...shown } = entry;
    const unread = participants.filter((name) => isUnread(entry, name, horizons));
    return {
      ...shown,
      summary: summaryOf(entry),
      lostTo: timeline.winnerOver(entry)?.updateId,
      unread,
    };
  });
  const partial = timeline.entries.length > limit || Object.keys(horizons).length > 0;
  return {
    participants,
    entries,
    partial,
    notices: [...notices.values()].flatMap((each) => each ?? []),
  };
}
