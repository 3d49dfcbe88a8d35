import { readFileSync } from 'node:fs';
import { CommandService } from '#proto/ledger';
import { readDar } from '../../src/daml/dar/read-dar';
import { once } from '../../src/daml/lf/interned';
import { valueFromCantonJson } from '../../src/daml/values/from-canton-json';
import { typeOfSlot } from '../../src/daml/values/slots';
import { valueToJson } from '../../src/daml/values/untyped';
import { unique } from '../support/ledgers';
import { SPLICE_DARS } from './support';
import { type Participant } from '../../src/core/client';

export const readDars = once(() => SPLICE_DARS.map((file) => readDar(readFileSync(file))));
export const NO_META = { values: {} };

export function choosing(app: () => { participant: Participant; userId: string; party: string }) {
  /** As an app does: a choice of an interface, with only what the registry gave. */
  function commandsFor(
    name: string,
    choice: string,
    contractId: string,
    argument: object,
    context: ReturnType<typeof JSON.parse>,
  ) {
    const [packageName, moduleName, entityName] = name.split(':');
    const { packages } = readDars()[0];
    const packageId = [...packages.values()].find((each) => each.name === packageName)!.id;
    const owner = { packageId, moduleName, entityName };
    const json = { ...argument, extraArgs: { context: context.choiceContextData, meta: NO_META } };
    const type = typeOfSlot(packages, { owner, part: 'argument', choice })!;
    const exercise = {
      templateId: owner,
      contractId,
      choice,
      choiceArgument: valueFromCantonJson(packages, type, json, choice),
    };
    return {
      userId: app().userId,
      commandId: unique('choice'),
      actAs: [app().party],
      commands: [{ command: { case: 'exercise' as const, value: exercise } }],
      disclosedContracts: context.disclosedContracts.map((each: Record<string, string>) => ({
        synchronizerId: each.synchronizerId,
        createdEventBlob: Buffer.from(each.createdEventBlob, 'base64'),
      })),
    };
  }

  async function choose(...args: Parameters<typeof commandsFor>) {
    const { transaction } = await app()
      .participant.ledger.service(CommandService)
      .submitAndWaitForTransaction({
        commands: commandsFor(...args),
        transactionFormat: {
          transactionShape: 2,
          eventFormat: { filtersByParty: { [app().party]: {} }, verbose: true },
        },
      });
    const { event } = transaction!.events[0];
    return valueToJson(
      event.case === 'exercised' ? event.value.exerciseResult : undefined,
    ) as ReturnType<typeof JSON.parse>;
  }

  return { commandsFor, choose };
}
