import { setTimeout as sleep } from 'node:timers/promises';
import { isCancellation } from '../../core/base/errors';

const LOOK_MS = 300;

export interface TestWatcher {
  /** What the tests are made from: sources and settings, or DARs. */
  inputs(): Promise<string[]>;
  run(): Promise<void>;
  /** After a failure the watch goes on, and tries again at the next change. */
  failed(error: unknown): void;
}

/** Runs now and after each change, until the signal aborts. */
export async function watchTests(watcher: TestWatcher, signal: AbortSignal): Promise<void> {
  const { Changes, stampsOf } = await import('../daml-projects');
  const changes = new Changes();
  while (!signal.aborted) {
    if (changes.isNew(await stampsOf(await watcher.inputs().catch(() => [])))) {
      await watcher.run().catch((error: unknown) => isCancellation(error) || watcher.failed(error));
    }
    await sleep(LOOK_MS, undefined, { signal }).catch(() => {});
  }
}
