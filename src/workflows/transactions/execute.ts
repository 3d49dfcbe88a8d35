import { randomUUID } from 'node:crypto';
import { InteractiveSubmissionService } from '#proto/interactive';
import { isRpcError } from '../../core/canton/rpc-error';
import { isCancellation } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { outcomeOf } from '../outcomes';
import { hostOf, type PartyContext } from '../parties';
import { readTransaction } from '../../core/client/read-transaction';
import { allNodes, transactionView, type TransactionView } from '../trees';
import { signaturesByParty, type PreparedDocument } from '../commands';
import { inspectPrepared } from './inspect';
import { effectiveNodes } from './node-views';
import { checkSignatures } from './sign';
import { hashToSign } from './verdict';

export interface Execution {
  updateId: string;
  offset: string;
  commandId: string;
  participant: string;
  /** Absent when the executing participant hosts none of the acting parties. */
  transaction?: TransactionView;
}

/** The participant names only the witnesses that it was asked about; the signed tree has them all. */
function addWitnesses({ roots }: TransactionView, document: PreparedDocument): void {
  const committed = allNodes(roots);
  const signed = effectiveNodes(inspectPrepared(document).roots).filter(
    ({ kind }) => kind === 'create' || kind === 'exercise',
  );
  if (signed.length !== committed.length) return;
  for (const [index, node] of committed.entries()) {
    node.witnesses = signed[index].witnesses;
    delete node.seenByAtLeast;
  }
}

/**
 * Checks the signatures, sends the transaction and waits for its completion. Unless a participant
 * is named, one that hosts an acting party executes it.
 */
export async function executePrepared(
  context: PartyContext,
  document: PreparedDocument,
  where: { participant?: string } = {},
  task: Task = {},
): Promise<Execution> {
  const { signal, progress } = task;
  const { actAs = [], commandId = '' } = document.transaction.metadata?.submitterInfo ?? {};
  const checked = await checkSignatures(context, document, task);
  const participant = await hostOf(context.network, actAs, where.participant, task);

  progress?.(`Executing on ${participant.name}`);
  const { userId } = participant;
  const submissionId = randomUUID();
  const request = {
    preparedTransaction: document.transaction,
    partySignatures: { signatures: signaturesByParty(checked) },
    hashingSchemeVersion: hashToSign(document).scheme,
    submissionId,
    userId,
  };
  const service = participant.ledger.service(InteractiveSubmissionService);
  const retry = 'You can also execute it again: it cannot commit twice.';
  const { updateId, completionOffset } = await outcomeOf<{
    updateId: string;
    completionOffset: bigint;
  }>(
    { participant, userId, actAs, commandId, freshSubmissionId: submissionId, retry },
    () => service.executeSubmissionAndWait(request, { signal }),
    async (completion) => ({ updateId: completion.updateId, completionOffset: completion.offset }),
    task,
  );

  // It has committed, so a tree that cannot be read is no failure.
  const transaction = await readTransaction(
    participant,
    { updateId },
    { parties: actAs, signal },
  ).then(transactionView, (error: unknown) => {
    if (!isRpcError(error) && !isCancellation(error)) throw error;
    return undefined;
  });
  if (transaction) addWitnesses(transaction, document);
  const offset = completionOffset.toString();
  return { updateId, offset, commandId, participant: participant.name, transaction };
}
