import type { Command } from 'commander';
import { group, repeated } from '../shared/action';
import { COMMANDS } from '../shared/arguments';
import { lazyActions } from '../shared/lazy-action';
import { participantOption } from '../shared/open-network';

const run = lazyActions<'dryRun' | 'replay'>(() => import('./actions'));

const replayOptions = (command: Command): Command =>
  participantOption(command).option(
    '--dar <file>',
    'take packages and sources from this DAR; repeatable',
    repeated,
  );

export function registerDebug(program: Command): void {
  const tx = group(program, 'tx', 'prepare, inspect, sign, execute and show transactions');

  replayOptions(tx.command('dry-run'))
    .description(
      'run a JSON file of commands without sending it: the tree, or the Daml stack trace',
    )
    .argument('<commands>', COMMANDS)
    .option('--act-as <party>', "in place of the file's actAs; repeatable", repeated)
    .action(run('dryRun'));

  replayOptions(tx.command('replay'))
    .description('run a transaction or a rejected command again')
    .argument('<id>', 'an update id, or a command id from `completions`')
    .option(
      '--submission <id>',
      'which submission of a command that was retried; the latest unless given',
    )
    .option(
      '--act-as <party>',
      'who acted, or whose part of the transaction to replay; repeatable',
      repeated,
    )
    .action(run('replay'));

  program
    .command('debug-adapter')
    .description('speak the Debug Adapter Protocol on stdin and stdout')
    .action(async function () {
      const { serveOnStdio } = await import('../debugger/actions');
      await serveOnStdio(this.optsWithGlobals());
    });
}
