// Notices what anyone does to a ledger, through the Ledger API alone, so on every kind of network.
import { setTimeout as sleep } from 'node:timers/promises';
import { PackageService, UpdateService } from '#proto/ledger';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Network, Participant } from '../../core/client';
import { knownParties } from '../../core/client/known-parties';
import { readableParties } from '../../core/client/readable-parties';
import { bareUid } from '../../core/canton/ids';
import { historyRange } from '../contracts';
import { vettingOf } from '../packages';
import { uidOf } from '../parties';

/** `history` is the ledger end and what has been pruned, and so the contracts. */
export const LEDGER_TOPICS = ['history', 'parties', 'packages'] as const;
export type LedgerTopic = (typeof LEDGER_TOPICS)[number];

export interface LedgerWatch {
  signal: AbortSignal;
  /** Also called for each topic when the watch begins, since it knows nothing of the time before. */
  onChange(topic: LedgerTopic): void;
  /** History has been undone, as by a snapshot, so offsets and ids may now name other things. */
  onRewind(): void;
  /** Nothing is asked of the nodes while this is false. */
  isWanted?(): boolean;
  /** Between looks at the history. The lists are read less often. */
  pauseMs?: number;
}

const LIST_PAUSES = 3;
/** After a slow look it rests this many times as long, so that a busy node is left in peace. */
const REST_FACTOR = 10;
const LOOK_TIMEOUT_MS = 10_000;

type Look = (signal: AbortSignal) => Promise<unknown>;

/** A look that fails is skipped: those who read the ledger report a node that is away. */
async function repeat(watch: LedgerWatch, pauseMs: number, look: Look): Promise<void> {
  const { signal, isWanted = () => true } = watch;
  while (!signal.aborted) {
    const started = performance.now();
    if (isWanted()) await look(signal).catch(() => {});
    const rest = Math.min((performance.now() - started) * REST_FACTOR, LOOK_TIMEOUT_MS);
    await sleep(Math.max(pauseMs, rest), undefined, { signal }).catch(() => {});
  }
}

/** A look that reports the topic whenever `read` gives another text. */
function comparing(
  watch: LedgerWatch,
  topic: LedgerTopic,
  read: (signal: AbortSignal) => Promise<string>,
): Look {
  let last: string | undefined;
  return async (signal) => {
    const now = await read(AbortSignal.any([signal, AbortSignal.timeout(LOOK_TIMEOUT_MS)]));
    if (now !== last && !signal.aborted) watch.onChange(topic);
    last = now;
  };
}

function historyLook(participant: Participant, watch: LedgerWatch): Look {
  let lastEnd = 0n;
  return comparing(watch, 'history', async (signal) => {
    const { first, end } = await historyRange(participant, { signal });
    if (end < lastEnd) watch.onRewind();
    lastEnd = end;
    return `${first} ${end}`;
  });
}

async function packagesOf(participant: Participant, signal: AbortSignal): Promise<string> {
  const [{ packageIds }, vetting] = await Promise.all([
    participant.ledger.service(PackageService).listPackages({}, { signal }),
    vettingOf(participant, { signal }),
  ]);
  const vetted = vetting.map(({ alias, packages }) => [
    alias,
    packages.map(({ packageId }) => packageId).sort(),
  ]);
  return [packageIds.sort(), vetted].join();
}

/** Parties can be too many to list often, so their events are followed instead. */
function partiesLook(participant: Participant, shared: boolean, watch: LedgerWatch): Look {
  let refused = false;
  const updateFormat = { includeTopologyEvents: { includeParticipantAuthorizationEvents: {} } };
  const follow = async (signal: AbortSignal): Promise<void> => {
    const { end: beginExclusive } = await historyRange(participant, { signal });
    // On a shared network, other operators add parties all the time.
    const only = shared ? await uidOf(participant, { signal }) : undefined;
    watch.onChange('parties');
    const updates = participant.ledger
      .service(UpdateService)
      .getUpdates({ beginExclusive, updateFormat }, { signal });
    for await (const { update } of updates) {
      if (update.case !== 'topologyTransaction') continue;
      const hosts = update.value.events.map(({ event }) => event.value?.participantId ?? '');
      if (!only || hosts.some((host) => bareUid(host) === only)) watch.onChange('parties');
    }
  };
  // For a user who may not follow everyone's events. A shared network has too many to list.
  const list = comparing(watch, 'parties', async (signal) => {
    const own = await readableParties(participant, { signal }).catch(() => []);
    return JSON.stringify([own, shared || (await knownParties(participant, { signal }))]);
  });
  return async (signal) => {
    if (refused) return void (await list(signal));
    await follow(signal).catch((error: unknown) => {
      if (!isRpcError(error)) return;
      if (error.code === 'LEDGER_REVERTED') watch.onRewind();
      refused = ['PERMISSION_DENIED', 'INVALID_ARGUMENT', 'UNIMPLEMENTED'].includes(error.status);
    });
  };
}

/** Ends when the signal aborts. */
export async function watchLedger(network: Network, watch: LedgerWatch): Promise<void> {
  const shared = network.endpoints.shared ?? false;
  const { pauseMs = shared ? 5000 : 1000 } = watch;
  await Promise.all(
    network.participants.flatMap((participant) => [
      repeat(watch, pauseMs, historyLook(participant, watch)),
      ...[
        partiesLook(participant, shared, watch),
        comparing(watch, 'packages', (signal) => packagesOf(participant, signal)),
      ].map((look) => repeat(watch, pauseMs * LIST_PAUSES, look)),
    ]),
  );
}
