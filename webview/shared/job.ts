import { nothing, type ReactiveControllerHost } from 'lit';
import { describeError, type ErrorDescription } from '../../src/core/base/errors';
import type { Task } from '../../src/core/base/task';
import type { Content } from './light-element';
import { errorView, progressView } from './states';
import { button } from './controls';

const IDLE_LOOK_MS = 50;

/** One piece of asynchronous work and how it stands. A new run cancels the one before. */
export class Job<Result = void> {
  value?: Result;
  error?: ErrorDescription;
  private progress?: { message: string; fraction?: number };
  private controller?: AbortController;
  private work?: (task: Task) => Promise<Result>;

  constructor(
    private readonly host: ReactiveControllerHost,
    /** Shown until the work reports progress of its own. */
    private readonly waiting = 'Loading…',
  ) {}

  get running(): boolean {
    return this.controller !== undefined;
  }

  /** Never throws: the outcome lands in `value` or `error`. The last value stays meanwhile. */
  start(work: (task: Task) => Promise<Result>): void {
    void this.run(work);
  }

  /** As `start`; resolves to `undefined` when the work failed or was cancelled. */
  async run(work: (task: Task) => Promise<Result>): Promise<Result | undefined> {
    this.cancel();
    const controller = new AbortController();
    const { signal } = controller;
    Object.assign(this, { work, controller, error: undefined, progress: undefined });
    try {
      const value = await work({
        signal,
        progress: (message, fraction) => {
          if (signal.aborted) return;
          this.progress = { message, fraction };
          this.host.requestUpdate();
        },
      });
      if (!signal.aborted) return (this.value = value);
    } catch (error) {
      if (!signal.aborted) {
        const description = describeError(error);
        if (description.code !== 'CANCELLED') this.error = description;
      }
    } finally {
      if (this.controller === controller) this.controller = undefined;
      this.host.requestUpdate();
    }
    return undefined;
  }

  /** Resolves once nothing runs. */
  async idle(): Promise<void> {
    while (this.running) await new Promise((resolve) => setTimeout(resolve, IDLE_LOOK_MS));
  }

  cancel(): void {
    this.controller?.abort();
    this.controller = undefined;
    this.host.requestUpdate();
  }

  /** Cancels, and forgets the value and the error. */
  reset(): void {
    this.cancel();
    this.value = this.error = this.work = undefined;
  }

  /** For an action: its progress with a Cancel button, then its error if it had one. */
  status(errorActions?: Content): Content {
    if (this.error) return errorView(this.error, errorActions);
    if (!this.running) return nothing;
    return progressView(this.progress ?? { message: this.waiting }, () => this.cancel());
  }

  /** For a read: loading, the error with a way to retry, or the value. */
  view(show: (value: Result) => Content): Content {
    const { work } = this;
    const retry =
      work && button('Try again', () => this.start(work), { secondary: true, icon: 'refresh' });
    if (this.error) return errorView(this.error, retry);
    if (this.value !== undefined) return show(this.value);
    return this.running ? this.status() : retry;
  }
}
