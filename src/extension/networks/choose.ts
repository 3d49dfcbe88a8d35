import * as vscode from 'vscode';
import { WorkbenchError } from '../../core/errors';
import { cancellation, type Workbench } from '../workbench';

/** A command's argument: a row of the tree, or an object from another command. */
export interface Target {
  network?: string;
}

export async function pick<Item extends vscode.QuickPickItem>(
  title: string,
  items: Item[],
  placeHolder?: string,
): Promise<Item> {
  const item = await vscode.window.showQuickPick(items, {
    title,
    placeHolder,
    ignoreFocusOut: true,
  });
  if (!item) throw cancellation();
  return item;
}

export async function ask(options: vscode.InputBoxOptions): Promise<string> {
  const text = await vscode.window.showInputBox({ ignoreFocusOut: true, ...options });
  if (text === undefined) throw cancellation();
  return text.trim();
}

/** The network that the command was called on, or else the one in use. */
export async function networkOf({ networks }: Workbench, target?: Target): Promise<string> {
  await networks.known();
  const name = target?.network ?? networks.current?.name;
  if (name !== undefined) return name;
  throw new WorkbenchError('There is no network yet.', { code: 'NO_NETWORK' });
}
