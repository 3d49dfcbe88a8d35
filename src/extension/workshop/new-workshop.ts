import { homedir } from 'node:os';
import * as vscode from 'vscode';
import { newWorkshop } from '../../workflows/workshop';

export async function askForWorkshop(): Promise<void> {
  const folder = await vscode.window.showSaveDialog({
    title: "Name the workshop's folder",
    saveLabel: 'Create',
    defaultUri: vscode.Uri.joinPath(vscode.Uri.file(homedir()), 'canton-workshop'),
  });
  if (!folder) return;
  await newWorkshop(folder.fsPath);
  const forceNewWindow = vscode.workspace.workspaceFolders !== undefined;
  await vscode.commands.executeCommand('vscode.openFolder', folder, { forceNewWindow });
}
