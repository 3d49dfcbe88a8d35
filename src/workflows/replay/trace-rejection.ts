import type { Commands } from '#proto/ledger';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Participant } from '../../core/client';
import { WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import type { Library } from './library';

const FROM_THE_CODE =
  /^(?:DAML_|CONTRACT_(?:NOT|KEY)_|INTERPRETATION_U|TEMPLATE_PRECONDITION|WRONGLY_)/;
const PATIENCE_MS = 5000;

const libraries = new WeakMap<Participant, Library>();

async function stackOf(
  participant: Participant,
  commands: Commands,
  errorId: string,
  signal: AbortSignal,
): Promise<string | undefined> {
  const { Library, replayCommands, reportOn } = await import('.');
  const library = libraries.get(participant) ?? new Library();
  libraries.set(participant, library);
  const replay = await replayCommands(participant, commands, library, { signal });
  if (replay.outcome.ok || replay.outcome.failure.code !== errorId) return undefined;
  return (await reportOn(replay, { signal })).failure?.damlStack;
}

/**
 * Throws the error again. Canton's rejections have no Daml stack trace, so first the commands are
 * run here, and if they fail in the same way, the error gets this run's.
 */
export async function traceRejection(
  error: unknown,
  participant: Participant,
  commands: Commands,
  task: Task = {},
): Promise<never> {
  if (isRpcError(error) && !error.damlStack && FROM_THE_CODE.test(error.errorId ?? '')) {
    const signal = AbortSignal.any([AbortSignal.timeout(PATIENCE_MS), task.signal ?? []].flat());
    error.damlStack = await stackOf(participant, commands, error.errorId!, signal).catch(
      (problem: unknown) => {
        // The rejection is the news; that it cannot be traced is not.
        if (problem instanceof WorkbenchError || signal.aborted) return undefined;
        throw problem;
      },
    );
  }
  throw error;
}
