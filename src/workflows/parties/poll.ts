import { setTimeout as sleep } from 'node:timers/promises';
import { WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';

const PATIENCE_MS = 90_000;

/** Topology takes effect a moment after a node has accepted it. */
export async function until(
  what: string,
  holds: () => Promise<unknown>,
  { signal, progress }: Task,
): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  for (let delay = 20; !(await holds()); delay = Math.min(1.5 * delay, 500)) {
    if (Date.now() > deadline) {
      throw new WorkbenchError(`Gave up waiting for ${what}. It may still happen.`, {
        code: 'OUTCOME_UNKNOWN',
        wayOut: 'Keys and signatures are saved. Resume to see where it stands.',
      });
    }
    progress?.(`Waiting for ${what}`);
    await sleep(delay, undefined, { signal });
  }
}
