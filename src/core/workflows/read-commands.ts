import type { JsonObject, JsonValue } from '@bufbuild/protobuf';
import type { Command, Commands } from '#proto/ledger';
import type { Network, Participant } from '../client';
import { inputError } from '../errors';
import type { Task } from '../task';
import { hintOf, isJsonObject } from '../text';
import { commandsObject, parseCommands } from './commands-json';
import { knownParties } from './known-parties';
import { composeCommand, type CommandInput } from './packages/templates';
import { hostOf } from './parties/hosts';
import { resolveParty } from './parties/resolve-party';
import { completeContractIds } from './whole-ids';

const JSON_API_COMMAND = /^(Create|Exercise|ExerciseByKey|CreateAndExercise)Command$/;

/** A command as Canton's JSON API takes it, with Daml JSON values; otherwise `undefined`. */
function jsonApiInput(command: unknown, what: string): CommandInput | undefined {
  const [kind, body] = (isJsonObject(command) && Object.entries(command)[0]) || [''];
  if (!JSON_API_COMMAND.test(kind)) return undefined;
  const fields = isJsonObject(body) ? body : {};
  const text = (name: string): string => {
    const value = fields[name];
    if (typeof value === 'string') return value;
    throw inputError(`${what} has a ${kind} without a ${name}.`, `Give its ${name} as a string.`);
  };
  return {
    template: text('templateId'),
    choice: kind === 'CreateCommand' ? undefined : text('choice'),
    contractId: kind === 'ExerciseCommand' ? text('contractId') : undefined,
    payload: fields.createArguments,
    key: fields.contractKey,
    argument: fields.choiceArgument,
  };
}

/** The JSON API writes a template id as one string; the blob names the template too. */
function withoutTextualIds(disclosed: JsonValue): JsonValue {
  if (!isJsonObject(disclosed) || typeof disclosed.templateId !== 'string') return disclosed;
  const { templateId: _templateId, ...rest } = disclosed;
  return rest;
}

export async function partyNames(
  participant: Participant,
  task: Task,
): Promise<(text: string) => string> {
  const known = (await knownParties(participant, task)).map(({ party }) => party);
  return (text) => {
    const fitting = known.filter((party) => hintOf(party) === text);
    return fitting.length === 1 ? fitting[0] : text;
  };
}

export interface ReadCommandsOptions extends Task {
  /** Names the input in errors. */
  what?: string;
  /** Unless given, a participant that hosts an acting party. */
  participant?: string;
  /** In place of the input's own. */
  actAs?: string[];
}

/**
 * Reads commands as the gRPC API or the JSON API writes them. Acting and reading parties, and
 * those in Daml JSON, may be given by name.
 */
export async function readCommands(
  network: Network,
  json: unknown,
  { what = 'The file', participant: name, actAs: override, ...task }: ReadCommandsOptions = {},
): Promise<{ participant: Participant; commands: Commands }> {
  const given = commandsObject(json, what);
  const inputs = given.commands.map((command) => jsonApiInput(command, what));
  const envelope: JsonObject = {
    ...given,
    commands: (given.commands as JsonValue[]).map((command, at) => (inputs[at] ? {} : command)),
  };
  if (Array.isArray(given.disclosedContracts)) {
    envelope.disclosedContracts = given.disclosedContracts.map(withoutTextualIds);
  }
  const parsed = parseCommands(envelope, what);

  const resolve = (parties: string[]): Promise<string[]> =>
    Promise.all(parties.map((party) => resolveParty(network, party, task)));
  const [actAs, readAs] = await Promise.all([override ?? parsed.actAs, parsed.readAs].map(resolve));
  const participant = await hostOf(network, actAs, name, task);
  const partyOf = inputs.some(Boolean) ? await partyNames(participant, task) : undefined;
  const commands: Command[] = await Promise.all(
    inputs.map(async (input, at) =>
      input
        ? composeCommand(participant, input, { ...task, partyOf, shortIds: true })
        : parsed.commands[at],
    ),
  );
  await completeContractIds(participant, commands, task);
  return { participant, commands: { ...parsed, actAs, readAs, commands } };
}
