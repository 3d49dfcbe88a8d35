import { isRpcError, type Network } from '../client';
import type { Task } from '../task';
import { requireHost } from './parties/hosts';
import { readTransaction } from './read-transaction';
import { transactionView, type TransactionView } from './transaction-view';

/** What a party sees of a transaction, read from its own participant; absent when it sees none. */
export async function transactionSeenBy(
  network: Network,
  party: string,
  updateId: string,
  task: Task = {},
): Promise<{ participant: string; transaction?: TransactionView }> {
  const host = await requireHost(network, party, task);
  const transaction = await readTransaction(host, { updateId }, { ...task, parties: [party] }).then(
    transactionView,
    (error: unknown) => {
      if (!isRpcError(error, 'UPDATE_NOT_FOUND')) throw error;
      return undefined;
    },
  );
  return { participant: host.name, transaction };
}
