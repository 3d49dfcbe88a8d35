import { setTimeout as sleep } from 'node:timers/promises';
import { WorkbenchError } from './errors';

const POLL_MS = 150;
const DEFAULT_TIMEOUT_MS = 10 * 60_000;

export interface WaitOptions {
  signal?: AbortSignal;
  timeoutMs?: number;
  everyMs?: number;
}

/** Asks until the answer is neither `undefined` nor `false`. An error ends the wait. */
export async function until<Answer>(
  what: string,
  ask: () => Promise<Answer | undefined | false>,
  { signal, timeoutMs = DEFAULT_TIMEOUT_MS, everyMs = POLL_MS }: WaitOptions = {},
): Promise<Answer> {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    signal?.throwIfAborted();
    const answer = await ask();
    if (answer !== undefined && answer !== false) return answer;
    if (Date.now() > deadline) {
      throw new WorkbenchError(`Gave up waiting for ${what} after ${timeoutMs / 1000} seconds.`, {
        code: 'TIMED_OUT',
        wayOut: 'See its logs, and run `doctor`.',
      });
    }
    await sleep(everyMs, undefined, { signal });
  }
}
