import { InteractiveSubmissionService } from '#proto/interactive';
import { EventQueryService } from '#proto/ledger';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Participant } from '../../core/client';
import type { HashingScheme } from '../../core/crypto';
import type { Task } from '../../core/base/task';
import { toTimestamp } from '../../core/base/time';
import {
  refuseBothMinimumTimes,
  fromResponse,
  type PreparedDocument,
  type PrepareOptions,
} from '../commands';
import { eventsOf } from '../../core/client/read-transaction';
import { traceRejection } from '../replay';
import { completeCommands, type CommandsInit } from './submit';

/** V3 covers contract keys and the latest record time; protocol version 34 has only V2. */
function schemeAskedFor(error: unknown): HashingScheme | undefined {
  if (!isRpcError(error)) return undefined;
  const { nodeMessage } = error.rejection;
  if (/hashing scheme V4 or higher/i.test(nodeMessage)) return 4;
  return /hashing.scheme.*(not supported|unsupported)/is.test(nodeMessage) ? 2 : undefined;
}

/** Has the participant run the commands without committing them. */
export async function prepareTransaction(
  participant: Participant,
  init: CommandsInit,
  { signal, progress, scheme, maxRecordTime }: PrepareOptions = {},
): Promise<PreparedDocument> {
  const complete = completeCommands(participant, init);
  refuseBothMinimumTimes(complete);
  const { $typeName: _type, ...commands } = complete;
  const { minLedgerTimeAbs: abs, minLedgerTimeRel: rel } = commands;
  const prepare = async (hashingSchemeVersion: HashingScheme): Promise<PreparedDocument> => {
    const response = await participant.ledger
      .service(InteractiveSubmissionService)
      .prepareSubmission(
        {
          ...commands,
          minLedgerTime: abs
            ? { time: { case: 'minLedgerTimeAbs', value: abs } }
            : rel && { time: { case: 'minLedgerTimeRel', value: rel } },
          maxRecordTime: maxRecordTime === undefined ? undefined : toTimestamp(maxRecordTime),
          hashingSchemeVersion,
        },
        { signal },
      );
    return fromResponse(response, `prepared by ${participant.name}`);
  };
  progress?.(`Preparing on ${participant.name}`);
  return prepare(scheme ?? 3).catch((error: unknown) => {
    const other = scheme ? undefined : schemeAskedFor(error);
    if (!other) return traceRejection(error, participant, complete, { signal });
    return prepare(other);
  });
}

/** The input contracts that the acting parties have seen archived since it was prepared. */
export async function staleInputs(
  participant: Participant,
  { transaction: { metadata } }: PreparedDocument,
  { signal }: Task = {},
): Promise<string[]> {
  const eventFormat = eventsOf(metadata?.submitterInfo?.actAs);
  const stale: string[] = [];
  for (const { contract } of metadata?.inputContracts ?? []) {
    const contractId = contract.value?.contractId ?? '';
    const events = await participant.ledger
      .service(EventQueryService)
      .getEventsByContractId({ contractId, eventFormat }, { signal })
      .catch((error: unknown) => {
        // A disclosed contract is not theirs to look up.
        if (isRpcError(error, 'NOT_FOUND')) return undefined;
        throw error;
      });
    if (events?.archived) stale.push(contractId);
  }
  return stale;
}
