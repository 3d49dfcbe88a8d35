import { existsSync } from 'node:fs';
import { inputError } from '../../core/base/errors';
import { readJsonInput } from '../../core/base/files';
import { parseJson, toJsonText } from '../../core/base/json';
import type { Task } from '../../core/base/task';
import { contractIdParts } from '../../core/canton/ids';
import type { Network, Participant } from '../../core/client';
import { skeletonOf } from '../../daml/values/skeleton';
import { completeContractIds, partyNames } from '../../workflows/commands';
import {
  contractLife,
  findDisclosure,
  readDisclosures,
  resolveContractIds,
  type Disclosed,
} from '../../workflows/contracts';
import { composeCommand, describeForm, type CommandInput } from '../../workflows/packages';
import { hostOf, requireHost, resolveParty } from '../../workflows/parties';
import { submit } from '../../workflows/transactions';
import { transactionView } from '../../workflows/trees';
import type { Action, Invocation, Outcome } from '../shared/action';
import { withNetwork, withParticipant } from '../shared/open-network';
import { note } from '../shared/output';
import type { OptionsOf } from '../shared/program';
import { transactionText } from '../trees/text';
import type * as commands from './commands';

/** Who sends a command, and what it may use. */
interface Sender {
  participant: Participant;
  actAs: string[];
  readAs: string[];
  disclosed: Disclosed[];
}

const argumentFrom = async (text = '{}'): Promise<unknown> =>
  text.startsWith('@') ? readJsonInput(text.slice(1)) : parseJson(text, 'The argument');

async function disclosuresFrom(
  network: Network,
  given: string[],
  task: Task,
): Promise<Disclosed[]> {
  const all = await Promise.all(
    given.map(async (text) =>
      contractIdParts(text) && !existsSync(text)
        ? findDisclosure(network, text, task)
        : readDisclosures(await readJsonInput(text), text),
    ),
  );
  return [...new Map(all.flat().map((each) => [each.contractId, each])).values()];
}

async function senderOf(
  network: Network,
  { options, signal }: Invocation<OptionsOf<typeof commands.exercise>>,
): Promise<Sender> {
  const task = { signal };
  const resolve = async (names: string[] = []): Promise<string[]> => [
    ...new Set(await Promise.all(names.map((name) => resolveParty(network, name, task)))),
  ];
  const [actAs, readAs] = await Promise.all([resolve(options.as), resolve(options.readAs)]);
  const { name: preferred } = await hostOf(network, actAs, options.participant, task);
  const participant = await requireHost(network, actAs[0], { ...task, preferred });
  const disclosed = await disclosuresFrom(network, options.disclose ?? [], task);
  return { participant, actAs, readAs, disclosed };
}

const idsOf = (disclosed: Disclosed[]): string[] => disclosed.map(({ contractId }) => contractId);

async function send(sender: Sender, input: CommandInput, task: Task): Promise<Outcome> {
  const { participant, actAs, readAs, disclosed } = sender;
  const partyOf = await partyNames(participant, task);
  const command = await composeCommand(participant, input, { ...task, partyOf, shortIds: true });
  await completeContractIds(participant, [command], {
    signal: task.signal,
    disclosedIds: idsOf(disclosed),
  });
  const disclosedContracts = disclosed.map(({ entry }) => entry);
  const json = transactionView(
    await submit(participant, { actAs, readAs, disclosedContracts, commands: [command] }, task),
  );
  return { json, text: transactionText(json) };
}

/** Any one of the parties may be the one that sees it. */
async function templateOf(sender: Sender, contractId: string, task: Task): Promise<string> {
  const { participant, actAs, readAs, disclosed } = sender;
  const given = disclosed.find((each) => each.contractId === contractId);
  if (given) return given.template;
  const lives = [...actAs, ...readAs].map((viewAs) =>
    contractLife(participant, contractId, { viewAs }, task),
  );
  const { contract } = await Promise.any(lives).catch(({ errors }: AggregateError) => {
    throw errors[0];
  });
  return `#${contract.packageName}:${contract.template}`;
}

export const skeleton: Action<typeof commands.skeleton> = ({ options, signal }, template, choice) =>
  withParticipant(options, async (participant) => {
    const form = await describeForm(participant, template, choice, { signal });
    const type = form.argument ?? form.payload;
    if (!type) {
      throw inputError(
        `${template} is an interface, so it cannot be created.`,
        'Name one of its choices, or a template.',
      );
    }
    const { json, notes } = skeletonOf(type);
    notes.forEach(note);
    return { json, text: toJsonText(json, 2) };
  });

export const create: Action<typeof commands.create> = async (call, template, text) => {
  const { options, ...task } = call;
  const payload = await argumentFrom(text);
  return withNetwork(options, async (network) =>
    send(await senderOf(network, call), { template, payload }, task),
  );
};

export const exercise: Action<typeof commands.exercise> = async (call, reference, choice, text) => {
  const { options, ...task } = call;
  const { signal } = task;
  const argument = await argumentFrom(text);
  return withNetwork(options, async (network) => {
    const sender = await senderOf(network, call);
    const [contractId] = await resolveContractIds(sender.participant, [reference], {
      signal,
      disclosedIds: idsOf(sender.disclosed),
    });
    const template = await templateOf(sender, contractId, { signal });
    return send(sender, { template, contractId, choice, argument }, task);
  });
};
