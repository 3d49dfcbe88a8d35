import * as vscode from 'vscode';
import type { CommandId, Commands } from '../../../webview/shared/commands';

/** Runs one of the extension's own commands, which reports its failure itself. */
export async function runCommand<Id extends CommandId>(
  id: Id,
  ...args: Commands[Id]
): Promise<void> {
  await vscode.commands.executeCommand(id, ...args);
}

/** What a row, a code lens or a status bar item runs when it is clicked. */
export const commandLink = <Id extends CommandId>(
  title: string,
  id: Id,
  ...args: Commands[Id]
): vscode.Command => ({
  title,
  command: id,
  ...(args.length > 0 && { arguments: args }),
});

/** The editor makes this command for the view. */
export async function focusNetworks(): Promise<void> {
  await vscode.commands.executeCommand('canton.networks.focus');
}
