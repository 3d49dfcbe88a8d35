import { isRpcError, type Network, type Participant } from '../client';
import { WorkbenchError } from '../errors';
import type { Task } from '../task';
import { shortId } from '../text';
import { hostsAny } from './parties/hosts';
import { readTransaction } from './read-transaction';
import { transactionView, type TransactionView } from './transaction-view';

async function hostOf(network: Network, party: string, task: Task): Promise<Participant> {
  for (const participant of network.participants) {
    if (await hostsAny(participant, [party], task)) return participant;
  }
  throw new WorkbenchError(`No participant of ${network.name} hosts ${shortId(party)}.`, {
    wayOut: 'Only its own participant knows what it sees; connect to that one.',
  });
}

/** What a party sees of a transaction, read from its own participant; absent when it sees none. */
export async function transactionSeenBy(
  network: Network,
  party: string,
  updateId: string,
  task: Task = {},
): Promise<{ participant: string; transaction?: TransactionView }> {
  const host = await hostOf(network, party, task);
  const transaction = await readTransaction(host, { updateId }, { ...task, parties: [party] }).then(
    transactionView,
    (error: unknown) => {
      if (!isRpcError(error, 'UPDATE_NOT_FOUND')) throw error;
      return undefined;
    },
  );
  return { participant: host.name, transaction };
}
