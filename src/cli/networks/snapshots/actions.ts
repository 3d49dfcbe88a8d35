import type { Command } from 'commander';
import { table } from '../../../core/base/table';
import type { Task } from '../../../core/base/task';
import type { NetworkManager } from '../../../networks/manager/manager';
import type * as Snapshots from '../../../networks/manager/snapshots';
import { action, confirm, group, type Outcome } from '../../shared/action';
import { targetOf } from '../settings';
import { networkManager } from '../../shared/open-network';
import { withWarnings } from '../text';

interface Context {
  snapshots: typeof Snapshots;
  manager: NetworkManager;
  network: string;
  yes?: boolean;
  task: Task;
}

const snapshotAction = (
  body: (context: Context, name: string) => Promise<Outcome>,
): ReturnType<typeof action> =>
  action<{ yes?: boolean }, [string]>(async ({ options, ...task }, name) => {
    const snapshots = await import('../../../networks/manager/snapshots');
    const manager = await networkManager();
    const network = await targetOf(manager, options);
    return body({ snapshots, manager, network, yes: options.yes, task }, name);
  });

async function save(
  { snapshots, manager, network, task }: Context,
  name: string,
): Promise<Outcome> {
  const snapshot = await snapshots.saveSnapshot(manager, network, name, task);
  return {
    json: { network, ...snapshot },
    text: withWarnings(`Saved ${network} as ${name}.`, snapshot.warnings),
  };
}

async function restore(
  { snapshots, manager, network, task, yes }: Context,
  name: string,
): Promise<Outcome> {
  await confirm(`This replaces the data of ${network} with the snapshot ${name}.`, yes);
  const snapshot = await snapshots.restoreSnapshot(manager, network, name, task);
  const text = `Restored ${network} to ${name}.${snapshot.started ? ` ${snapshots.STARTED}` : ''}`;
  return { json: { network, ...snapshot }, text: withWarnings(text, snapshot.warnings) };
}

async function list({ snapshots, manager, network }: Context): Promise<Outcome> {
  const all = await snapshots.listSnapshots(manager, network);
  const rows = all.map(({ name, createdAt, problem }) => [name, createdAt ?? problem ?? '']);
  return { json: { network, snapshots: all }, text: table(rows) || `${network} has no snapshots.` };
}

async function remove(
  { snapshots, manager, network, yes }: Context,
  name: string,
): Promise<Outcome> {
  await confirm(`This deletes the snapshot ${name} of ${network}.`, yes);
  await snapshots.deleteSnapshot(manager, network, name);
  return { json: { network, deleted: name }, text: `Deleted ${name}.` };
}

const SNAPSHOT = 'a name from `snapshot list`';

export function registerSnapshot(program: Command): void {
  const snapshot = group(program, 'snapshot', "save a network's data, and go back to it");
  snapshot
    .command('save')
    .description('save the data as it is now')
    .argument('<name>', 'letters, digits, - and _')
    .action(snapshotAction(save));
  snapshot
    .command('restore')
    .description('replace the data with a snapshot')
    .argument('<name>', SNAPSHOT)
    .option('--yes', 'do not ask')
    .action(snapshotAction(restore));
  snapshot.command('list').description('show the snapshots').action(snapshotAction(list));
  snapshot
    .command('delete')
    .description('delete a snapshot')
    .argument('<name>', SNAPSHOT)
    .option('--yes', 'do not ask')
    .action(snapshotAction(remove));
}
