import * as vscode from 'vscode';
import type { ScriptResultProtocol } from '../../../webview/scripts/protocol';
import type { Workbench } from '../workbench/workbench';
import type { Explorer } from './explorer';

const PROJECT_FILES = '**/daml.yaml';

export function registerScripts(workbench: Workbench): void {
  const result = workbench.panel<ScriptResultProtocol>({
    name: 'script-result',
    folder: 'scripts',
    title: 'Script Result',
    load: () => import('./result-panel'),
  });
  let started: Promise<Explorer> | undefined;
  const explorer = (): Promise<Explorer> =>
    (started ??= import('./explorer').then(({ Explorer }) => new Explorer(workbench)));
  workbench.command(
    'canton.showScriptResult',
    async (item) => {
      const test = await (await explorer()).choose(item);
      if (test) await result.open(test, { beside: true });
    },
    { needsTrust: true },
  );

  // A workspace with no Daml project gets no Testing view, and loads none of this.
  const startIfWanted = async (): Promise<void> => {
    const found = await vscode.workspace.findFiles(PROJECT_FILES, '**/node_modules/**', 1);
    if (found.length > 0) await explorer();
  };
  const look = (): void =>
    void startIfWanted().catch((error: unknown) => workbench.logFailure(error));
  const watcher = vscode.workspace.createFileSystemWatcher(PROJECT_FILES, false, true, true);
  workbench.own(watcher).onDidCreate(look);
  workbench.own(vscode.workspace.onDidChangeWorkspaceFolders(look));
  look();
}
