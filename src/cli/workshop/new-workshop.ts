import type { Command } from 'commander';
import { action, group } from '../shared/action';

export function registerWorkshop(program: Command): void {
  group(program, 'workshop', 'prepare a workshop')
    .command('new')
    .description('write a folder that gives every attendee the same network and sample')
    .argument('<folder>', 'a new or empty folder')
    .action(
      action<object, [string]>(async (_invocation, folder) => {
        const { newWorkshop } = await import('../../workflows/workshop');
        const files = await newWorkshop(folder);
        return {
          json: { folder, files },
          text: `Wrote ${folder}. Its README says what comes next.`,
        };
      }),
    );
}
