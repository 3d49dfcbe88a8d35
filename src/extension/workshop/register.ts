import * as vscode from 'vscode';
import type { Workbench } from '../workbench';
import type * as Steps from './steps';

export function registerWorkshop(workbench: Workbench): void {
  const steps = (): Promise<typeof Steps> => import('./steps');
  let party: string | undefined;
  let updateId: string | undefined;
  workbench.own(workbench.events.on('partyOnboarded', (event) => (party = event.party)));
  workbench.own(
    workbench.events.on('transactionCommitted', (event) => (updateId = event.updateId)),
  );

  workbench.command('canton.openWalkthrough', () =>
    vscode.commands.executeCommand(
      'workbench.action.openWalkthrough',
      `${workbench.context.extension.id}#first-transaction`,
    ),
  );
  // The editor's own `toSide:` links split only a wide window, and only once.
  workbench.command('canton.walkthrough.beside', async (command?: string) => {
    if (!command?.startsWith('canton.')) return;
    const isFirst = vscode.window.tabGroups.activeTabGroup.viewColumn === vscode.ViewColumn.One;
    await vscode.commands.executeCommand(
      `workbench.action.focus${isFirst ? 'Second' : 'First'}EditorGroup`,
    );
    await vscode.commands.executeCommand(command);
  });
  workbench.command('canton.walkthrough.prepare', async () =>
    (await steps()).composeTransfer(workbench, party),
  );
  workbench.command('canton.walkthrough.showCompletion', () =>
    vscode.commands.executeCommand('canton.showCompletions', { updateId }),
  );
  workbench.command(
    'canton.walkthrough.debug',
    async () => (await steps()).debugTransfer(workbench, party),
    { needsTrust: true },
  );
  workbench.command('canton.showGrpcurl', async (step?: string) =>
    (await steps()).showGrpcurl(workbench, step),
  );
  workbench.command('canton.newWorkshop', async () =>
    (await import('./new-workshop')).askForWorkshop(),
  );
}
