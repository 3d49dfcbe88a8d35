import { setTimeout as sleep } from 'node:timers/promises';
import { CommandCompletionService, type CompletionStreamResponse } from '#proto/ledger';
import { CommandInspectionService, CommandState } from '#proto/ledger-admin';
import { isRpcError } from '../../core/canton/rpc-error';
import { resumable, type Participant } from '../../core/client';
import { plural } from '../../core/base/words';
import { microsOf, SECOND, tryInstant } from '../../core/base/time';
import { completionView, earlyRejectionView, type CompletionView } from './completion-view';
import { refusedRequestsReader } from './refused-requests';
import { historyRange } from '../contracts';
import { knownParties } from '../../core/client/known-parties';
import { readTransaction } from '../../core/client/read-transaction';
import { readableParties } from '../../core/client/readable-parties';

const POLL_MS = 1000;
const MAX_EARLY_REJECTIONS = 1000;
/** A participant's clock, which times such a rejection, can lag behind the synchronizer's. */
const CLOCK_SKEW = SECOND;

/** What the user should know about the list: `gap`, `scope` and `early` say what it lacks. */
export type NoticeTopic = 'connection' | 'gap' | 'scope' | 'early';

export interface WatchOptions {
  /** Ends the watch. */
  signal: AbortSignal;
  /** Leaves out commands known to act as none of these; all that the user may read, unless given. */
  parties?: readonly string[];
  /** Starts after this offset. */
  after?: bigint;
  /** Without `after`, starts this many offsets before the ledger end. */
  lookBack?: bigint;
  /** Also reports requests that were refused before they became commands. */
  refusedRequests?: boolean;
  onCompletion(completion: CompletionView): void;
  /** A sentence, or `undefined` when the last one on that topic no longer holds. */
  onNotice?(topic: NoticeTopic, sentence: string | undefined): void;
  /** Called once the start is fixed: every later command will be reported. */
  onStarted?(after: bigint): void;
  /** Called each time the participant has been asked for its rejections before sequencing. */
  onPolled?(): void;
}

async function startingOffset(participant: Participant, options: WatchOptions): Promise<bigint> {
  const { signal, lookBack = 0n } = options;
  const { first: pruned, end } = await historyRange(participant, { signal });
  const wanted = options.after ?? (end > lookBack ? end - lookBack : 0n);
  if (wanted >= pruned) return wanted;
  options.onNotice?.('gap', `History up to offset ${pruned} has been pruned.`);
  return pruned;
}

async function hostedParties(participant: Participant, signal: AbortSignal): Promise<string[]> {
  const known = await knownParties(participant, { signal });
  return known.filter(({ hosted }) => hosted).map(({ party }) => party);
}

async function followCompletions(
  participant: Participant,
  after: bigint,
  options: WatchOptions,
): Promise<void> {
  const { signal, onCompletion, onNotice } = options;
  const service = participant.ledger.service(CommandCompletionService);
  let interrupted = false;
  const follow = async (
    open: (after: bigint) => AsyncIterable<CompletionStreamResponse>,
  ): Promise<void> => {
    const responses = resumable(
      participant.ledger,
      after,
      open,
      ({ completionResponse }) => completionResponse.value?.offset,
      {
        signal,
        onInterrupted: (error) => {
          interrupted = true;
          onNotice?.('connection', `Reconnecting. ${error.message}`);
        },
      },
    );
    for await (const { completionResponse } of responses) {
      if (interrupted) onNotice?.('connection', undefined);
      interrupted = false;
      if (completionResponse.case === 'completion') {
        onCompletion(completionView(completionResponse.value));
      }
    }
  };

  const asked = [...(options.parties ?? [])];
  try {
    await follow((beginExclusive) =>
      service.getCompletions({ parties: asked, beginExclusive }, { signal }),
    );
  } catch (error) {
    if (!isRpcError(error, 'UNIMPLEMENTED')) throw error;
    // Canton 3.4 lists completions only for one user and a fixed set of parties.
    const { userId } = participant;
    const parties = asked.length > 0 ? asked : await hostedParties(participant, signal);
    const whose = `the user ${userId} and ${plural(parties.length, 'party', 'parties')}`;
    onNotice?.('scope', `This participant lists completions only for ${whose} known now.`);
    await follow((beginExclusive) =>
      service.completionStream({ userId, parties, beginExclusive }, { signal }),
    );
  }
}

const byTime = (a: CompletionView, b: CompletionView): number =>
  Date.parse(a.time ?? '') - Date.parse(b.time ?? '');

