import type { MessageInitShape } from '@bufbuild/protobuf';
import type { CompletionSchema, TraceContextSchema } from '#proto/ledger';
import { toTimestamp } from '../../core/base/time';
import type { Entry } from '../state/model';
import type { Completion } from '../state/updates';

export const traceContextOf = (
  traceId?: string,
): MessageInitShape<typeof TraceContextSchema> | undefined =>
  traceId ? { traceparent: `00-${traceId}-${traceId.slice(16)}-03` } : undefined;

export function completionOf(
  { offset, update }: Entry,
  completion: Completion,
  actAs: string[],
): MessageInitShape<typeof CompletionSchema> {
  const {
    commandId,
    userId,
    submissionId,
    synchronizerId,
    deduplicationOffset: value,
  } = completion;
  return {
    commandId,
    userId,
    submissionId,
    actAs,
    offset,
    status: completion.rejection ?? {},
    updateId: update?.id,
    deduplicationPeriod: value === undefined ? undefined : { case: 'deduplicationOffset', value },
    traceContext: traceContextOf(completion.traceId),
    synchronizerTime: { synchronizerId, recordTime: toTimestamp(completion.recordTime) },
  };
}
