import type { Command } from 'commander';
import { lazyActions } from '../shared/lazy-action';

export function registerTour(program: Command): void {
  program
    .command('tour')
    .description('the whole main job, step by step; starts the default network if none runs')
    .option('--yes', 'do not ask on a network that others share')
    .action(lazyActions(() => import('./actions'))('takeTour'));
}
