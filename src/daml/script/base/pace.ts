import { Turn } from '../../../core/base/turns';
import { plural } from '../../../core/base/words';
import { ScriptStopped } from './failures';

const STEPS_BETWEEN_LOOKS = 50_000;
/** The longest that a timer can wait. */
const MAX_WAIT_MS = 2 ** 31 - 1;

/** One script's clock: it lets other work in, and ends the script when it is cancelled or late. */
export class Pace {
  private readonly turn = new Turn(this);
  private readonly deadline: number;

  constructor(
    private readonly limitMs = Infinity,
    readonly signal?: AbortSignal,
  ) {
    this.deadline = performance.now() + limitMs;
  }

  /** Advances the work until it has something to give. */
  async run<Result>(work: { advance(steps: number): Result | undefined }): Promise<Result> {
    for (;;) {
      if (this.turn.isOver) await this.pause();
      const result = work.advance(STEPS_BETWEEN_LOOKS);
      if (result !== undefined) return result;
    }
  }

  async sleep(ms: number): Promise<void> {
    const until = Math.min(performance.now() + ms, this.deadline);
    while (performance.now() < until && !this.signal?.aborted) {
      await new Promise<void>((resolve) => {
        const wake = (): void => {
          clearTimeout(timer);
          this.signal?.removeEventListener('abort', wake);
          resolve();
        };
        const timer = setTimeout(wake, Math.min(until - performance.now(), MAX_WAIT_MS));
        this.signal?.addEventListener('abort', wake);
      });
    }
    await this.pause();
  }

  private async pause(): Promise<void> {
    await this.turn.next();
    if (performance.now() < this.deadline) return;
    const limit = plural(this.limitMs / 1000, 'second');
    throw new ScriptStopped('TIME_LIMIT', `The script did not end within ${limit}.`);
  }
}
