import * as vscode from 'vscode';
import { appEnvironment, envText } from '../../workflows/env';
import { cancellation, type Workbench } from '../workbench/workbench';

export async function copyEnv(workbench: Workbench): Promise<void> {
  const network = await workbench.network();
  const names = network.participants.map(({ name }) => name);
  const name =
    names.length === 1
      ? names[0]
      : await vscode.window.showQuickPick(names, {
          title: 'Which participant does your app talk to?',
        });
  if (!name) throw cancellation();
  const sections = await appEnvironment(network, name);
  await vscode.env.clipboard.writeText(`${envText(sections)}\n`);
  const hasToken = sections.some(({ values }) => 'LEDGER_TOKEN' in values);
  void vscode.window.showInformationMessage(
    `Copied a .env for ${name}.${hasToken ? ' It holds a token, so keep it out of version control.' : ''}`,
  );
}
