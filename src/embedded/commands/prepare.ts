import { create } from '@bufbuild/protobuf';
import { randomBytes, randomUUID } from 'node:crypto';
import * as api from '#proto/interactive';
import { hashingPrepared } from '../../core/crypto/prepared-hash';
import { WorkbenchError } from '../../core/base/errors';
import { inTurns, Turn } from '../../core/base/turns';
import { microsOf, toTimestamp } from '../../core/base/time';
import { invalid, wrongState, type LedgerError } from '../base/errors';
import type { Call } from '../api/service';
import { physicalId } from '../node/ledger';
import type { Participant } from '../node/participant';
import { blobOf, engineForm } from '../state/contracts';
import { interpret, type CommandRequest } from './interpret';
import { createOf, preparedForm } from './prepared-form';
import { submitterOf } from './submit';

const { V2, V3 } = api.HashingSchemeVersion;

/** `refuse` words the failure for the call that asked. */
export async function hashOf(
  prepared: api.PreparedTransaction,
  scheme: api.HashingSchemeVersion,
  refuse: (reason: string) => LedgerError,
  turn: Turn,
): Promise<Uint8Array> {
  if (scheme !== V2 && scheme !== V3) {
    throw refuse(
      `Hashing scheme version ${scheme} is not supported on protocol version 35. Use V2 or V3.`,
    );
  }
  try {
    return await inTurns(hashingPrepared(prepared, scheme), turn);
  } catch (error) {
    throw error instanceof WorkbenchError ? refuse(error.message) : error;
  }
}

export const minimumTimes = (
  given?: api.MinLedgerTime,
): Pick<CommandRequest, 'minLedgerTimeAbs' | 'minLedgerTimeRel'> =>
  given?.time.case ? { [given.time.case]: given.time.value } : {};

const cannotPrepare = (reason: string): LedgerError =>
  invalid(
    'FAILED_TO_PREPARE_TRANSACTION',
    `The participant failed to prepare the transaction: ${reason}`,
  );

export async function prepare(
  node: Participant,
  request: api.PrepareSubmissionRequest,
  call: Call,
): Promise<api.PrepareSubmissionResponse> {
  const { actAs, commandId } = submitterOf({ ...request, submissionId: '' }, call);
  if (request.commands.length > 1)
    throw cannotPrepare('Preparing multiple commands is currently not supported');
  const now = node.ledger.now();
  const commands = { ...request, ...minimumTimes(request.minLedgerTime) };
  const { transaction, synchronizer, inputs, elsewhere } = await interpret(
    node,
    commands,
    call,
    true,
  );
  if (elsewhere.length > 0) {
    throw wrongState(
      'NO_SYNCHRONIZER_FOR_SUBMISSION',
      `An external party's inputs are not reassigned for it. Reassign to ${synchronizer.id} first: ${elsewhere.map(([id]) => id).join(', ')}`,
    );
  }
  const turn = new Turn(call);
  // Canton sorts these and the parties, and the wallet SDK hashes them in the order that they come in.
  const sortedInputs = [...inputs.keys()].sort().map((id) => inputs.get(id)!);
  const preparedTransaction = create(api.PreparedTransactionSchema, {
    transaction: await inTurns(
      preparedForm(transaction, () => randomBytes(32)),
      turn,
    ),
    metadata: {
      submitterInfo: { actAs: actAs.toSorted(), commandId },
      synchronizerId: physicalId(synchronizer.id),
      transactionUuid: randomUUID(),
      preparationTime: now,
      inputContracts: sortedInputs.map((contract) => ({
        contract: { case: 'v1' as const, value: createOf(engineForm(contract)) },
        createdAt: contract.createdAt,
        eventBlob: blobOf(contract),
      })),
      minLedgerEffectiveTime: transaction.timeBounds.min,
      maxLedgerEffectiveTime: transaction.timeBounds.max,
      maxRecordTime: request.maxRecordTime && microsOf(request.maxRecordTime),
    },
  });
  const hashingSchemeVersion = request.hashingSchemeVersion || V2;
  return create(api.PrepareSubmissionResponseSchema, {
    preparedTransaction,
    preparedTransactionHash: await hashOf(
      preparedTransaction,
      hashingSchemeVersion,
      cannotPrepare,
      turn,
    ),
    hashingSchemeVersion,
    hashingDetails: request.verboseHashing
      ? 'The embedded ledger gives no hashing details.'
      : undefined,
    costEstimation: request.estimateTrafficCost?.disabled
      ? undefined
      : { estimationTimestamp: toTimestamp(now) },
  });
}
