import { DAML_STACK_KEY } from '../../core/canton/rpc-error';
import * as engine from '../../daml/engine';
import { LedgerError, type Origin } from './errors';
import { log } from './log';

/** An error of JavaScript's that lies behind the failure goes to the log. */
export function failureError(failure: engine.Failure, origin: Origin, stack?: string): LedgerError {
  if (failure.cause?.stack) log('ERROR', origin.node, failure.cause.stack, origin.traceId);
  return new LedgerError(failure.code, failure.category, failure.message, {
    metadata: { ...failure.metadata, ...(stack && { [DAML_STACK_KEY]: stack }) },
    resources: failure.resources.map(([type, name]) => [type, name]),
  });
}
