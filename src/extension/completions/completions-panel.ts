import {
  MAX_COMPLETIONS,
  type Batch,
  type CompletionsProtocol,
} from '../../../webview/completions/protocol';
import { isRpcError } from '../../core/canton/rpc-error';
import { readTransaction } from '../../core/client/read-transaction';
import {
  transactionView,
  transactionSeenBy,
  type TransactionNodeView,
} from '../../workflows/trees';
import { watchCompletions } from '../../workflows/completions';
import type { Handlers, Panel } from '../workbench/panel';
import type { Workbench } from '../workbench/workbench';

const LOOK_BACK = 1000n;
// Often enough to look live, and seldom enough that a flood costs the page little.
const BATCH_MS = 200;

function summaryOf({ template = '', choice }: TransactionNodeView): string {
  const name = template.slice(template.lastIndexOf(':') + 1);
  return choice ? `${name}.${choice}` : `create ${name}`;
}

export default function completionsPanel(
  panel: Panel<CompletionsProtocol>,
  workbench: Workbench,
): Handlers<CompletionsProtocol> {
  return {
    async watch({ watchId, participant, party }, { signal }) {
      const node = (await workbench.network()).participant(participant);
      const batch: Batch = { watchId, completions: [], skipped: 0, notices: {} };
      let timer: NodeJS.Timeout | undefined;
      const sendSoon = (): void => {
        timer ??= setTimeout(() => {
          timer = undefined;
          const completions = batch.completions.slice(-MAX_COMPLETIONS);
          const skipped = batch.completions.length - completions.length;
          panel.emit('batch', { ...batch, completions, skipped });
          batch.completions = [];
        }, BATCH_MS);
      };
      await watchCompletions(node, {
        signal,
        parties: party ? [party] : undefined,
        lookBack: LOOK_BACK,
        refusedRequests: true,
        onStarted(after) {
          batch.after = after;
          sendSoon();
        },
        onCompletion(completion) {
          batch.completions.push(completion);
          sendSoon();
        },
        onNotice(topic, sentence) {
          batch.notices[topic] = sentence;
          sendSoon();
        },
      });
    },

    async summaries({ participant, updateIds }, task) {
      const node = (await workbench.network()).participant(participant);
      const summarize = (updateId: string): Promise<string> =>
        readTransaction(node, { updateId }, task).then(
          (transaction) => transactionView(transaction).roots.map(summaryOf).join(', '),
          (error: unknown) => {
            if (!isRpcError(error)) throw error;
            return '';
          },
        );
      return Promise.all(updateIds.map(summarize));
    },

    async transaction({ participant, updateId, viewAs }, task) {
      const network = await workbench.network();
      if (viewAs) {
        const seen = await transactionSeenBy(network, viewAs, updateId, task);
        workbench.events.emit('viewedAsParty', { party: viewAs });
        return seen;
      }
      const transaction = await readTransaction(
        network.participant(participant),
        { updateId },
        task,
      );
      workbench.events.emit('completionOpened');
      return { participant, transaction: transactionView(transaction) };
    },
  };
}
