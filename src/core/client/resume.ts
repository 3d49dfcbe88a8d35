import { setTimeout as sleep } from 'node:timers/promises';
import type { Channel } from './channel';
import { isRpcError, type RpcError } from '../canton/rpc-error';

const FIRST_DELAY_MS = 100;
const MAX_DELAY_MS = 5000;

export interface ResumeOptions {
  signal?: AbortSignal;
  /** Gives up after this many failures with no message between them. Never, unless given. */
  maxFailures?: number;
  /** Told each time the stream breaks and will be opened again. */
  onInterrupted?: (error: RpcError) => void;
}

// ABORTED covers an expired token and changed rights; CANCELLED is a node that shuts down.
const isPassing = (error: RpcError): boolean =>
  ['UNAVAILABLE', 'ABORTED', 'CANCELLED'].includes(error.status) ||
  (error.status === 'INTERNAL' && error.rejection.nodeMessage.includes('RST_STREAM')) ||
  error.rejection.retryable;

/**
 * Reads a stream that is ordered by offset, and after a passing failure opens it again behind the
 * last offset delivered: no gap, no repeat. Pruned history ends it with the node's error.
 */
export async function* resumable<Message>(
  channel: Channel,
  after: bigint,
  open: (after: bigint) => AsyncIterable<Message>,
  offsetOf: (message: Message) => bigint | undefined,
  { signal, maxFailures = Infinity, onInterrupted }: ResumeOptions = {},
): AsyncGenerator<Message> {
  let last = after;
  let failures = 0;
  let renewed = false;
  for (;;) {
    try {
      for await (const message of open(last)) {
        failures = 0;
        renewed = false;
        const offset = offsetOf(message);
        if (offset !== undefined && offset > last) last = offset;
        yield message;
      }
      return;
    } catch (error) {
      if (!isRpcError(error) || ++failures > maxFailures) throw error;
      if (isPassing(error)) renewed = false;
      else if (renewed || !channel.renewsTokenAfter(error)) throw error;
      else renewed = true;
      onInterrupted?.(error);
      const delay = Math.min(FIRST_DELAY_MS * 2 ** (failures - 1), MAX_DELAY_MS);
      await sleep(delay, undefined, { signal });
    }
  }
}
