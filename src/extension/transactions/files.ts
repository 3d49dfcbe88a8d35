import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { Source } from '../../../webview/transactions/protocol';
import type { Dar } from '../../daml/dar/read-dar';
import { readInput, writeOutput } from '../../core/base/files';
import { cancellation } from '../workbench/workbench';

export const readSource = async ({ fsPath }: vscode.Uri): Promise<Source> => ({
  content: await readInput(fsPath),
  name: basename(fsPath),
});

export async function pickSource(title: string): Promise<Source> {
  const [file] = (await vscode.window.showOpenDialog({ title })) ?? [];
  if (!file) throw cancellation();
  return readSource(file);
}

export async function pickDar(): Promise<Dar> {
  const [file] = (await vscode.window.showOpenDialog({ filters: { DAR: ['dar'] } })) ?? [];
  if (!file) throw cancellation();
  const { DAR_LIMITS, readDar } = await import('../../daml/dar/read-dar');
  return readDar(await readInput(file.fsPath, DAR_LIMITS.fileBytes), basename(file.fsPath));
}

export async function saveAs(name: string, content: string): Promise<void> {
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri;
  const file = await vscode.window.showSaveDialog({
    defaultUri: folder && vscode.Uri.joinPath(folder, name),
    filters: { JSON: ['json'] },
  });
  if (!file) throw cancellation();
  await writeOutput(file.fsPath, content);
  vscode.window.setStatusBarMessage(`Saved ${basename(file.fsPath)}`, 4000);
}
