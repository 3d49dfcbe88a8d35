// The ways in which a script ends early, beside the engine's `Failure` and `Thrown`.
import type { Failure } from '../../engine';
import type { FailureStatus, SubmitRejection } from './ledger';

/** A question that the ledger refused. Only the library's `tryCommands` catches it. */
export class CommandFailure {
  constructor(
    /** The official runner's name for the cause, which `tryCommands` passes on. */
    readonly errorClass: string,
    readonly message: string,
    readonly rejection?: SubmitRejection,
  ) {}
}

/** Nothing in a script catches it. */
export class ScriptStopped {
  constructor(
    readonly code: 'TIME_LIMIT' | 'UNKNOWN_QUESTION' | 'ENGINE_LIMIT',
    readonly message: string,
  ) {}
}

export function statusOf(failure: Failure): FailureStatus | undefined {
  const { statusMessage: message, category, metadata } = failure;
  if (message === undefined) return undefined;
  const { error_id: errorId, exercise_trace: _, ...meta } = metadata;
  return { errorId, category, message, meta };
}

export const rejectionOf = (failure: Failure): SubmitRejection => ({
  code: failure.code,
  message: failure.message,
  resources: failure.resources,
  status: statusOf(failure),
});
