import type {
  PrunedNode,
  PruningOverview,
  Schedule,
  ScheduleView,
  SequencerPrunePlan,
} from '../../src/core/workflows/pruning';

/** `upTo` is as the user typed it: an offset, a time or an age. Empty means the safe point. */
export interface PruningProtocol {
  requests: {
    overview(p: Record<string, never>): PruningOverview;
    /** Each action answers with a sentence on what was done. */
    prune(p: { node: PrunedNode; upTo: string; keepBlocks?: number }): string;
    plan(p: { synchronizer: string; upTo: string }): SequencerPrunePlan;
    force(p: { plan: SequencerPrunePlan }): string;
    disable(p: { synchronizer: string; member: string }): string;
    previewCron(p: { cron: string }): Pick<ScheduleView, 'inWords' | 'nextRuns'>;
    /** Without a schedule, clears it. */
    schedule(p: { node: PrunedNode; schedule?: Schedule }): void;
  };
}
