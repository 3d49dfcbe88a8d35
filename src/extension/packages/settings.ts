import * as vscode from 'vscode';
import type { Workbench } from '../workbench/workbench';

export const TASK_TYPE = 'canton-dpm';

const UPLOAD_ON_CHANGE = 'canton.uploadOnChange';

/** Kept by the editor, not in the workspace's files, so that a cloned folder cannot turn it on. */
export const isUploadingOnChange = ({ context }: Workbench): boolean =>
  context.workspaceState.get(UPLOAD_ON_CHANGE, false);

export const setUploadingOnChange = ({ context }: Workbench, on: boolean): Thenable<void> =>
  context.workspaceState.update(UPLOAD_ON_CHANGE, on);

export const replacesConflicts = (): boolean =>
  vscode.workspace.getConfiguration('canton').get('onUploadConflict') === 'unvet';

export const workspaceRoots = (): string[] =>
  (vscode.workspace.workspaceFolders ?? [])
    .filter(({ uri }) => uri.scheme === 'file')
    .map(({ uri }) => uri.fsPath);
