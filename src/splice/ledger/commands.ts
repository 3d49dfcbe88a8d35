// Commands with their arguments as Daml JSON, which Splice's own packages give their types.
import type { MessageInitShape } from '@bufbuild/protobuf';
import type { CommandSchema } from '#proto/ledger';
import type { Record as DamlRecord, Value } from '#proto/value';
import type { Package } from '../../daml/lf/ast';
import { valueFromCantonJson } from '../../daml/values/from-canton-json';
import { typeOfSlot } from '../../daml/values/slots';
import type { Contract } from './contracts';
import { HOMES, idOf, type Interface, type Template } from './templates';

export type Packages = ReadonlyMap<string, Package>;

export interface Command {
  on: Template | Interface;
  /** Of a contract to create. A choice is then exercised on that one. */
  payload?: object;
  contractId?: string;
  choice?: string;
  argument?: object;
}

export const create = (on: Template, payload: object): Command => ({ on, payload });

/** `via` is the interface that has the choice. */
export const exercise = (
  { template, contractId }: Contract,
  choice: string,
  argument: object = {},
  via?: Interface,
): Command => ({ on: via ?? template, contractId, choice, argument });

export function encodeCommand(
  packages: Packages,
  { on, payload, contractId, choice, argument }: Command,
): MessageInitShape<typeof CommandSchema> {
  const templateId = idOf(on);
  const home = [...packages.values()].find(({ name }) => name === HOMES[on][0])!;
  const owner = { ...templateId, packageId: home.id };
  const valueOf = (json: unknown, of?: string): Value => {
    const slot = of
      ? { owner, part: 'argument' as const, choice: of }
      : { owner, part: 'payload' as const };
    return valueFromCantonJson(packages, typeOfSlot(packages, slot)!, json, of ?? on);
  };
  const createArguments = payload && (valueOf(payload).sum.value as DamlRecord);
  if (!choice) return { command: { case: 'create', value: { templateId, createArguments } } };
  const exercised = { templateId, choice, choiceArgument: valueOf(argument, choice) };
  return {
    command: createArguments
      ? { case: 'createAndExercise', value: { ...exercised, createArguments } }
      : { case: 'exercise', value: { ...exercised, contractId } },
  };
}
