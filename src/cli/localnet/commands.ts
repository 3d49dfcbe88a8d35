import { PARTICIPANT } from '../shared/options';
import { command, group } from '../shared/program';

const localnet = group('localnet', 'Splice LocalNet: its containers, pages and Canton Coin');

export const status = command(
  localnet,
  'status',
  "show each container's health, restarts and memory, and the web pages",
);

export const open = command(localnet, 'open', 'open one of its pages in the browser', PARTICIPANT)
  .argument('[page]', 'wallet (unless given), scan, sv, ans or swagger')
  .option('--print', 'only print its address');

export const balance = command(localnet, 'balance', "show each wallet's Canton Coin").option(
  '--participant <name>',
  "only this participant's",
);

export const tap = command(
  localnet,
  'tap',
  "mint Canton Coin worth that many dollars into a participant's wallet",
  PARTICIPANT,
).argument('<usd>', 'an amount of dollars, such as 100');