/** The rejections before sequencing that the participant remembers, oldest first. */
export async function earlyRejections(
  participant: Participant,
  signal?: AbortSignal,
): Promise<CompletionView[]> {
  const { commandStatus } = await participant.ledger
    .service(CommandInspectionService)
    .getCommandStatus({ state: CommandState.FAILED, limit: MAX_EARLY_REJECTIONS }, { signal });
  const views = commandStatus.flatMap((status) => earlyRejectionView(status) ?? []);
  return views.sort(byTime);
}

/** Gives all that has no offset, and so is in no stream, oldest first. */
type EarlyReader = () => Promise<CompletionView[]>;

function earlyReader(
  participant: Participant,
  { signal, refusedRequests }: WatchOptions,
): EarlyReader {
  const refused = refusedRequests ? refusedRequestsReader(participant, signal) : () => [];
  return async () =>
    [...(await earlyRejections(participant, signal)), ...(await refused())].sort(byTime);
}

/** Those that are clearly older than the transaction at an offset. They have no offset themselves. */
async function earlyRejectionsBefore(
  participant: Participant,
  readEarly: EarlyReader,
  offset: bigint,
  signal: AbortSignal,
): Promise<CompletionView[]> {
  if (offset === 0n) return [];
  const { recordTime } = await readTransaction(participant, { offset }, { signal });
  const start = microsOf(recordTime!) - CLOCK_SKEW;
  const all = await readEarly();
  return all.filter(({ time }) => (tryInstant(time ?? '') ?? start) < start);
}

async function pollEarlyRejections(
  readEarly: EarlyReader,
  known: readonly CompletionView[],
  { signal, parties, onCompletion, onNotice, onPolled }: WatchOptions,
): Promise<void> {
  let seen = new Set(known.map(({ key }) => key));
  for (;;) {
    try {
      const current = await readEarly();
      for (const view of current) {
        const others =
          view.actAs.length > 0 && view.actAs.every((p) => parties && !parties.includes(p));
        if (!others && !seen.has(view.key)) onCompletion(view);
      }
      seen = new Set(current.map(({ key }) => key));
    } catch (error) {
      if (!isRpcError(error)) throw error;
      if (isRpcError(error, 'UNIMPLEMENTED', 'PERMISSION_DENIED')) {
        const why = 'command inspection is off, or needs an admin user';
        return onNotice?.('early', `Rejections before sequencing are not listed: ${why}.`);
      }
      // The completion stream reports a node that is away.
    } finally {
      onPolled?.();
    }
    await sleep(POLL_MS, undefined, { signal });
  }
}

/** A few rejections, such as a duplicate command, are in the stream and in command inspection. */
function onceEach(report: WatchOptions['onCompletion']): WatchOptions['onCompletion'] {
  const wasEarly = new Map<string, boolean>();
  return (view) => {
    if (!view.error || view.request) return report(view);
    const attempt = JSON.stringify([
      view.userId,
      view.commandId,
      view.submissionId,
      view.error.code,
    ]);
    const early = view.offset === undefined;
    if (wasEarly.get(attempt) === !early) return;
    wasEarly.set(attempt, early);
    if (wasEarly.size > MAX_EARLY_REJECTIONS) wasEarly.delete(wasEarly.keys().next().value ?? '');
    report(view);
  };
}

/**
 * Reports how commands end, those rejected before sequencing too, until the signal ends it.
 * Outlives a restart of the node; rejects when the node refuses for good.
 */
export async function watchCompletions(
  participant: Participant,
  options: WatchOptions,
): Promise<void> {
  const done = new AbortController();
  const signal = AbortSignal.any([options.signal, done.signal]);
  try {
    const parties = options.parties?.length
      ? options.parties
      : await readableParties(participant, { signal });
    const scoped = { ...options, parties, signal, onCompletion: onceEach(options.onCompletion) };
    const after = await startingOffset(participant, scoped);
    const readEarly = earlyReader(participant, scoped);
    const onlyNew = options.after === undefined && !options.lookBack;
    const known = await (
      onlyNew ? readEarly() : earlyRejectionsBefore(participant, readEarly, after, signal)
    ).catch(() => []);
    options.onStarted?.(after);
    await Promise.all([
      followCompletions(participant, after, scoped),
      pollEarlyRejections(readEarly, known, scoped),
    ]);
  } catch (error) {
    if (!options.signal.aborted) throw error;
  } finally {
    done.abort();
  }
}
