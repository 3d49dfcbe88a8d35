import type {
  PrunedNode,
  PruningOverview,
  Schedule,
  ScheduleView,
  SequencerPrunePlan,
} from '../../src/workflows/pruning';

export interface Outcome {
  /** A sentence on what was done. */
  done: string;
  /** The node's own account of it, in lines. */
  account?: string;
}

/** `upTo` is as the user typed it: an offset, a time or an age. Empty means the safe point. */
export interface PruningProtocol {
  requests: {
    overview(p: Record<string, never>): PruningOverview;
    prune(p: { node: PrunedNode; upTo: string }): Outcome;
    plan(p: { synchronizer: string; upTo: string }): SequencerPrunePlan;
    force(p: { plan: SequencerPrunePlan }): Outcome;
    disable(p: { synchronizer: string; member: string }): Outcome;
    previewCron(p: { cron: string }): Pick<ScheduleView, 'inWords' | 'nextRuns'>;
    /** Without a schedule, clears it. */
    schedule(p: { node: PrunedNode; schedule?: Schedule }): void;
  };
}
