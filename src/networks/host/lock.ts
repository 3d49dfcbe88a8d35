// One process at a time changes a network. Others wait, and one that wants it stopped can say so.
import { existsSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDiskFull, systemCode, WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';

const POLL_MS = 100;
/** The lock of a process that was killed is free again after this long. */
const STALE_MS = 15_000;

/** The locks that another process has taken from this one, as when the machine slept. */
const lost = new Set<string>();

export class NetworkLock {
  private readonly folder: string;
  private readonly path: string;
  private readonly stopRequest: string;

  constructor(
    home: string,
    private readonly name: string,
  ) {
    this.folder = join(home, 'locks');
    this.path = join(this.folder, name.toLowerCase());
    this.stopRequest = `${this.path}.stop`;
  }

  /** With `interrupt`, a start that holds the lock is cancelled instead of awaited. */
  async hold<Result>(task: Task, work: () => Promise<Result>, interrupt = false): Promise<Result> {
    const release = await this.acquire(task, interrupt).catch((error: unknown) => {
      // Nobody holds it, or that would be the error, and making room must not need room.
      if (isDiskFull(error)) return async () => {};
      throw error;
    });
    lost.delete(this.path);
    try {
      await rm(this.stopRequest, { force: true });
      return await work();
    } finally {
      // It is gone already if the machine slept for longer than STALE_MS and another took it.
      await release().catch(() => {});
      lost.delete(this.path);
    }
  }

  /** Its holder calls this before each step, so that two never change one network. */
  refuseIfLost(): void {
    if (!lost.has(this.path)) return;
    throw new WorkbenchError(`Another window or command has taken over ${this.name}.`, {
      code: 'LOCK_LOST',
      wayOut: 'See its status, and try again.',
    });
  }

  async isHeld(): Promise<boolean> {
    const { default: lockfile } = await import('proper-lockfile');
    return lockfile.check(this.path, { realpath: false, stale: STALE_MS });
  }

  /** Runs `work` with a signal that also aborts when another process asks for a stop. */
  async interruptibly<Result>(task: Task, work: (task: Task) => Promise<Result>): Promise<Result> {
    const stop = new AbortController();
    const message = `The start of ${this.name} was cancelled by another window or command.`;
    const timer = setInterval(() => {
      if (existsSync(this.stopRequest))
        stop.abort(new WorkbenchError(message, { code: 'CANCELLED' }));
    }, POLL_MS);
    const signal = task.signal ? AbortSignal.any([task.signal, stop.signal]) : stop.signal;
    try {
      return await work({ progress: task.progress, signal });
    } catch (error) {
      throw signal.aborted ? signal.reason : error;
    } finally {
      clearInterval(timer);
    }
  }

  private async acquire(task: Task, interrupt: boolean): Promise<() => Promise<void>> {
    const { default: lockfile } = await import('proper-lockfile');
    await mkdir(this.folder, { recursive: true });
    const onCompromised = (): void => void lost.add(this.path);
    const options = { realpath: false, stale: STALE_MS, update: 2000, onCompromised };
    for (let tries = 0; ; tries++) {
      task.signal?.throwIfAborted();
      try {
        return await lockfile.lock(this.path, options);
      } catch (error) {
        if (systemCode(error) !== 'ELOCKED') throw error;
      }
      if (interrupt) await writeFile(this.stopRequest, '').catch(() => {});
      if (tries === 0) task.progress?.(`Waiting for another window or command on ${this.name}`);
      await sleep(POLL_MS, undefined, { signal: task.signal });
    }
  }
}
