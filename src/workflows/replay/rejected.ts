// Runs a rejected command again: exactly on the embedded ledger, and as nearly as Canton allows.
import type { CommandStatus } from '#proto/ledger-admin';
import { RejectionService, type RunInputs } from '#proto/workbench';
import { RpcError } from '../../core/canton/rpc-error';
import type { Participant } from '../../core/client';
import { decodeContractBlob } from '../../daml/engine/runtime/contract-blob';
import { startCommands, type Contract, type Outcome } from '../../daml/engine';
import { WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { hintOf, shortId } from '../../core/canton/ids';
import { listed } from '../../core/base/words';
import { formatInstant, microsOf, MINUTE, nowMicros } from '../../core/base/time';
import { readableParties } from '../../core/client/readable-parties';
import { titleOf } from './commands';
import { replayCommitted } from './committed';
import { LedgerReads, unlessAbsent } from './ledger-reads';
import type { Library } from './library';
import { Runner, type Replay, type RunPlan } from './replay';
import { findSent, retryNotes, startOf, updateIdOf, type SentId } from './sent-command';

/** What a run is given, beside its commands and its acting parties. */
type Inputs = Omit<RunPlan, 'start' | 'actAs' | 'participant'>;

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
async function runInferringParties(runner: Runner, plan: RunPlan): Promise<Outcome> {
  for (;;) {
    const outcome = await runner.run(plan);
    if (outcome.ok || !outcome.failure.authority) return outcome;
    const { required, authorizers } = outcome.failure.authority;
    const open = outcome.roots.at(-1);
    if (open?.kind === 'exercise' && !open.result) return outcome;
    plan.actAs = [...new Set([...authorizers, ...required])];
  }
}

/** Only the embedded ledger keeps them. */
function keptInputs(
  participant: Participant,
  { completion }: CommandStatus,
  { signal }: Task,
): Promise<RunInputs | undefined> {
  const request = { commandId: completion?.commandId, submissionId: completion?.submissionId };
  return unlessAbsent(
    participant.ledger.service(RejectionService).getRunInputs(request, { signal }),
  );
}

function exactInputs(kept: RunInputs): Inputs {
  const contracts = new Map<string, Contract>(
    kept.contracts.map(decodeContractBlob).map((contract) => [contract.contractId, contract]),
  );
  const holders = new Map(kept.keys.map(({ hash, contractIds }) => [hash, contractIds]));
  return {
    ledgerTime: microsOf(kept.ledgerTime!),
    preferred: new Map(kept.packages.map(({ packageName, packageId }) => [packageName, packageId])),
    disclosed: kept.disclosedContracts.map(decodeContractBlob),
    findContract: (id) => Promise.resolve(contracts.get(id)),
    findByKey: ({ hash }) =>
      Promise.resolve((holders.get(hash) ?? []).map((id) => contracts.get(id)!)),
  };
}

const wasMissing = (error: RpcError | undefined, contractId: string): boolean =>
  error?.errorId === 'CONTRACT_NOT_FOUND' &&
  error.rejection.resources.some(({ name }) => name === contractId);

async function presentInputs(
  status: CommandStatus,
  error: RpcError | undefined,
  reads: LedgerReads,
  peers: readonly Participant[],
): Promise<Inputs> {
  return {
    ledgerTime: await ledgerTimeOf(status, reads),
    effectfulRollback: await reads.allowsEffectfulRollback(),
    // The others were active then, whatever has become of them since.
    findContract: async (id) =>
      wasMissing(error, id) ? undefined : reads.inputContract(id, peers),
    findByKey: (key, templateId) => reads.byKey(key, templateId),
  };
}

/** Names what this run took from the ledger of today. */
function inexactNote(runner: Runner, { ledgerTime }: RunPlan): string {
  const versions = runner.chosenPackages.map((pkg) => `${pkg.name} ${pkg.version}`);
  const guesses = [
    `an estimated ledger time (${formatInstant(ledgerTime)})`,
    ...(versions.length > 0
      ? [`the newest package versions vetted now (${versions.join(', ')})`]
      : []),
    ...(runner.hasReadKeys ? ['the contracts that hold its keys now'] : []),
  ];
  return `This run may differ from the one that was sent, because it uses ${listed(guesses)}.`;
}

function otherEnding(
  participant: string,
  error: RpcError,
  outcome: Outcome,
  isExact: boolean,
): string[] {
  const lost = outcome.ok || isExact ? undefined : outcome.failure.missing?.contractId;
  if (lost && !wasMissing(error, lost)) {
    return [
      `${participant} rejected it with ${error.code}, but the replay ends sooner: the contract ${shortId(lost)} cannot be read. If it was disclosed, that was not kept; debug the command from a file with its "disclosedContracts".`,
    ];
  }
  if (!outcome.ok && outcome.failure.code === error.errorId) return [];
  const here = outcome.ok ? 'the code runs to its end' : `it fails with ${outcome.failure.code}`;
  return [`${participant} rejected it with ${error.code}, but here ${here}. ${error.message}`];
}

/** Runs a command again as it ran when it was sent. One that committed is replayed instead. */
export async function replaySent(
  participants: readonly Participant[],
  id: SentId,
  library: Library,
  {
    actAs: named,
    peers = participants,
    ...task
  }: Task & { actAs?: readonly string[]; peers?: readonly Participant[] } = {},
): Promise<Replay> {
  const sent = await findSent(participants, id, task);
  const { participant, status } = sent;
  const { commands, completion } = status;
  const notes = retryNotes(sent);
  const reads = new LedgerReads(participant, await readableParties(participant, task), task);
  const updateId = await updateIdOf(status, reads, task);
  if (updateId) {
    const replay = await replayCommitted([participant], updateId, library, { ...task, peers });
    return { ...replay, notes: [...notes, ...replay.notes] };
  }
  if (commands.length === 0) {
    throw new WorkbenchError(`${participant.name} did not keep what "${id.commandId}" asked for.`, {
      wayOut: 'It was a prepared transaction. Debug it from its file.',
    });
  }

  const error = completion?.status?.code ? RpcError.fromStatus(completion.status) : undefined;
  const known = [named ?? [], completion?.actAs ?? [], partiesGiven(error)].find(
    ({ length }) => length,
  );
  // As other parties, the code may go further than it did, and read what was not kept.
  const kept = named ? undefined : await keptInputs(participant, status, task);
  const plan: RunPlan = {
    ...(kept ? exactInputs(kept) : await presentInputs(status, error, reads, peers)),
    start: (options) => startCommands(commands, options),
    actAs: known ?? [],
    participant: () => Promise.resolve(participant),
  };
  const runner = new Runner(library, task);
  const outcome = await (known ? runner.run(plan) : runInferringParties(runner, plan));

  if (error) notes.push(...otherEnding(participant.name, error, outcome, kept !== undefined));
  if (!known && plan.actAs.length > 0) {
    const parties = plan.actAs.map(hintOf).join(', ');
    notes.push(
      `${participant.name} does not keep who acted, so this acts as ${parties}, whom the command needs.`,
    );
  }
  if (!kept) notes.push(inexactNote(runner, plan));
  return runner.replayOf(plan, { title: titleOf(status), notes, outcome }, participant);
}
