import { count } from '../shared/options';
import { command, group, optionSet } from '../shared/program';

const SYNCHRONIZER = optionSet().option('--synchronizer <alias>', 'the first unless given');

const clock = group('clock', 'show ledger time, or move it forward');

export const showClock = command(clock, { default: 'show' }, 'show ledger time');

export const setClock = command(clock, 'set', 'move it forward')
  .alias('advance')
  .argument('<time>', 'an instant (2027-01-31T12:00:00Z) or a span (2h)');

const synchronizer = group('synchronizer', 'hold submissions, and release them in any order');

export const hold = command(
  synchronizer,
  'hold',
  'make submissions wait, and stop the clock',
  SYNCHRONIZER,
);

export const queue = command(synchronizer, 'queue', 'show the submissions that wait', SYNCHRONIZER);

export const release = command(
  synchronizer,
  'release',
  'let one submission through',
  SYNCHRONIZER,
).argument('[ticket]', 'the oldest unless given', count);

export const resume = command(
  synchronizer,
  'resume',
  'end the hold, and let all that waits through',
  SYNCHRONIZER,
);
