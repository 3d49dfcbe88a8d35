import { count, offset } from '../shared/options';
import { command, program } from '../shared/program';

export const timeline = command(
  program,
  'timeline',
  'what happened, in record-time order, and which participant saw it',
)
  .option('--limit <count>', 'the newest this many entries', count, 50)
  .option(
    '--look-back <offsets>',
    'how far back to read each participant; 1000 unless given',
    offset,
  );
