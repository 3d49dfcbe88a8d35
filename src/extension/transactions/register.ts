import type { TransactionProtocol } from '../../../webview/transactions/protocol';
import { requireParticipant } from '../networks/choose';
import type { Workbench } from '../workbench/workbench';

export function registerTransactions(workbench: Workbench): void {
  const transaction = workbench.panel<TransactionProtocol>({
    name: 'transaction',
    folder: 'transactions',
    title: 'Transaction',
    load: () => import('./transaction-panel'),
  });
  workbench.command('canton.composeCommand', async (given) => {
    const compose = { ...given };
    await requireParticipant(workbench, compose.participant);
    if (compose.sourceFile) {
      const { packageNameOf } = await import('./source-package');
      compose.packageName ??= await packageNameOf(compose.sourceFile);
    }
    await transaction.open({ compose });
  });
  // As it stands: under review, or committed.
  workbench.command('canton.walkthrough.showTransaction', () => transaction.open());
  workbench.command('canton.reviewPrepared', (open) => transaction.open({ open }));
  workbench.command('canton.inspectTransaction', async (file) => {
    const { readSource } = await import('./files');
    await transaction.open({ open: file?.fsPath ? await readSource(file) : undefined });
  });
}
