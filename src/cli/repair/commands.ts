import { InvalidArgumentError } from '@commander-js/extra-typings';
import { CONTRACTS, REASSIGNMENT } from '../shared/arguments';
import { CONSENT, offset, PARTICIPANT, repeated } from '../shared/options';
import { command, group, optionSet } from '../shared/program';

function counter(value: string): bigint {
  if (/^\d{1,18}$/.test(value)) return BigInt(value);
  throw new InvalidArgumentError('A sequencer counter is a whole number.');
}

const PLAN = optionSet(PARTICIPANT).option('--dry-run', 'only show the effect');

const CHANGE = optionSet(PLAN, CONSENT);

const EVENTS = optionSet(CHANGE)
  .option('--synchronizer <alias>', 'the synchronizer; the first unless given')
  .option('--force', 'also events that have been processed');

const repair = group('repair', "change one participant's contracts by hand");

export const exportTo = command(
  repair,
  'export',
  "write active contracts to a file, in Canton's format",
  PLAN,
)
  .argument('<file>', 'where to write them')
  .option('--party <party>', "only this party's; may be repeated", repeated)
  .option('--synchronizer <alias>', 'only those on this synchronizer')
  .option('--at <offset>', 'at this offset instead of the ledger end', offset)
  .option('--overwrite', 'replace the file if it exists');

export const importFrom = command(
  repair,
  'import',
  'add the contracts of an export',
  CHANGE,
).argument('<file>', 'what `repair export` wrote, or a repair saved');

export const purge = command(
  repair,
  'purge',
  'remove contracts without a transaction',
  CHANGE,
).argument('<contracts...>', CONTRACTS);

export const changeAssignation = command(
  repair,
  'change-assignation',
  'move contracts without asking the synchronizers',
  CHANGE,
)
  .argument('<contracts...>', CONTRACTS)
  .requiredOption('--to <synchronizer>', 'the target');

export const rollback = command(
  repair,
  'rollback',
  'return contracts in flight to their source',
  CHANGE,
).argument('<reassignment>', REASSIGNMENT);

export const ignore = command(repair, 'ignore', 'skip sequenced events', EVENTS)
  .argument('<from>', 'the first sequencer counter', counter)
  .argument('[to]', 'the last; the first unless given', counter);

export const unignore = command(repair, 'unignore', 'stop skipping sequenced events', EVENTS)
  .argument('<from>', 'the first sequencer counter', counter)
  .argument('[to]', 'the last; the first unless given', counter);

export const saved = command(repair, 'saved', 'the exports that repairs have saved');

export const reconnect = command(
  repair,
  'reconnect',
  'connect to every synchronizer again, after a repair was cut off',
  PARTICIPANT,
);
