import type { Event } from '#proto/ledger';
import { fromHex } from '../../../core/base/bytes';
import type { Task } from '../../../core/base/task';
import { isOutcomeUnknown } from '../../../core/canton/lost-reply';
import { DAML_STACK_KEY, isRpcError, type RpcError } from '../../../core/canton/rpc-error';
import type { Participant } from '../../../core/client';
import { recordValue } from '../../../daml/engine/commands';
import type {
  CommittedNode,
  FailureStatus,
  Submission,
  SubmitRejection,
  Verdict,
} from '../../../daml/script';
import { submit } from '../../transactions';

function treeOf(events: readonly Event[]): CommittedNode[] {
  const roots: CommittedNode[] = [];
  const open = [{ children: roots, last: Infinity }];
  for (const { event } of events) {
    if (event.case !== 'created' && event.case !== 'exercised') continue;
    while (open.at(-1)!.last < event.value.nodeId) open.pop();
    const siblings = open.at(-1)!.children;
    const about = { contractId: event.value.contractId, templateId: event.value.templateId! };
    if (event.case === 'created') {
      siblings.push({
        kind: 'create',
        ...about,
        argument: recordValue(event.value.createArguments!),
      });
      continue;
    }
    const { interfaceId, choice, choiceArgument, exerciseResult: result } = event.value;
    const children: CommittedNode[] = [];
    siblings.push({
      kind: 'exercise',
      ...about,
      interfaceId,
      choice,
      argument: choiceArgument!,
      result,
      children,
    });
    open.push({ children, last: event.value.lastDescendantNodeId });
  }
  return roots;
}

/** What a participant adds to the model's own metadata. */
const ADDED = [
  'commands',
  'definite_answer',
  'tid',
  'category',
  'participant',
  'error_id',
  'exercise_trace',
  DAML_STACK_KEY,
];

function statusOf({ rejection: { metadata, nodeMessage } }: RpcError): FailureStatus | undefined {
  // The model's message is sent nowhere but at the end of the node's.
  const [, message] = /\(error category \d+\): ([^]*)$/.exec(nodeMessage) ?? [];
  if (message === undefined || !metadata.error_id) return undefined;
  const meta = Object.fromEntries(Object.entries(metadata).filter(([key]) => !ADDED.includes(key)));
  return { errorId: metadata.error_id, category: Number(metadata.category), message, meta };
}

const rejectionOf = (error: RpcError): SubmitRejection => ({
  code: error.errorId!,
  message: error.rejection.nodeMessage,
  resources: error.rejection.resources.map(({ type, name }) => [type, name]),
  status: statusOf(error),
  damlStack: error.damlStack,
});

/** A call that did not get through is no rejection, or `submitMustFail` would pass on it. */
const isRejection = (error: unknown): error is RpcError =>
  isRpcError(error) &&
  !!error.errorId &&
  !isOutcomeUnknown(error) &&
  !['UNAUTHENTICATED', 'PERMISSION_DENIED', 'UNAVAILABLE'].includes(error.status);

export async function submitOn(
  participant: Participant,
  submission: Submission,
  { signal }: Task,
): Promise<Verdict> {
  const { actAs, readAs, commands, disclosures, packagePreference, expects } = submission;
  const request = {
    actAs: [...actAs],
    readAs: [...readAs],
    commands: [...commands],
    packageIdSelectionPreference: [...packagePreference],
    disclosedContracts: disclosures.map(({ templateId, contractId, blob }) => ({
      templateId,
      contractId,
      createdEventBlob: fromHex(blob, 'The disclosure'),
    })),
  };
  try {
    const { events } = await submit(participant, request, {
      signal,
      withoutStack: expects !== 'success',
    });
    return { ok: true, roots: treeOf(events) };
  } catch (error) {
    if (!isRejection(error)) throw error;
    return { ok: false, rejection: rejectionOf(error) };
  }
}
