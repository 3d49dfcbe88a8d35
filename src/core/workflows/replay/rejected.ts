// A command that was sent, as the participant's command inspection remembers it.
import { CommandInspectionService, CommandState, type CommandStatus } from '#proto/ledger-admin';
import { RpcError, type Participant } from '../../client';
import { startCommands, type Outcome } from '../../daml/engine';
import { WorkbenchError } from '../../errors';
import type { Task } from '../../task';
import { hintOf, shortId } from '../../text';
import { microsOf, MINUTE, nowMicros } from '../../time';
import { readTransaction, refuseStartOfUpdateId } from '../read-transaction';
import { readableParties } from '../readable-parties';
import { titleOf } from './commands';
import { replayCommitted } from './committed';
import { LedgerReads, unlessAbsent } from './ledger-reads';
import type { Library } from './library';
import { Runner, type Replay, type Script } from './replay';

const MAX_STATUSES = 1000;

const startOf = ({ started }: CommandStatus): bigint => (started ? microsOf(started) : nowMicros());

async function findStatus(
  participants: readonly Participant[],
  commandId: string,
  { signal }: Task,
): Promise<{ participant: Participant; status: CommandStatus }> {
  let isOff = true;
  for (const participant of participants) {
    const inspection = participant.ledger.service(CommandInspectionService);
    const request = { commandIdPrefix: commandId, limit: MAX_STATUSES };
    const response = await unlessAbsent(inspection.getCommandStatus(request, { signal }));
    isOff &&= !response;
    const [status] = (response?.commandStatus ?? [])
      .filter(({ completion }) => completion?.commandId === commandId)
      .sort((a, b) => Number(startOf(b) - startOf(a)));
    if (status) return { participant, status };
  }
  refuseStartOfUpdateId(commandId);
  const names = participants.map(({ name }) => name).join(' or ');
  throw new WorkbenchError(
    isOff
      ? `Command inspection is off on ${names}, or needs an admin user.`
      : `The command "${commandId}" is not remembered by ${names}.`,
    {
      code: 'COMMAND_NOT_FOUND',
      wayOut: `${isOff ? '' : 'A participant keeps only recent commands, and none over a restart. '}Debug it from a file of its commands, or by its update id.`,
    },
  );
}

/** Canton's status has no update id, but names the contracts that the transaction touched. */
async function updateIdOf(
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

/** On a ledger that follows the wall clock, the time at which it was sent; else the clock's own. */
async function ledgerTimeOf(status: CommandStatus, reads: LedgerReads): Promise<bigint> {
  const time = await reads.staticTime();
  const lead = time === undefined ? 0n : time - nowMicros();
  return -MINUTE < lead && lead < MINUTE ? startOf(status) : time!;
}

/** Canton keeps no acting parties with a command, but an error at the root names them. */
function partiesGiven(error: RpcError | undefined): string[] {
  const given = /NodeId\(0\).* but only (.+) were given/.exec(error?.rejection.nodeMessage ?? '');
  return given?.[1].split(',') ?? [];
}

/** Adds the parties that each root asks for, until the roots are authorized. */
async function runInferringParties(runner: Runner, script: Script): Promise<Outcome> {
  for (;;) {
    const outcome = await runner.run(script);
    if (outcome.ok || !outcome.failure.authority) return outcome;
    const { required, authorizers } = outcome.failure.authority;
    const open = outcome.roots.at(-1);
    if (open?.kind === 'exercise' && !open.result) return outcome;
    script.actAs = [...new Set([...authorizers, ...required])];
  }
}

/** Runs a command again as it ran when it was sent. One that committed is replayed instead. */
export async function replaySent(
  participants: readonly Participant[],
  commandId: string,
  library: Library,
  {
    actAs: named,
    peers = participants,
    ...task
  }: Task & { actAs?: readonly string[]; peers?: readonly Participant[] } = {},
): Promise<Replay> {
  const { participant, status } = await findStatus(participants, commandId, task);
  const { commands, completion } = status;
  const reads = new LedgerReads(participant, await readableParties(participant, task), task);
  const updateId = await updateIdOf(status, reads, task);
  if (updateId) return replayCommitted([participant], updateId, library, { ...task, peers });
  if (commands.length === 0) {
    throw new WorkbenchError(`${participant.name} did not keep what "${commandId}" asked for.`, {
      wayOut: 'It was a prepared transaction. Debug it from its file.',
    });
  }

  const error = completion?.status?.code ? RpcError.fromStatus(completion.status) : undefined;
  const known = [named ?? [], completion?.actAs ?? [], partiesGiven(error)].find(
    ({ length }) => length,
  );
  // Others were active then, whatever has become of them since.
  const wasMissing = (contractId: string): boolean =>
    error?.errorId === 'CONTRACT_NOT_FOUND' && error.rejection.nodeMessage.includes(contractId);
  const script: Script = {
    start: (options) => startCommands(commands, options),
    actAs: known ?? [],
    ledgerTime: await ledgerTimeOf(status, reads),
    effectfulRollback: await reads.allowsEffectfulRollback(),
    participant: () => Promise.resolve(participant),
    findContract: async (id) => (wasMissing(id) ? undefined : reads.inputContract(id, peers)),
    findByKey: (key, templateId) => reads.byKey(key, templateId),
  };
  const runner = new Runner(library, task);
  const outcome = await (known ? runner.run(script) : runInferringParties(runner, script));

  const notes: string[] = [];
  if (!known && script.actAs.length > 0) {
    const parties = script.actAs.map(hintOf).join(', ');
    notes.push(
      `${participant.name} does not keep who acted, so this acts as ${parties}, whom the command needs.`,
    );
  }
  const lost = outcome.ok ? undefined : outcome.failure.missing?.contractId;
  if (error && lost && !wasMissing(lost)) {
    notes.push(
      `${participant.name} rejected it with ${error.code}, but the replay ends sooner: the contract ${shortId(lost)} cannot be read. If it was disclosed, that was not kept; debug the command from a file with its "disclosedContracts".`,
    );
  } else if (error && (outcome.ok || outcome.failure.code !== error.errorId)) {
    const here = outcome.ok ? 'the code runs to its end' : `it fails with ${outcome.failure.code}`;
    notes.push(
      `${participant.name} rejected it with ${error.code}, but here ${here}. ${error.message}`,
    );
  }
  return runner.replayOf(script, { title: titleOf(status), notes, outcome }, participant);
}
