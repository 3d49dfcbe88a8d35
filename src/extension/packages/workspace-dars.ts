import * as vscode from 'vscode';

const MAX_DARS = 200;

/** The paths of the workspace's DARs, which may hold code or sources that a participant lacks. */
export async function workspaceDars(): Promise<string[]> {
  const files = await vscode.workspace.findFiles('**/*.dar', '**/node_modules/**', MAX_DARS);
  return files.map(({ fsPath }) => fsPath);
}
