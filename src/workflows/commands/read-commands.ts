import type { Command } from '#proto/ledger';
import type { Network, Participant } from '../../core/client';
import { formatRef } from '../../daml/lf/lookup';
import type { Task } from '../../core/base/task';
import { hintOf } from '../../core/canton/ids';
import { parseCommandsFile, type CommandsFile } from './commands-json';
import { knownParties } from '../../core/client/known-parties';
import { composeCommand, composeKey } from '../packages';
import { hostOf, resolveParty } from '../parties';
import { completeContractIds } from './whole-ids';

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
): Promise<{ participant: Participant } & Pick<CommandsFile, 'commands' | 'preparing'>> {
  const { commands: parsed, inputs, keys, preparing } = parseCommandsFile(json, what);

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
  for (const key of keys) {
    key.settle(
      await composeKey(participant, formatRef(key.slot.owner), key.json, { ...task, partyOf }),
    );
  }
  return { participant, commands: { ...parsed, actAs, readAs, commands }, preparing };
}
