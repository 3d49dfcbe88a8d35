import * as vscode from 'vscode';
import type { Workbench } from '../workbench';
import type * as Steps from './steps';
import { offerWalkthrough, openWalkthrough, runBeside, tickSteps } from './walkthrough';

export function registerWorkshop(workbench: Workbench): void {
  const steps = (): Promise<typeof Steps> => import('./steps');
  let party: string | undefined;
  let updateId: string | undefined;
  workbench.own(workbench.events.on('partyOnboarded', (event) => (party = event.party)));
  workbench.own(
    workbench.events.on('transactionCommitted', (event) => (updateId = event.updateId)),
  );

  tickSteps(workbench);
  offerWalkthrough(workbench).catch((error: unknown) => workbench.logFailure(error));

  workbench.command('canton.openWalkthrough', () => openWalkthrough(workbench));
  workbench.command('canton.walkthrough.beside', runBeside);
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
