import type { Commands } from '#proto/ledger';
import type { Participant } from '../../core/client';
import { decodeContractBlob } from '../../daml/engine/runtime/contract-blob';
import { contractFromEvent, startCommands, type Contract } from '../../daml/engine';
import { inputError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { shortId } from '../../core/canton/ids';
import { microsOf, nowMicros } from '../../core/base/time';
import { refuseBothMinimumTimes } from '../commands';
import { LedgerReads } from './ledger-reads';
import type { Library } from './library';
import { Runner, type Replay, type RunPlan } from './replay';

export function titleOf({ commands }: Pick<Commands, 'commands'>): string {
  const [{ command }] = commands;
  const template = command.value?.templateId?.entityName ?? '';
  const first =
    !command.case || command.case === 'create'
      ? `create ${template}`
      : `${template}.${command.value.choice}`;
  return commands.length > 1 ? `${first} and ${commands.length - 1} more` : first;
}

function ledgerTimeOf({ minLedgerTimeAbs, minLedgerTimeRel }: Commands, now: bigint): bigint {
  const least = minLedgerTimeAbs
    ? microsOf(minLedgerTimeAbs)
    : now + (minLedgerTimeRel ? microsOf(minLedgerTimeRel) : 0n);
  return least > now ? least : now;
}

/** What would happen if the commands were sent now. Nothing is sent. */
export async function replayCommands(
  participant: Participant,
  commands: Commands,
  library: Library,
  task: Task = {},
): Promise<Replay> {
  if (commands.commands.length === 0 || commands.actAs.length === 0) {
    throw inputError(
      'There is no command, or no party to act as.',
      'Give at least one in "commands" and one in "actAs".',
    );
  }
  refuseBothMinimumTimes(commands);
  const reads = new LedgerReads(participant, [...commands.actAs, ...commands.readAs], task);
  const notes: string[] = [];
  const findContract = async (contractId: string): Promise<Contract | undefined> => {
    const life = await reads.lifeOf(contractId);
    const [created, archived] = [life?.created?.createdEvent, life?.archived?.archivedEvent];
    if (created && !archived) return contractFromEvent(created);
    const why = archived
      ? `was archived at offset ${archived.offset}`
      : `is not known to the acting and reading parties on ${participant.name}`;
    notes.push(`The contract ${shortId(contractId)} ${why}.`);
    return undefined;
  };

  const [staticTime, effectfulRollback] = await Promise.all([
    reads.staticTime(),
    reads.allowsEffectfulRollback(),
  ]);
  const preferred = new Map<string, string>();
  for (const packageId of commands.packageIdSelectionPreference) {
    await library.load(participant, packageId, task);
    preferred.set(library.packages.get(packageId)!.name, packageId);
  }
  const plan: RunPlan = {
    start: (options) => startCommands(commands.commands, options),
    actAs: commands.actAs,
    ledgerTime: ledgerTimeOf(commands, staticTime ?? nowMicros()),
    effectfulRollback,
    preferred,
    disclosed: commands.disclosedContracts.map((each) => decodeContractBlob(each.createdEventBlob)),
    participant: () => Promise.resolve(participant),
    findContract,
    findByKey: (key, templateId) => reads.byKey(key, templateId),
  };
  const runner = new Runner(library, task);
  const outcome = await runner.run(plan);
  return runner.replayOf(plan, { title: titleOf(commands), notes, outcome }, participant);
}
