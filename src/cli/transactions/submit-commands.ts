import type { Command } from 'commander';
import { group, repeated } from '../shared/action';
import { COMMANDS } from '../shared/arguments';
import { lazyActions } from '../shared/lazy-action';
import { participantOption } from '../shared/open-network';

const run = lazyActions(() => import('./submit-actions'));

export function registerSubmit(program: Command): void {
  const tx = group(program, 'tx', 'prepare, inspect, sign, execute and show transactions');
  participantOption(tx.command('submit'))
    .description('run a JSON file of commands for local parties, and print the transaction')
    .argument('<commands>', COMMANDS)
    .option('--act-as <party>', "in place of the file's actAs; repeatable", repeated)
    .action(run('submitFile'));
  participantOption(tx.command('show'))
    .description('print a committed transaction')
    .argument('<update>', 'an update id, or an offset')
    .option('--as <party>', 'only what this party sees')
    .action(run('show'));
}
