import { UpdateService } from '#proto/ledger';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Network, Participant } from '../../core/client';
import type { Task } from '../../core/base/task';
import { microsOf } from '../../core/base/time';
import { historyRange } from '../contracts';
import { requireHost, unlessRefused } from '../parties';
import { eventsOf, readTransaction, treesOf } from '../../core/client/read-transaction';
import { readableParties } from '../../core/client/readable-parties';
import { transactionView, type TransactionView } from './transaction-view';

const MAX_SEARCHED = 1000n;

export interface SeenTransaction {
  participant: string;
  /** Absent when the party sees nothing of it, or when that is no longer known. */
  transaction?: TransactionView;
  /** Set when it may lie in the history that is pruned, up to this offset. */
  prunedUpTo?: string;
}

/** Whether the host's history after `first` reaches back to the update. */
async function reachesBackTo(
  host: Participant,
  updateId: string,
  { first, end }: { first: bigint; end: bigint },
  { signal }: Task,
): Promise<boolean> {
  const copies = await Promise.all(
    host.network.participants.map((each) =>
      readTransaction(each, { updateId }, { signal }).catch(unlessRefused),
    ),
  );
  if (copies[host.network.participants.indexOf(host)]) return true;
  const wanted = copies.find(Boolean);
  if (!wanted) return false;
  const events = eventsOf(await readableParties(host, { signal }));
  const request = {
    beginExclusive: first,
    endInclusive: end - first > MAX_SEARCHED ? first + MAX_SEARCHED : end,
    updateFormat: { includeTransactions: treesOf(events), includeReassignments: events },
  };
  for await (const { update } of host.ledger
    .service(UpdateService)
    .getUpdates(request, { signal })) {
    if (update.case !== 'transaction' && update.case !== 'reassignment') continue;
    // Record times order the updates of one synchronizer only.
    if (update.value.synchronizerId !== wanted.synchronizerId) continue;
    return microsOf(update.value.recordTime!) < microsOf(wanted.recordTime!);
  }
  return false;
}

/** What a party sees of a transaction, read from its own participant. */
export async function transactionSeenBy(
  network: Network,
  party: string,
  updateId: string,
  task: Task = {},
): Promise<SeenTransaction> {
  const host = await requireHost(network, party, task);
  const participant = host.name;
  try {
    const transaction = await readTransaction(host, { updateId }, { ...task, parties: [party] });
    return { participant, transaction: transactionView(transaction) };
  } catch (error) {
    if (!isRpcError(error, 'UPDATE_NOT_FOUND', 'PARTICIPANT_PRUNED_DATA_ACCESSED')) throw error;
  }
  // A participant answers alike for what a party never saw and for what has been pruned.
  const range = await historyRange(host, task);
  const isKnown = range.first === 0n || (await reachesBackTo(host, updateId, range, task));
  return isKnown ? { participant } : { participant, prunedUpTo: range.first.toString() };
}
