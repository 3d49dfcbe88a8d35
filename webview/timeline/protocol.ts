import type { QueueView } from '../../src/workflows/simulator';
import type { Horizons, TimelineEntry } from '../../src/workflows/timeline';
import type { ArgumentOf } from '../shared/commands';

export interface TimelineBatch {
  watchId: number;
  /** Since the last batch. */
  sightings: TimelineEntry[];
  horizons: Horizons;
  notices: Record<string, string | undefined>;
  caughtUp: boolean;
}

export interface Queues {
  /** By the ledger's clock. */
  now: string;
  queues: QueueView[];
}

export interface TimelineProtocol {
  requests: {
    /** Sends batches until it is cancelled. */
    watch(watchId: number): void;
    queues(): Queues;
    hold(synchronizer: string): void;
    release(which: { synchronizer: string; ticket: number }): void;
    resume(synchronizer: string): void;
  };
  events: { batch: TimelineBatch };
  input: ArgumentOf<'canton.showTimeline'>;
}
