// Native questions. Backing out of any of them throws a silent cancellation.
import { homedir } from 'node:os';
import * as vscode from 'vscode';
import { cancellation } from '../workbench/workbench';

async function answered<Answer>(question: Thenable<Answer | undefined>): Promise<Answer> {
  const answer = await question;
  if (answer === undefined) throw cancellation();
  return answer;
}

export const askText = (options: vscode.InputBoxOptions): Promise<string> =>
  answered(vscode.window.showInputBox({ ignoreFocusOut: true, ...options }));

export const askChoice = <Item extends vscode.QuickPickItem>(
  title: string,
  items: Item[],
): Promise<Item> => answered(vscode.window.showQuickPick(items, { title, ignoreFocusOut: true }));

export async function askFileToOpen(title: string): Promise<string> {
  const [uri] = await answered(vscode.window.showOpenDialog({ title }));
  return uri.fsPath;
}

/** It starts in the home folder, where a key is not committed by accident. */
export async function askFileToSave(title: string, name: string): Promise<string> {
  const defaultUri = vscode.Uri.joinPath(
    vscode.Uri.file(homedir()),
    name.replace(/[^\w.@-]+/g, '-'),
  );
  return (await answered(vscode.window.showSaveDialog({ title, defaultUri }))).fsPath;
}
