import type { Command } from 'commander';
import { group } from '../shared/action';
import { lazyActions } from '../shared/lazy-action';
import { participantOption } from '../shared/open-network';

const run = lazyActions(() => import('./actions'));

export function registerLocalnet(program: Command): void {
  const localnet = group(
    program,
    'localnet',
    'Splice LocalNet: its containers, pages and Canton Coin',
  );
  localnet
    .command('status')
    .description("show each container's health, restarts and memory, and the web pages")
    .action(run('status'));
  participantOption(localnet.command('open'))
    .description('open one of its pages in the browser')
    .argument('[page]', 'wallet (unless given), scan, sv, ans or swagger')
    .option('--print', 'only print its address')
    .action(run('open'));
  localnet
    .command('balance')
    .description("show each wallet's Canton Coin")
    .option('--participant <name>', "only this participant's")
    .action(run('balance'));
  participantOption(localnet.command('tap'))
    .description("mint Canton Coin worth that many dollars into a participant's wallet")
    .argument('<usd>', 'an amount of dollars, such as 100')
    .action(run('tap'));
}
