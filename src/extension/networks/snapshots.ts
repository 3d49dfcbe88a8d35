import * as vscode from 'vscode';
import type { NetworkTarget } from '../../../webview/shared/commands';
import { WorkbenchError } from '../../core/base/errors';
import { NAME_PATTERN, NAME_RULE } from '../../networks/records/names';
import * as snapshots from '../../networks/manager/snapshots';
import type { Workbench } from '../workbench/workbench';
import { changing, managerOf, showWarnings } from './changing';
import { ask, networkOf, pick } from './choose';

const SAID_MS = 4000;

export async function save(workbench: Workbench, target?: NetworkTarget): Promise<void> {
  const network = await networkOf(workbench, target);
  const saved = await snapshots.listSnapshots(await managerOf(workbench), network);
  const { kind, state } = workbench.networks.all.find(({ name }) => name === network) ?? {};
  const pauses = kind !== 'embedded' && state === 'running';
  const name = await ask({
    title: `Save a Snapshot of ${network}`,
    prompt: `The snapshot's name.${pauses ? ' Canton is stopped for the copy, and started again.' : ''}`,
    validateInput(text) {
      if (saved.some(({ name }) => name === text.trim()))
        return 'A snapshot has that name already.';
      return NAME_PATTERN.test(text.trim()) ? undefined : `${NAME_RULE}.`;
    },
  });
  const { warnings } = await changing(workbench, `Saving the snapshot "${name}"`, (manager, task) =>
    snapshots.saveSnapshot(manager, network, name, task),
  );
  showWarnings(warnings);
  vscode.window.setStatusBarMessage(`Saved the snapshot "${name}"`, SAID_MS);
}

async function choose(workbench: Workbench, network: string, title: string): Promise<string> {
  const all = await snapshots.listSnapshots(await managerOf(workbench), network);
  if (all.length === 0)
    throw new WorkbenchError(`${network} has no snapshots.`, { wayOut: 'Save one first.' });
  const items = all.reverse().map(({ name, createdAt, problem }) => ({
    label: name,
    // As the panels write a time.
    description: createdAt && new Date(createdAt).toLocaleString('sv-SE'),
    detail: problem,
  }));
  return (await pick(title, items, 'Which snapshot?')).label;
}

export async function restore(workbench: Workbench, target?: NetworkTarget): Promise<void> {
  const network = await networkOf(workbench, target);
  const name = await choose(workbench, network, `Restore ${network}`);
  await workbench.confirm(
    `Restore ${network} to the snapshot "${name}"?`,
    'What has happened on it since is lost.',
    'Restore',
  );
  const { started, warnings } = await changing(
    workbench,
    `Restoring the snapshot "${name}"`,
    (manager, task) => snapshots.restoreSnapshot(manager, network, name, task),
  );
  showWarnings(warnings);
  if (started)
    void vscode.window.showInformationMessage(`Restored ${network}. ${snapshots.STARTED}`);
  vscode.window.setStatusBarMessage(`Restored the snapshot "${name}"`, SAID_MS);
}

export async function remove(workbench: Workbench, target?: NetworkTarget): Promise<void> {
  const network = await networkOf(workbench, target);
  const name = await choose(workbench, network, `Delete a Snapshot of ${network}`);
  await workbench.confirm(
    `Delete the snapshot "${name}"?`,
    "The network's own data is not changed.",
    'Delete',
  );
  await snapshots.deleteSnapshot(await managerOf(workbench), network, name);
  vscode.window.setStatusBarMessage(`Deleted the snapshot "${name}"`, SAID_MS);
}
