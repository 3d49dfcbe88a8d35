import type { WalletProtocol } from '../../../webview/wallet/protocol';
import { WorkbenchError } from '../../core/base/errors';
import { runCommand } from '../workbench/run-command';
import type { Workbench } from '../workbench/workbench';

export function registerWallet(workbench: Workbench): void {
  const wallet = workbench.panel<WalletProtocol>({
    name: 'wallet',
    title: 'Wallet',
    load: () => import('./wallet-panel'),
  });
  workbench.command('canton.showWallet', () => wallet.open());

  let paid: { ledger?: string; updateId: string; participant: string } | undefined;
  workbench.own(
    workbench.events.on(
      'tokenPaid',
      (payment) => (paid = { ...payment, ledger: workbench.ledger.identity?.id }),
    ),
  );
  workbench.command(
    'canton.walkthrough.debugPayment',
    async () => {
      if (!paid || paid.ledger !== workbench.ledger.identity?.id) {
        throw new WorkbenchError('No payment has been made from this window yet.', {
          wayOut: 'Pay in the Wallet panel, or step through a row of its history.',
        });
      }
      await runCommand('canton.debug', {
        updateId: paid.updateId,
        participant: paid.participant,
        internalConsoleOptions: 'neverOpen',
      });
    },
    { needsTrust: true },
  );
}
