// How a command ended, as plain data.
import type { Command, Completion } from '#proto/ledger';
import type { CommandStatus } from '#proto/ledger-admin';
import { RpcError } from '../../core/canton/rpc-error';
import type { ErrorDescription } from '../../core/base/errors';
import { formatTimestamp } from '../../core/base/time';

export interface CompletionView {
  /** Tells one attempt from every other, also from a retry under the same command id. */
  key: string;
  commandId: string;
  submissionId: string;
  userId: string;
  /** Empty for a rejection before sequencing on Canton, which does not keep them. */
  actAs: string[];
  /** Absent for a rejection before sequencing, which the ledger does not record. */
  offset?: string;
  time?: string;
  synchronizerId?: string;
  /** Set when the command succeeded. */
  updateId?: string;
  /** Set when it was rejected. */
  error?: ErrorDescription;
  /** The contracts that the rejection names. */
  contractIds?: string[];
  /** What was asked, such as `Asset.Transfer`, where the participant remembers it. */
  summary?: string;
  /** Set for a request that was refused before it became a command. Its ids may then be empty. */
  request?: { call: string; field?: string };
}

function rejectionOf(error: RpcError): Pick<CompletionView, 'error' | 'contractIds'> {
  const { resources, nodeMessage } = error.rejection;
  const named = [nodeMessage, ...resources.map(({ name }) => name)].join(' ');
  const ids = named.match(/\b0[01][0-9a-f]{88,}\b/g);
  return { error: error.describe(), contractIds: ids ? [...new Set(ids)] : undefined };
}

export function completionView(completion: Completion): CompletionView {
  const { commandId, submissionId, userId, actAs, offset, status, synchronizerTime } = completion;
  return {
    key: `offset ${offset}`,
    commandId,
    submissionId,
    userId,
    actAs,
    offset: offset.toString(),
    time: formatTimestamp(synchronizerTime?.recordTime),
    synchronizerId: synchronizerTime?.synchronizerId || undefined,
    ...(status?.code
      ? rejectionOf(RpcError.fromStatus(status))
      : { updateId: completion.updateId }),
  };
}

function summaryOf({ command }: Command): string {
  const template = command.value?.templateId?.entityName ?? '';
  return !command.case || command.case === 'create'
    ? `create ${template}`
    : `${template}.${command.value.choice}`;
}

/** A failure from command inspection; `undefined` when the completion stream has it too. */
export function earlyRejectionView(status: CommandStatus): CompletionView | undefined {
  const { completion, started, completed, requestStatistics } = status;
  // Canton gives no offset here, but counts the envelopes of what it sent to the sequencer.
  const sequenced = requestStatistics?.envelopes || completion?.offset;
  if (!completion?.status?.code || sequenced) return undefined;
  const view = completionView(completion);
  return {
    ...view,
    key: JSON.stringify([view.userId, view.commandId, view.submissionId, formatTimestamp(started)]),
    offset: undefined,
    time: formatTimestamp(completed ?? started),
    synchronizerId: status.synchronizerId || undefined,
    summary: status.commands.map(summaryOf).join(', ') || undefined,
  };
}
