import * as vscode from 'vscode';
import type { Task } from '../../core/base/task';
import type { NetworkManager } from '../../networks/manager/manager';
import { plainText, type Workbench } from '../workbench/workbench';

/** The editor's settings stand in for the variables that the command line reads. */
export async function managerOf({ networks }: Workbench): Promise<NetworkManager> {
  const manager = await networks.manager();
  const settings = vscode.workspace.getConfiguration('canton');
  const { env } = process;
  manager.host.env = {
    ...env,
    CANTON_IMAGE: settings.get<string>('image') || env.CANTON_IMAGE,
    CANTON_HOME: settings.get<string>('home') || env.CANTON_HOME,
  };
  return manager;
}

/** Shows progress, and keeps the tree true while the network changes and after. */
export async function changing<Result>(
  workbench: Workbench,
  title: string,
  work: (manager: NetworkManager, task: Task) => Promise<Result>,
): Promise<Result> {
  const manager = await managerOf(workbench);
  const soon = setTimeout(() => void workbench.networks.refresh(), 300);
  try {
    return await workbench.progress(title, (task) => work(manager, task));
  } finally {
    clearTimeout(soon);
    await workbench.networks.refresh();
  }
}

export function showWarnings(warnings: string[] = []): void {
  // Without a button, the editor shows only the first line.
  if (warnings.length > 0)
    void vscode.window.showWarningMessage(plainText(warnings.join(' ')), 'OK');
}
