import type { Workbench } from '../workbench/workbench';
import type * as Steps from './steps';
import { offerWalkthrough, openWalkthrough, readStep, runBeside, tickSteps } from './walkthrough';
import { runCommand } from '../workbench/run-command';

export function registerWorkshop(workbench: Workbench): void {
  const steps = (): Promise<typeof Steps> => import('./steps');
  let party: string | undefined;
  let committed: { ledger?: string; updateId: string; participant: string } | undefined;
  workbench.own(workbench.events.on('partyOnboarded', (event) => (party = event.party)));
  workbench.own(
    workbench.events.on(
      'transactionCommitted',
      ({ updateId, participant }) =>
        (committed = { ledger: workbench.ledger.identity?.id, updateId, participant }),
    ),
  );

  tickSteps(workbench);
  offerWalkthrough(workbench).catch((error: unknown) => workbench.logFailure(error));

  workbench.command('canton.openWalkthrough', () => openWalkthrough(workbench));
  workbench.command('canton.walkthrough.read', (step) => readStep(workbench, step));
  workbench.command('canton.walkthrough.beside', runBeside);
  workbench.command('canton.walkthrough.prepare', async () =>
    (await steps()).composeTransfer(workbench, party),
  );
  workbench.command('canton.walkthrough.showCompletion', () => {
    const stillThere = committed?.ledger === workbench.ledger.identity?.id;
    return runCommand('canton.showCompletions', stillThere ? committed : undefined);
  });
  workbench.command(
    'canton.walkthrough.debug',
    async () => (await steps()).debugTransfer(workbench, party),
    { needsTrust: true },
  );
  workbench.command(
    'canton.walkthrough.debugTest',
    async () => {
      const { SAMPLE_TESTS } = await import('../../workflows/scripts');
      const script = 'AssetTest:paysBack';
      await runCommand('canton.debug', { name: script, script, dar: SAMPLE_TESTS });
    },
    { needsTrust: true },
  );
  workbench.command('canton.showGrpcurl', async (step) =>
    (await steps()).showScript(workbench, 'grpcurl', step),
  );
  workbench.command('canton.showCurl', async (step) =>
    (await steps()).showScript(workbench, 'curl', step),
  );
  workbench.command('canton.newWorkshop', async () =>
    (await import('./new-workshop')).askForWorkshop(),
  );
}
