// Requests that were refused before they became commands. Only the embedded ledger lists them.
import { RejectionService, type RefusedRequest } from '#proto/workbench';
import { formatTimestamp } from '../../core/base/time';
import { isRpcError, RpcError } from '../../core/canton/rpc-error';
import type { Participant } from '../../core/client';
import type { CompletionView } from './completion-view';

function viewOf(refused: RefusedRequest): CompletionView {
  const { id, commandId, userId, actAs, time, status, traceId, call, field } = refused;
  return {
    key: `request ${id}`,
    commandId,
    submissionId: '',
    userId,
    actAs,
    time: formatTimestamp(time),
    error: { ...RpcError.fromStatus(status!).describe(), traceId },
    request: { call, field: field || undefined },
  };
}

/** The reader gives them oldest first, and stops asking a participant that does not tell. */
export function refusedRequestsReader(
  participant: Participant,
  signal: AbortSignal,
): () => Promise<CompletionView[]> {
  const service = participant.ledger.service(RejectionService);
  let tells = true;
  return async () => {
    try {
      return tells ? (await service.listRefusedRequests({}, { signal })).requests.map(viewOf) : [];
    } catch (error) {
      if (!isRpcError(error, 'UNIMPLEMENTED', 'PERMISSION_DENIED')) throw error;
      tells = false;
      return [];
    }
  };
}
