import * as api from '#proto/ledger';
import { CommandInspectionService } from '#proto/ledger-admin';
import { RejectionService } from '#proto/workbench';
import { inTurns } from '../../core/base/turns';
import { reassignmentOf as reassignmentRequestOf, sequencedOn } from '../commands/reassign';
import {
  submit,
  submitCommands,
  submitterOf,
  userOf,
  type Draft,
  type Submitted,
} from '../commands/submit';
import { invalidField, missing, missingField } from '../base/errors';
import { completionOf } from '../node/completions';
import { EventFilter } from '../events/filter';
import {
  checkNotAfterEnd,
  checkNotPruned,
  checkpointOf,
  follow,
  type Reader,
} from '../events/follow';
import { defaultFormat, reassignmentOf, transactionFilter, transactionOf } from '../events/updates';
import { implement, type Call, type Service } from '../api/service';
import type { Participant } from '../node/participant';
import type { Completion } from '../state/updates';
import * as validate from '../base/validate';
import type { MessageInitShape } from '@bufbuild/protobuf';

type CompletionResponse = MessageInitShape<typeof api.CompletionStreamResponseSchema>;

function submitReassignment<Wait extends boolean>(
  node: Participant,
  given: api.ReassignmentCommands | undefined,
  call: Call,
  wait: Wait,
): Promise<Submitted<Wait>> {
  userOf(given?.userId ?? '', call);
  const commands = validate.required(given, 'reassignment_commands');
  if (!commands.commandId) throw invalidField('command_id', 'Daml-LF Ledger String is empty');
  const actAs = [validate.party(commands.submitter, 'submitter')];
  const work = (): Draft => {
    const request = reassignmentRequestOf(node, commands);
    const workflowId = validate.ledgerString(commands.workflowId);
    return { synchronizerId: sequencedOn(request), request, workflowId };
  };
  return submit(node, submitterOf({ ...commands, actAs }, call), [], work, call, wait);
}

/** With no user, those of all users; with no parties, those of all parties. */
function completions(
  node: Participant,
  { parties: given, beginExclusive }: Omit<api.GetCompletionsRequest, '$typeName'>,
  userId: string | undefined,
  call: Call,
): AsyncIterable<CompletionResponse> {
  const parties = validate.parties(given);
  const after = validate.offset(beginExclusive, 'begin_exclusive');
  checkNotAfterEnd(node.state, 'Begin', after);
  checkNotPruned(node.state, `Command completions request from ${after + 1n}`, after);
  const wanted = new Set(parties);
  const isWanted = (party: string): boolean => wanted.size === 0 || wanted.has(party);
  const isSeen = (completion: Completion | undefined): completion is Completion =>
    !!completion && (!userId || completion.userId === userId) && completion.actAs.some(isWanted);
  const reader: Reader<CompletionResponse> = {
    concerns: ({ entry }) => isSeen(entry.completion),
    // Canton's checkpoints are over a minute apart, so scripts read a short stream as one completion.
    itemsAreCheckpoints: true,
    // eslint-disable-next-line require-yield -- A completion is small.
    *read(entry) {
      const { completion } = entry;
      if (!isSeen(completion)) return undefined;
      const value = completionOf(entry, completion, completion.actAs.filter(isWanted));
      return { completionResponse: { case: 'completion', value } };
    },
  };
  const checkpoint = (offset: bigint): CompletionResponse => ({
    completionResponse: { case: 'offsetCheckpoint', value: checkpointOf(node, offset) },
  });
  return follow(node, 'Command completions', { after }, reader, checkpoint, call.signal);
}

export const commandServices = (node: Participant): Service[] => [
  implement(api.CommandService, {
    async submitAndWait({ commands }, call) {
      const { update, offset } = await submitCommands(node, commands, call, true);
      return { updateId: update!.id, completionOffset: offset };
    },
    async submitAndWaitForTransaction({ commands, transactionFormat }, call) {
      userOf(commands?.userId ?? '', call);
      const { actAs, readAs } = validate.required(commands, 'commands');
      if (actAs.length === 0) throw missingField('party or act_as');
      const format =
        transactionFormat ?? defaultFormat([...actAs, ...readAs], api.TransactionShape.ACS_DELTA);
      const filter = transactionFilter(node, format);
      const entry = await submitCommands(node, commands, call, true);
      return { transaction: await inTurns(transactionOf(filter, entry)) };
    },
    async submitAndWaitForReassignment({ reassignmentCommands, eventFormat }, call) {
      const filter = eventFormat && new EventFilter(node, eventFormat);
      const entry = await submitReassignment(node, reassignmentCommands, call, true);
      return { reassignment: reassignmentOf(filter, entry) };
    },
  }),

  implement(api.CommandSubmissionService, {
    submit: async ({ commands }, call) => (await submitCommands(node, commands, call, false)) ?? {},
    submitReassignment: async ({ reassignmentCommands }, call) =>
      (await submitReassignment(node, reassignmentCommands, call, false)) ?? {},
  }),

  implement(api.CommandCompletionService, {
    completionStream(request, call) {
      const userId = userOf(request.userId, call);
      if (request.parties.length === 0) throw missingField('parties');
      return completions(node, request, userId, call);
    },
    getCompletions: (request, call) => completions(node, request, undefined, call),
  }),

  implement(CommandInspectionService, {
    getCommandStatus: ({ commandIdPrefix, state, limit }) => ({
      commandStatus: node.tracker.find(commandIdPrefix, state, limit),
    }),
  }),

  implement(RejectionService, {
    listRefusedRequests: () => ({ requests: node.refused.all }),
    getRunInputs({ commandId, submissionId }) {
      const inputs = node.tracker.runInputsOf(commandId, submissionId);
      if (inputs) return inputs.toMessage();
      throw missing('RUN_NOT_FOUND', 'No run of that submission is remembered.');
    },
  }),
];
