import type { Command } from 'commander';
import { action, count, offset } from '../shared/action';
import { withNetwork } from '../shared/open-network';

export function registerTimelineCommand(program: Command): void {
  program
    .command('timeline')
    .description('what happened, in record-time order, and which participant saw it')
    .option('--limit <count>', 'the newest this many entries', count, 50)
    .option(
      '--look-back <offsets>',
      'how far back to read each participant; 1000 unless given',
      offset,
    )
    .action(
      action<{ limit: number; lookBack?: bigint }>(async ({ options, signal }) => {
        const { readTimeline } = await import('../../workflows/timeline');
        const { timelineText } = await import('./text');
        const json = await withNetwork(options, (network) =>
          readTimeline(network, options, { signal }),
        );
        return { json, text: timelineText(json) };
      }),
    );
}
