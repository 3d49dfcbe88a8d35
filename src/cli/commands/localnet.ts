import type { Command } from 'commander';
import { group } from '../action';
import { lazyActions } from '../lazy-action';
import { participantOption } from '../open-network';

const run = lazyActions(() => import('../actions/localnet'));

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
  participantOption(localnet.command('open [page]'))
    .description('open wallet (unless given), scan, sv, ans or swagger in the browser')
    .option('--print', 'only print its address')
    .action(run('open'));
  localnet
    .command('balance')
    .description("show each wallet's Canton Coin")
    .option('--participant <name>', "only this participant's")
    .action(run('balance'));
  participantOption(localnet.command('tap <usd>'))
    .description("mint Canton Coin worth that many dollars into a participant's wallet")
    .action(run('tap'));
}
