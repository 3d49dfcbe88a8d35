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

const TEMPLATE = 'such as Asset, Main:Asset or #package-name:Main:Asset';
const ARGUMENT = 'as Daml JSON, or @FILE; {} unless given';

const ACTING = optionSet(PARTICIPANT).requiredOption(
  '--as <party>',
  'a party that acts; repeatable',
  repeated,
);

const contracts = group('contracts', 'create and exercise contracts, and see them at any offset');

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

export const skeleton = command(
  contracts,
  'skeleton',
  "print a template's or a choice's argument, to be filled in",
  PARTICIPANT,
)
  .argument('<template>', `a template or an interface, ${TEMPLATE}`)
  .argument('[choice]', "its name; the template's own fields unless given");

export const create = command(contracts, 'create', 'create a contract', ACTING)
  .argument('<template>', TEMPLATE)
  .argument('[argument]', ARGUMENT);

export const exercise = command(contracts, 'exercise', 'exercise a choice', ACTING)
  .argument('<contract>', CONTRACT)
  .argument('<choice>', 'its name, such as Transfer')
  .argument('[argument]', ARGUMENT)
  .option('--read-as <party>', 'a party whose contracts it may use too; repeatable', repeated)
  .option(
    '--disclose <contract>',
    'one that it may use unseen: a file from `contracts disclose`, or an id; repeatable',
    repeated,
  );
