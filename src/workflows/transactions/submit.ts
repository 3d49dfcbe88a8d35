import { create, type MessageInitShape } from '@bufbuild/protobuf';
import { randomUUID } from 'node:crypto';
import { CommandService, CommandsSchema, type Commands, type Transaction } from '#proto/ledger';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Participant } from '../../core/client';
import { inputError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { outcomeOf } from '../outcomes';
import { eventsOf, readTransaction, treesOf } from '../../core/client/read-transaction';
import { traceRejection } from '../replay';

export type CommandsInit = MessageInitShape<typeof CommandsSchema>;

/** Fills in the user and a fresh command id where they are missing. */
export function completeCommands(participant: Participant, init: CommandsInit): Commands {
  const commands = create(CommandsSchema, init);
  if (commands.actAs.length === 0) {
    throw inputError('The command names no party to act as.', 'Name at least one in actAs.');
  }
  return {
    ...commands,
    userId: commands.userId || participant.userId,
    commandId: commands.commandId || randomUUID(),
  };
}

/** Submits for parties that the participant signs for, and returns the tree that they see. */
export async function submit(
  participant: Participant,
  init: CommandsInit,
  { signal, progress, withoutStack }: Task & { withoutStack?: boolean } = {},
): Promise<Transaction> {
  const freshSubmissionId = init.submissionId ? undefined : randomUUID();
  const complete = completeCommands(participant, init);
  const commands = { ...complete, submissionId: freshSubmissionId ?? complete.submissionId };
  const parties = [...commands.actAs, ...commands.readAs];
  const request = { commands, transactionFormat: treesOf(eventsOf(parties)) };
  const service = participant.ledger.service(CommandService);
  const retry = `To try again, send it with the command id ${commands.commandId}: it then cannot commit twice.`;
  progress?.(`Submitting to ${participant.name}`);
  return outcomeOf(
    { ...commands, participant, freshSubmissionId, retry },
    async () => (await service.submitAndWaitForTransaction(request, { signal })).transaction!,
    ({ updateId }) => readTransaction(participant, { updateId }, { parties, signal }),
    { signal, progress },
  ).catch((error: unknown) => {
    if (isRpcError(error) && error.errorId) error.commandId = commands.commandId;
    if (withoutStack) throw error;
    return traceRejection(error, participant, commands, { signal });
  });
}
