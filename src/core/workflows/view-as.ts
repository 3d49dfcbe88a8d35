import { isRpcError, type Network, type Participant } from '../client';
import { WorkbenchError } from '../errors';
import type { Task } from '../task';
import { shortId } from '../text';
import { hostsAny } from './parties/hosts';
import { readTransaction } from './read-transaction';
import { transactionView, type TransactionView } from './transaction-view';

/** A participant that hosts the party: `preferred`, if it does. */
export async function hostOfParty(
  network: Network,
  party: string,
  { preferred, ...task }: Task & { preferred?: string },
): Promise<Participant> {
  for (const participant of new Set([network.participant(preferred), ...network.participants])) {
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
  const host = await hostOfParty(network, party, task);
  const transaction = await readTransaction(host, { updateId }, { ...task, parties: [party] }).then(
    transactionView,
    (error: unknown) => {
      if (!isRpcError(error, 'UPDATE_NOT_FOUND')) throw error;
      return undefined;
    },
  );
  return { participant: host.name, transaction };
}
