import { systemCode } from '../../../core/base/errors';

export const statusOf = (error: unknown): unknown =>
  (error as { statusCode?: unknown })?.statusCode;

/** For `.catch`: what is gone already, or stopped already, is no error. */
export function unlessGone(error: unknown): undefined {
  if (statusOf(error) === 404 || statusOf(error) === 304) return undefined;
  throw error;
}

export function isEngineGone(error: unknown): boolean {
  const code = systemCode(error) ?? '';
  const { syscall, cause } = (error ?? {}) as { syscall?: unknown; cause?: Error };
  if (syscall === 'connect' || cause?.name === 'TimeoutError') return true;
  return ['ECONNRESET', 'EPIPE', 'ERR_STREAM_PREMATURE_CLOSE'].includes(code);
}
