import * as vscode from 'vscode';
import type { NetworkTarget } from '../../../webview/shared/commands';
import { WorkbenchError } from '../../core/base/errors';
import { cancellation, type Workbench } from '../workbench/workbench';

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

/** For a command that can work only on the network in use, once the user has seen which that is. */
export function requireInUse({ networks }: Workbench, name: string | undefined): void {
  if (name === undefined || name === networks.current?.name) return;
  throw new WorkbenchError(`${name} is no longer the network in use, so nothing was done.`, {
    wayOut: 'Choose it with Use Network, and try again.',
  });
}

/** A panel that acts must not open on the first participant when another was named. */
export async function requireParticipant(workbench: Workbench, name?: string): Promise<void> {
  if (!name) return;
  await workbench.networks.known();
  if (workbench.networks.current?.endpoints) (await workbench.network()).participant(name);
}

/** The network that the command was called on, or else the one in use. */
export async function networkOf({ networks }: Workbench, target?: NetworkTarget): Promise<string> {
  await networks.known();
  const name = target?.network ?? networks.current?.name;
  if (name !== undefined) return name;
  throw new WorkbenchError('There is no network yet.', { code: 'NO_NETWORK' });
}
