import { describeError, WorkbenchError, type ErrorDescription } from '../../core/base/errors';
import { plural } from '../../core/base/words';

/** Contracts move in batches, so a failure or a cancellation may come after some have left. */
export class PartlyMoved extends WorkbenchError {
  private readonly rest: ErrorDescription;

  constructor(count: number, verb: 'unassigned' | 'reassigned', cause: unknown) {
    const rest = describeError(cause);
    super(`${plural(count, 'contract')} had been ${verb} before this: ${rest.message}`, {
      code: rest.code === 'CANCELLED' ? 'PARTLY_MOVED' : rest.code,
      wayOut: [rest.wayOut, 'Leave out what has moved when you try again.'].join(' ').trim(),
      cause,
    });
    this.rest = rest;
  }

  override describe(): ErrorDescription {
    return { ...this.rest, ...super.describe() };
  }
}
