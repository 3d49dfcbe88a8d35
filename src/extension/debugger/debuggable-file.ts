// The editor picks a debugger by a file's language, and these files have none of their own.
import * as vscode from 'vscode';
import type { Workbench } from '../workbench/workbench';

const CONTEXT_KEY = 'canton.fileIsDebuggable';
const SNIFFED_LENGTH = 256 * 1024;

/** Whether it holds commands or a prepared transaction. */
export function isDebuggable(document: vscode.TextDocument): boolean {
  if (document.uri.scheme !== 'file') return false;
  const text = document.getText(
    new vscode.Range(document.positionAt(0), document.positionAt(SNIFFED_LENGTH)),
  );
  if (document.languageId === 'plaintext') {
    return /prepared[^/]*$/i.test(document.uri.path) && /^\s*[\w+/-]{60}[\w+/=\s-]*$/.test(text);
  }
  if (!/^jsonc?$/.test(document.languageId)) return false;
  const has = (key: string): boolean => new RegExp(`"(?:${key})"\\s*:`).test(text);
  // A launch.json may hold commands too.
  if (has('configurations')) return false;
  return (
    has('prepared_?[Tt]ransaction|submitter_?[Ii]nfo') ||
    (has('commands') && has('template_?[Ii]d'))
  );
}

/** F5 is bound to the debugger while such a file is in front. */
export function followDebuggableFile(workbench: Workbench): void {
  const update = (): void => {
    const document = vscode.window.activeTextEditor?.document;
    void vscode.commands.executeCommand(
      'setContext',
      CONTEXT_KEY,
      !!document && isDebuggable(document),
    );
  };
  workbench.own(vscode.window.onDidChangeActiveTextEditor(update));
  workbench.own(vscode.workspace.onDidSaveTextDocument(update));
  update();
}
