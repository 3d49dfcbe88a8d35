import { command, group, program } from '../shared/program';

export const takeTour = command(
  program,
  'tour',
  'the whole main job, step by step; starts the default network if none runs',
).option('--yes', 'do not ask on a network that others share');

const workshop = group('workshop', 'prepare a workshop');

export const create = command(
  workshop,
  'new',
  'write a folder that gives every attendee the same network and sample',
).argument('<folder>', 'a new or empty folder');
