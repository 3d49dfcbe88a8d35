// How a submission ended, also when its reply was lost: a retry must never commit it twice.
import { setTimeout as sleep } from 'node:timers/promises';
import { CommandCompletionService, type Completion } from '#proto/ledger';
import { CommandInspectionService, CommandState } from '#proto/ledger-admin';
import { isOutcomeUnknown, OUTCOME_UNKNOWN } from '../../core/canton/lost-reply';
import { isRpcError, RpcError } from '../../core/canton/rpc-error';
import type { Participant } from '../../core/client';
import { isCancellation, WorkbenchError, type ErrorDescription } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { historyRange } from '../contracts';
import { unlessRefused } from '../parties';
import { readHolds } from '../simulator';

const PATIENCE_MS = 8000;
const RETRY_MS = 250;
const LOOK_BACK = 10_000n;
/** Canton lists no command unless it is given a limit. */
const MAX_ATTEMPTS = 100;
const HOLD_NOTICE_MS = 500;
const QUEUE_PATIENCE_MS = 2000;

export interface Attempt {
  participant: Participant;
  userId: string;
  actAs: string[];
  commandId: string;
  /** Only an id made for this attempt tells its completion from an earlier attempt's. */
  freshSubmissionId?: string;
  /** How to try again without committing twice, as a sentence. */
  retry: string;
}

/** Its `metadata.commandId` is what a program retries with. */
class CommandOutcomeUnknown extends WorkbenchError {
  constructor(
    message: string,
    wayOut: string,
    private readonly commandId: string,
    cause: unknown,
  ) {
    super(message, { code: OUTCOME_UNKNOWN, wayOut, cause });
    if (isCancellation(cause)) this.name = 'AbortError';
  }

  override describe(): ErrorDescription {
    return { ...super.describe(), metadata: { commandId: this.commandId } };
  }
}

/** Where it waits under a hold, in words. */
async function placeInQueue({ participant, commandId }: Attempt): Promise<string | undefined> {
  const signal = AbortSignal.timeout(QUEUE_PATIENCE_MS);
  const holds = await readHolds(participant.network, { signal }).catch(() => []);
  for (const { synchronizer, submissions } of holds) {
    const queued = submissions.find(
      (each) => each.commandId === commandId && each.participant === participant.name,
    );
    if (queued) return `as ticket ${queued.ticket} at ${synchronizer}, which is held`;
  }
  return undefined;
}

async function fromStream(attempt: Attempt, signal: AbortSignal): Promise<Completion | undefined> {
  const { participant, userId, actAs: parties, freshSubmissionId } = attempt;
  const { first, end } = await historyRange(participant, { signal });
  const beginExclusive = end - LOOK_BACK > first ? end - LOOK_BACK : first;
  for await (const { completionResponse: response } of participant.ledger
    .service(CommandCompletionService)
    .completionStream({ userId, parties, beginExclusive }, { signal })) {
    if (response.case === 'completion' && response.value.submissionId === freshSubmissionId) {
      return response.value;
    }
  }
  return undefined;
}

/** A rejection before sequencing has no completion in the stream. */
async function fromInspection(
  { participant, commandId, freshSubmissionId }: Attempt,
  signal: AbortSignal,
): Promise<Completion | undefined> {
  const { commandStatus } = await participant.ledger
    .service(CommandInspectionService)
    .getCommandStatus(
      { commandIdPrefix: commandId, state: CommandState.FAILED, limit: MAX_ATTEMPTS },
      { signal },
    );
  return commandStatus
    .map(({ completion }) => completion)
    .find(
      (each) =>
        each?.status &&
        each.submissionId === freshSubmissionId &&
        isVerdict(RpcError.fromStatus(each.status)),
    );
}

/** Canton also lists a command as failed when it has only given up waiting for it. */
const isVerdict = ({ errorId, status }: RpcError): boolean =>
  errorId !== undefined &&
  !['CANCELLED', 'DEADLINE_EXCEEDED', 'UNAVAILABLE', 'UNKNOWN', 'INTERNAL'].includes(status);

async function findCompletion(attempt: Attempt, task: Task): Promise<Completion | undefined> {
  const done = new AbortController();
  const signal = AbortSignal.any([done.signal, task.signal ?? []].flat());
  const timer = setTimeout(() => done.abort(), PATIENCE_MS);
  const keepAsking = async (ask: typeof fromStream): Promise<Completion> => {
    for (;;) {
      const completion = await ask(attempt, signal).catch(unlessRefused);
      if (completion) return completion;
      await sleep(RETRY_MS, undefined, { signal });
    }
  };
  return Promise.any([fromStream, fromInspection].map(keepAsking))
    .catch(() => undefined)
    .finally(() => {
      clearTimeout(timer);
      done.abort();
    });
}

/** A restore ends every wait, though its snapshot may have the command in a queue. */
const isRevert = (error: unknown): boolean => isRpcError(error) && error.code === 'LEDGER_REVERTED';

function unknownOutcome(attempt: Attempt, cause: unknown, queued?: string): WorkbenchError {
  const { participant, commandId, retry } = attempt;
  const cancelled = isCancellation(cause);
  const [message, wayOut] = queued
    ? [
        `${cancelled ? 'Cancelling ended only the wait' : 'No answer came'}: command ${commandId} is still queued ${queued}.`,
        'It can commit when it is released, unless the clock is first moved past its time. Do not send it again.',
      ]
    : [
        `The outcome of command ${commandId} is unknown: ${
          cancelled
            ? 'it had been sent, and cancelling ended only the wait'
            : `it was sent to ${participant.name}, and no answer came`
        }. It may have committed.`,
        `Look for it among the completions. ${retry}`,
      ];
  return new CommandOutcomeUnknown(message, wayOut, commandId, cause);
}

/**
 * Sends a command and waits. If the reply is lost, its completion is looked for: `committed` then
 * makes the result, or its rejection is thrown. Otherwise the error says that the outcome is unknown.
 */
export async function outcomeOf<Result>(
  attempt: Attempt,
  send: () => Promise<Result>,
  committed: (completion: Completion) => Promise<Result>,
  task: Task,
): Promise<Result> {
  let waiting = true;
  const notice = setTimeout(async () => {
    const queued = task.progress && (await placeInQueue(attempt));
    if (queued && waiting) task.progress?.(`Waiting ${queued}. Release it, or resume`);
  }, HOLD_NOTICE_MS);
  let lost: unknown;
  try {
    return await send();
  } catch (error) {
    if (!isOutcomeUnknown(error) && !isRevert(error)) throw error;
    lost = error;
  } finally {
    waiting = false;
    clearTimeout(notice);
  }

  const queued = await placeInQueue(attempt);
  if (!queued && isRevert(lost)) throw lost;
  if (queued || isCancellation(lost) || !attempt.freshSubmissionId) {
    throw unknownOutcome(attempt, lost, queued);
  }
  task.progress?.(`No answer came. Looking for the outcome of command ${attempt.commandId}`);
  const completion = await findCompletion(attempt, task);
  if (!completion) throw unknownOutcome(attempt, lost, await placeInQueue(attempt));
  if (completion.status?.code) throw RpcError.fromStatus(completion.status);
  return committed(completion).catch((cause: unknown) => {
    throw new WorkbenchError(
      `Command ${attempt.commandId} committed as ${completion.updateId}, but its result could not be read.`,
      { code: 'COMMITTED_UNREAD', wayOut: 'Do not send it again. Look it up by that id.', cause },
    );
  });
}
