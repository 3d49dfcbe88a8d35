import { NETWORK } from '../shared/arguments';
import { PROJECT, YES } from '../shared/options';
import { command, group, optionSet, program } from '../shared/program';
import { SETTINGS } from './settings-options';

export const up = command(
  program,
  'up',
  'start a network, or connect to one, and return when it is ready',
  PROJECT,
  optionSet().option('--reset', 'delete its data first, so that any setting may change'),
  SETTINGS,
).argument('[name]', "the network; the project's first, or default, unless given");

export const status = command(
  program,
  'status',
  'show each network, and where it listens',
).argument('[name]', 'only this network');

export const down = command(program, 'down', 'stop a network, and keep its data')
  .argument('[name]', NETWORK)
  .option('--all', 'stop every network');

export const reset = command(
  program,
  'reset',
  "delete a network's data, and start it again if it ran",
  PROJECT,
  YES,
).argument('[name]', NETWORK);

export const openConsole = command(
  program,
  'console',
  'open a Canton console on the running network, or run a script in one',
).argument('[script]', 'a file of console commands; a prompt unless given');

const network = group('network', 'add, list and remove networks');

export const add = command(
  network,
  'add',
  'define a network, or change a stopped one, without starting it',
  SETTINGS,
).argument('<name>', 'letters, digits, - and _');

export const list = command(network, 'list', 'show each network');

export const remove = command(
  network,
  'remove',
  'delete a network, with its data and snapshots',
  YES,
)
  .argument('<name>', 'a name from `network list`')
  .option('--force', 'forget it even if Docker cannot be reached to clean up');

export const storage = command(
  network,
  'storage',
  "show each node's connection pools, and explain storage warnings",
).argument('[name]', NETWORK);
