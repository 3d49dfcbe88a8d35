import { randomUUID } from 'node:crypto';
import { InteractiveSubmissionService } from '#proto/interactive';
import { isRpcError } from '../../client';
import { WorkbenchError } from '../../errors';
import type { Task } from '../../task';
import { hostOf } from '../parties/hosts';
import type { PartyContext } from '../parties/party-keys';
import { readTransaction } from '../read-transaction';
import { transactionView, type TransactionView } from '../transaction-view';
import { signaturesByParty, type PreparedDocument } from './document';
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
  const { updateId, completionOffset } = await participant.ledger
    .service(InteractiveSubmissionService)
    .executeSubmissionAndWait(
      {
        preparedTransaction: document.transaction,
        partySignatures: { signatures: signaturesByParty(checked) },
        hashingSchemeVersion: hashToSign(document).scheme,
        submissionId: randomUUID(),
        userId: participant.userId,
      },
      { signal },
    )
    .catch((error: unknown) => {
      if (!isRpcError(error, 'DEADLINE_EXCEEDED')) throw error;
      throw new WorkbenchError(
        `The outcome of command ${commandId} is unknown: no answer came in time.`,
        {
          code: 'OUTCOME_UNKNOWN',
          wayOut: 'Look for its completion, or execute it again: it cannot commit twice.',
          cause: error,
        },
      );
    });

  // It has committed, so a tree that cannot be read is no failure.
  const transaction = await readTransaction(
    participant,
    { updateId },
    { parties: actAs, signal },
  ).then(transactionView, (error: unknown) => {
    if (!isRpcError(error)) throw error;
    return undefined;
  });
  const offset = completionOffset.toString();
  return { updateId, offset, commandId, participant: participant.name, transaction };
}
