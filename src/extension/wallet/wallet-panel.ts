import type { Step, WalletProtocol } from '../../../webview/wallet/protocol';
import { describeError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { listParties } from '../../workflows/parties';
import { writePrepared } from '../../workflows/transactions';
import * as wallet from '../../workflows/wallet';
import { keyStoreOf } from '../parties/key-store';
import type { Handlers, Panel } from '../workbench/panel';
import { runCommand } from '../workbench/run-command';
import type { Workbench } from '../workbench/workbench';

const HISTORY_ROWS = 50;

function planOf(owner: wallet.Owner, step: Step, task: Task): Promise<wallet.Plan> {
  switch (step.kind) {
    case 'tap':
      return wallet.planTap(owner, step.amount, task);
    case 'transfer':
      return wallet.planTransfer(owner, step, task);
    case 'answer':
      return wallet.planAnswer(owner, step, task);
    case 'preapprove':
      return wallet.planPreapproval(owner, task);
    case 'endPreapproval':
      return wallet.planPreapprovalEnd(owner, task);
  }
}

export default function walletPanel(
  _panel: Panel<WalletProtocol>,
  workbench: Workbench,
): Handlers<WalletProtocol> {
  const { events } = workbench;
  const ownerOf = async (party: string, task: Task): Promise<wallet.Owner> =>
    wallet.ownerOf(await workbench.network(), party, task);

  return {
    async accounts(_, task) {
      const network = await workbench.network();
      const parties = await listParties({ network, keys: keyStoreOf(workbench) }, task);
      return network.participants.flatMap(({ name: participant }) =>
        parties
          .filter(({ hosts }) => hosts[0] === participant)
          .map(({ party, external }) => ({ party, external, participant })),
      );
    },

    async read(party, task) {
      const owner = await ownerOf(party, task);
      const view = await wallet.readWallet(owner, task).catch((error: unknown) => {
        if (describeError(error).code !== wallet.NO_TOKEN_STANDARD) throw error;
      });
      if (!view) return null;
      const [preapproval, history] = await Promise.all([
        wallet.preapprovalOf(owner, task),
        wallet.walletHistory(owner, HISTORY_ROWS, task),
      ]);
      const { external, participant } = owner;
      return { ...view, party, external, participant: participant.name, preapproval, history };
    },

    async send({ party, step }, task) {
      const owner = await ownerOf(party, task);
      const participant = owner.participant.name;
      const sent = await wallet.sendPlan(await planOf(owner, step, task), task);
      if ('prepared' in sent) {
        events.emit('transactionPrepared');
        const content = writePrepared(sent.prepared);
        await runCommand('canton.reviewPrepared', {
          content,
          name: "The wallet's transaction",
          participant,
        });
        return null;
      }
      const { updateId } = sent.committed;
      events.emit('transactionCommitted', { updateId, participant });
      if (step.kind === 'tap') events.emit('coinTapped');
      if (step.kind === 'transfer') events.emit('tokenPaid', { updateId, participant });
      return sent.committed;
    },
  };
}
