import { CONTRACT } from '../shared/arguments';
import { count, offset, PARTICIPANT, repeated } from '../shared/options';
import { command, group, optionSet } from '../shared/program';

const READER = optionSet(PARTICIPANT).option(
  '--as <party>',
  'view as this party, on its own participant',
);

const FILTER = optionSet(READER)
  .option('--party <party>', 'only where this party is a signatory or an observer')
  .option('--template <name>', 'such as Asset or Main:Asset')
  .option('--interface <name>', 'only contracts that implement it, with their views')
  .option('--text <words>', 'words that the id, the template or the values must contain');

const contracts = group('contracts', 'see contracts, now and at earlier offsets');

export const list = command(contracts, 'list', 'the active contracts', FILTER)
  .option('--at <offset>', 'at this offset instead of the ledger end', offset)
  .option('--limit <count>', 'list at most this many', count, 1000);

export const diff = command(contracts, 'diff', 'what changed between two offsets', FILTER)
  .argument('<from>', 'the earlier offset', offset)
  .argument('[to]', 'the later one; the ledger end unless given', offset)
  .option('--limit <count>', 'stop after about this many contracts', count, 10000);

export const show = command(contracts, 'show', 'a contract and its life', READER).argument(
  '<contract>',
  CONTRACT,
);

export const disclose = command(
  contracts,
  'disclose',
  "print an entry for a command's disclosedContracts",
  READER,
).argument('<contract>', CONTRACT);

export const key = command(contracts, 'key', 'which contracts have held a key, and when', READER)
  .argument('<key>', 'a contract that has the key; with --template, the key as Daml JSON')
  .option('--template <name>', "the key's template");

export const exercise = command(contracts, 'exercise', 'exercise a choice', PARTICIPANT)
  .argument('<contract>', CONTRACT)
  .argument('<choice>', 'its name, such as Transfer')
  .argument('[argument]', 'as Daml JSON; {} unless given')
  .requiredOption('--as <party>', 'a party that acts; repeatable', repeated);
