// When a call that changes something ends without a verdict, it may have taken effect all the same.
import type { DescMethod } from '@bufbuild/protobuf';
import { WorkbenchError } from '../base/errors';
import type { Rejection } from './rpc-error';

export const OUTCOME_UNKNOWN = 'OUTCOME_UNKNOWN';

export const CHECK_FIRST = 'Check whether it took effect before you try again.';

// Named by what only reads, so that a new method counts as a change until it is known not to be.
const READS =
  /^(?:Get|List|Find|Lookup|Count|Check|Validate|Prepare|Generate|Export|Fetch|Completion|ServerReflection)|Status$/;

export const changesSomething = ({ name }: DescMethod): boolean => !READS.test(name);

const SHUTDOWNS = ['SERVER_IS_SHUTTING_DOWN', 'ABORTED_DUE_TO_SHUTDOWN'];

/** Of a request that was sent. `answered`: the status came over the wire, not from the transport. */
export function leavesOutcomeOpen({ status, errorId }: Rejection, answered: boolean): boolean {
  if (status === 'DEADLINE_EXCEEDED') return true;
  if (errorId) return SHUTDOWNS.includes(errorId);
  // A proxy answers UNAVAILABLE in the node's place; Canton refuses some repairs with CANCELLED.
  return status === 'UNAVAILABLE' || (!answered && ['CANCELLED', 'INTERNAL'].includes(status));
}

/** The user cancelled after the request had left. It counts as a cancellation, but is reported. */
export class StoppedWaiting extends WorkbenchError {
  constructor(message: string, wayOut = CHECK_FIRST) {
    super(message, { code: OUTCOME_UNKNOWN, wayOut });
    this.name = 'AbortError';
  }

  static for(what: string): StoppedWaiting {
    return new StoppedWaiting(
      `Cancelling ended only the wait: ${what} had been sent, so its outcome is unknown.`,
    );
  }
}

export const isOutcomeUnknown = (error: unknown): boolean =>
  error instanceof WorkbenchError && error.code === OUTCOME_UNKNOWN;
