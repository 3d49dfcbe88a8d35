import { Argument, Option } from '@commander-js/extra-typings';
import { CONSENT, count, offset, PARTICIPANT } from '../shared/options';
import { command, group, optionSet } from '../shared/program';

const SYNCHRONIZER = optionSet().option(
  '--synchronizer <alias>',
  'the synchronizer; the first unless given',
);

const UP_TO = optionSet(CONSENT).option(
  '--before <time>',
  'up to an ISO 8601 time, or an age such as 7d',
);

const prune = group('prune', 'see and remove old history');

export const status = command(prune, 'status', 'what can be pruned on every node');

export const participant = command(
  prune,
  'participant',
  'prune; to the safe offset by default',
  PARTICIPANT,
  UP_TO,
).addOption(
  new Option('--offset <offset>', 'up to this offset').argParser(offset).conflicts('before'),
);

export const sequencer = command(
  prune,
  'sequencer',
  'prune; to the safe point by default',
  SYNCHRONIZER,
  UP_TO,
)
  .option('--force', 'disable the members that hold it back')
  .option('--dry-run', 'list the members that --force would disable');

export const disable = command(
  prune,
  'disable',
  'shut a member out of a sequencer',
  SYNCHRONIZER,
  CONSENT,
).argument('<member>', 'a member from `prune status`');

export const orderer = command(
  prune,
  'orderer',
  "prune the BFT orderer's blocks",
  SYNCHRONIZER,
  CONSENT,
)
  .requiredOption('--retention <span>', 'keep blocks this young, such as 1h')
  .option('--keep-blocks <count>', 'keep at least this many; 100 unless given', count);

export const mediator = command(
  prune,
  'mediator',
  "prune the mediator's verdicts",
  SYNCHRONIZER,
  UP_TO,
);

export const schedule = command(
  prune,
  'schedule',
  'show or set a schedule',
  PARTICIPANT,
  SYNCHRONIZER,
  CONSENT,
)
  .addArgument(
    new Argument('<node>', 'whose schedule').choices([
      'participant',
      'sequencer',
      'orderer',
      'mediator',
    ]),
  )
  .option('--cron <quartz>', 'when a run starts, such as "0 0 8 ? * SAT"')
  .option('--duration <span>', 'how long a run may last', '1h')
  .option('--retention <span>', 'how much history to keep, such as 90d')
  .option('--keep-blocks <count>', 'for the orderer: keep at least this many blocks', count)
  .addOption(new Option('--clear', 'remove the schedule').conflicts(['cron', 'retention']));
