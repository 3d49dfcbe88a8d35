import type { CompletionView, NoticeTopic } from '../../src/workflows/completions';
import type { SeenTransaction } from '../../src/workflows/trees';
import type { ArgumentOf } from '../shared/commands';

/** The list keeps this many, the newest. */
export const MAX_COMPLETIONS = 10_000;

export interface Batch {
  /** The `watch` that it belongs to. */
  watchId: number;
  /** Oldest first. */
  completions: CompletionView[];
  /** How many came in a burst too large to keep. */
  skipped: number;
  notices: Partial<Record<NoticeTopic, string>>;
  /** Offsets up to this one lie before the list. */
  after?: bigint;
}

export interface CompletionsProtocol {
  requests: {
    /** Sends batches until it is cancelled. */
    watch(scope: { watchId: number; participant: string; party?: string }): void;
    /** What each transaction did, in a few words; empty where it can no longer be read. */
    summaries(of: { participant: string; updateIds: string[] }): string[];
    transaction(at: { participant: string; updateId: string; viewAs?: string }): SeenTransaction;
  };
  events: { batch: Batch };
  input: ArgumentOf<'canton.showCompletions'>;
}
