import * as snapshots from '../../../networks/manager/snapshots';
import { confirm, type Action } from '../../shared/action';
import { networkManager, targetOf } from '../../shared/open-network';
import { table, withWarnings } from '../../shared/output';
import type * as commands from './commands';

export const save: Action<typeof commands.save> = async ({ options, ...task }, name) => {
  const manager = await networkManager();
  const network = await targetOf(manager, options);
  const snapshot = await snapshots.saveSnapshot(manager, network, name, task);
  return {
    json: { network, ...snapshot },
    text: withWarnings(`Saved ${network} as ${name}.`, snapshot.warnings),
  };
};

export const restore: Action<typeof commands.restore> = async ({ options, ...task }, name) => {
  const manager = await networkManager();
  const network = await targetOf(manager, options);
  await confirm(`This replaces the data of ${network} with the snapshot ${name}.`, options.yes);
  const snapshot = await snapshots.restoreSnapshot(manager, network, name, task);
  const text = `Restored ${network} to ${name}.${snapshot.started ? ` ${snapshots.STARTED}` : ''}`;
  return { json: { network, ...snapshot }, text: withWarnings(text, snapshot.warnings) };
};

export const list: Action<typeof commands.list> = async ({ options }) => {
  const manager = await networkManager();
  const network = await targetOf(manager, options);
  const all = await snapshots.listSnapshots(manager, network);
  const rows = all.map(({ name, createdAt, problem }) => [name, createdAt ?? problem ?? '']);
  return { json: { network, snapshots: all }, text: table(rows) || `${network} has no snapshots.` };
};

export const remove: Action<typeof commands.remove> = async ({ options }, name) => {
  const manager = await networkManager();
  const network = await targetOf(manager, options);
  await confirm(`This deletes the snapshot ${name} of ${network}.`, options.yes);
  await snapshots.deleteSnapshot(manager, network, name);
  return { json: { network, deleted: name }, text: `Deleted ${name}.` };
};
