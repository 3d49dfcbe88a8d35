import { randomUUID } from 'node:crypto';
import type { Network } from '../../src/core/client';
import type { Dar } from '../../src/daml/dar/read-dar';
import { uploadDar } from '../../src/workflows/packages';
import { allocateLocalParty } from '../../src/workflows/parties';
import { readCommands } from '../../src/workflows/commands/read-commands';
import { submit } from '../../src/workflows/transactions/submit';

/** A DAR and two parties on one participant, and commands in the JSON API's form. */
export async function stageOn(network: Network, dar: Dar, template: string, host?: string) {
  const participant = network.participant(host);
  await uploadDar(participant, dar.bytes);
  const [alice, bob] = await Promise.all(
    ['Alice', 'Bob'].map((name) =>
      allocateLocalParty(participant, `${name}-${randomUUID().slice(0, 8)}`),
    ),
  );
  const templateId = `#${dar.main.name}:${template}`;
  const commands = (command: object, actAs = [alice]) => ({ actAs, commands: [command] });
  const read = async (json: object) => (await readCommands(network, json)).commands;
  const stage = {
    participant,
    alice,
    bob,
    read,
    create: (createArguments: object, actAs?: string[]) =>
      commands({ CreateCommand: { templateId, createArguments } }, actAs),
    exercise: (contractId: string, choice: string, choiceArgument: object, actAs?: string[]) =>
      commands({ ExerciseCommand: { templateId, contractId, choice, choiceArgument } }, actAs),
    send: async (json: object) => submit(participant, await read(json)),
    contract: async (fields: object, actAs?: string[]) =>
      (await stage.send(stage.create(fields, actAs))).events[0].event.value!.contractId,
  };
  return stage;
}

export type Stage = Awaited<ReturnType<typeof stageOn>>;
