import { existsSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { WorkbenchError } from '../../core/base/errors';
import { readProject, type Project } from '../../networks/project/read';
import { PROJECT_FILE, PROJECT_FORMAT } from '../../networks/project/schema';

const STARTER = {
  format: PROJECT_FORMAT,
  networks: { dev: { kind: 'embedded', participants: 1 } },
  dars: [],
  parties: ['Alice', 'Bob'],
  users: [{ id: 'alice', primaryParty: 'Alice' }],
};

const candidates = (): string[] =>
  (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => join(uri.fsPath, PROJECT_FILE));

export const projectFile = (): string | undefined => candidates().find((file) => existsSync(file));

/** A project file names programs, images and hosts, so it is not even read until it is trusted. */
export async function workspaceProject(): Promise<Project | undefined> {
  const file = projectFile();
  return file && vscode.workspace.isTrusted ? readProject(file) : undefined;
}

export async function openOrCreateProjectFile(): Promise<void> {
  const file = projectFile() ?? candidates().at(0);
  if (!file)
    throw new WorkbenchError(`${PROJECT_FILE} belongs in a folder.`, { wayOut: 'Open one first.' });
  const uri = vscode.Uri.file(file);
  if (!existsSync(file)) {
    await vscode.workspace.fs.writeFile(uri, Buffer.from(`${JSON.stringify(STARTER, null, 2)}\n`));
  }
  await vscode.window.showTextDocument(uri);
}
