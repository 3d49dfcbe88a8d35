// A command that was sent, as the participant's command inspection remembers it.
import { CommandInspectionService, CommandState, type CommandStatus } from '#proto/ledger-admin';
import type { Participant } from '../../core/client';
import { WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { microsOf, nowMicros } from '../../core/base/time';
import { readTransaction, refuseStartOfUpdateId } from '../../core/client/read-transaction';
import { unlessAbsent, type LedgerReads } from './ledger-reads';

const MAX_STATUSES = 1000;

/** A retry has the same command id, and a submission id of its own. */
export interface SentId {
  commandId: string;
  submissionId?: string;
}

export interface SentCommand {
  participant: Participant;
  status: CommandStatus;
  /** The other submissions that fit, newest first. */
  earlier: CommandStatus[];
}

export const startOf = ({ started }: CommandStatus): bigint =>
  started ? microsOf(started) : nowMicros();

/** The latest submission that fits, on the first participant that has one. */
export async function findSent(
  participants: readonly Participant[],
  { commandId, submissionId }: SentId,
  { signal }: Task,
): Promise<SentCommand> {
  let isOff = true;
  for (const participant of participants) {
    const inspection = participant.ledger.service(CommandInspectionService);
    const request = { commandIdPrefix: commandId, limit: MAX_STATUSES };
    const response = await unlessAbsent(inspection.getCommandStatus(request, { signal }));
    isOff &&= !response;
    const [status, ...earlier] = (response?.commandStatus ?? [])
      .filter(({ completion }) => completion?.commandId === commandId)
      .filter(({ completion }) => !submissionId || completion?.submissionId === submissionId)
      .sort((a, b) => Number(startOf(b) - startOf(a)));
    if (status) return { participant, status, earlier };
  }
  refuseStartOfUpdateId(commandId);
  const names = participants.map(({ name }) => name).join(' or ');
  const subject = submissionId ? `submission "${submissionId}" of the command` : 'command';
  throw new WorkbenchError(
    isOff
      ? `Command inspection is off on ${names}, or needs an admin user.`
      : `The ${subject} "${commandId}" is not remembered by ${names}.`,
    {
      code: 'COMMAND_NOT_FOUND',
      wayOut: `${isOff ? '' : 'A participant keeps only recent commands, and none over a restart. '}Debug it from a file of its commands, or by its update id.`,
    },
  );
}

/** Says that a command was sent more than once, and how to reach the rejection before this one. */
export function retryNotes({ status, earlier }: SentCommand): string[] {
  if (earlier.length === 0) return [];
  const own = status.completion?.submissionId;
  const rejected = earlier.find(
    ({ state, completion }) => state === CommandState.FAILED && completion?.submissionId !== own,
  )?.completion?.submissionId;
  const other = rejected ? ` An earlier one was rejected; its submission id is ${rejected}.` : '';
  return [`This command id was sent ${earlier.length + 1} times, and this is the latest.${other}`];
}

/** Canton's status has no update id, but names the contracts that the transaction touched. */
export async function updateIdOf(
  status: CommandStatus,
  reads: LedgerReads,
  task: Task,
): Promise<string | undefined> {
  const { completion, updates, state } = status;
  if (completion?.updateId || state !== CommandState.SUCCEEDED) return completion?.updateId;
  for (const [change, contracts] of [
    ['created', updates?.created],
    ['archived', updates?.archived],
  ] as const) {
    for (const { contractId } of contracts ?? []) {
      const life = await reads.lifeOf(contractId);
      const event =
        change === 'created' ? life?.created?.createdEvent : life?.archived?.archivedEvent;
      if (event)
        return (await readTransaction(reads.participant, { offset: event.offset }, task)).updateId;
    }
  }
  return undefined;
}
