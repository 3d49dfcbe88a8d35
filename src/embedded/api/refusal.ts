import type { Call } from './service';
import { StatusError } from '../base/errors';
import { log } from '../base/log';

/** As in Canton, the client learns only a trace id, and the log has the cause. */
export function refusal(
  node: string,
  status: 'UNAUTHENTICATED' | 'PERMISSION_DENIED',
  cause: string,
  { traceId }: Call,
): StatusError {
  const category = status === 'UNAUTHENTICATED' ? 6 : 7;
  log('WARN', node, `${status}(${category},${traceId.slice(0, 8)}): ${cause}`, traceId);
  return new StatusError(
    status,
    `An error occurred. Please contact the operator and inquire about the request ${traceId} with tid ${traceId}`,
  );
}
