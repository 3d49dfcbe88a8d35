import { YES } from '../../shared/options';
import { command, group } from '../../shared/program';

const SNAPSHOT = 'a name from `snapshot list`';

const snapshot = group('snapshot', "save a network's data, and go back to it");

export const save = command(snapshot, 'save', 'save the data as it is now').argument(
  '<name>',
  'letters, digits, - and _',
);

export const restore = command(
  snapshot,
  'restore',
  'replace the data with a snapshot',
  YES,
).argument('<name>', SNAPSHOT);

export const list = command(snapshot, 'list', 'show the snapshots');

export const remove = command(snapshot, 'delete', 'delete a snapshot', YES).argument(
  '<name>',
  SNAPSHOT,
);
