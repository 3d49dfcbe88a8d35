import { create } from '@bufbuild/protobuf';
import { CommandSchema, type Command } from '#proto/ledger';
import type { Record as DamlRecord, Value } from '#proto/value';
import type { Participant } from '../../core/client';
import type { Choice, Package, Ref, Type } from '../../daml/lf/ast';
import {
  definitionsOf,
  qualifiedName,
  requirePackage,
  tryLookup,
  isStandardLibrary,
} from '../../daml/lf/lookup';
import { typeOfRef } from '../../daml/lf/types';
import { describeType, summarizeTemplates } from '../../daml/values/describe';
import type { DescribedType, TemplateSummary } from '../../daml/values/description';
import { valueFromJson, type FromJsonOptions } from '../../daml/values/from-json';
import { inputError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { loadPackages, loadReadablePackages } from './load';
import { newestOfEach, vettedPackages } from './vetted';

type Packages = Map<string, Package>;

/** The newest vetted version of each package, or of the one with that name. */
async function newestPackages(
  participant: Participant,
  task: Task,
  name?: string,
): Promise<{ packages: Packages; newest: Package[] }> {
  const ids = newestOfEach(await vettedPackages(participant, task))
    .filter(({ packageName }) =>
      name ? packageName === name : packageName && !isStandardLibrary(packageName),
    )
    .map(({ packageId }) => packageId);
  const packages = await (name ? loadPackages : loadReadablePackages)(participant, ids, task);
  return { packages, newest: ids.flatMap((id) => packages.get(id) ?? []) };
}

/** The templates and interfaces that commands can use, by package name. */
export async function listTemplates(
  participant: Participant,
  task: Task = {},
): Promise<TemplateSummary[]> {
  const { packages, newest } = await newestPackages(participant, task);
  return newest.flatMap((pkg) => summarizeTemplates(packages, pkg));
}

export interface FoundTemplate {
  packages: Packages;
  ref: Ref;
  /** The user named the package by its id, so the command does too. */
  pinned: boolean;
}

export async function findTemplate(
  participant: Participant,
  text: string,
  task: Task,
): Promise<FoundTemplate> {
  const parts = text.trim().split(':');
  const owner = parts.length === 3 ? parts.shift()?.replace(/^#/, '') : undefined;
  const pinned = owner !== undefined && /^[0-9a-f]{64}$/.test(owner);
  const { packages, newest } = pinned
    ? await loadPackages(participant, [owner], task).then((all) => ({
        packages: all,
        newest: [requirePackage(all, owner)],
      }))
    : await newestPackages(participant, task, owner);
  const refs = newest
    .flatMap((pkg) => [...definitionsOf(pkg, 'templates'), ...definitionsOf(pkg, 'interfaces')])
    .map(({ ref }) => ref)
    .filter(
      (ref) => (parts.length === 1 ? ref.entityName : qualifiedName(ref)) === parts.join(':'),
    );
  if (refs.length === 1) return { packages, ref: refs[0], pinned };
  if (refs.length === 0) {
    throw inputError(
      `${participant.name} has no vetted template or interface "${text}".`,
      'Upload its DAR, and write the name like Module:Name or #package-name:Module:Name.',
    );
  }
  const ids = refs.map(
    (ref) => `#${requirePackage(packages, ref.packageId).name}:${qualifiedName(ref)}`,
  );
  throw inputError(`Several templates are named "${text}".`, `Choose one of: ${ids.join(', ')}.`);
}

/** The choice, with the template or the interface that declares it. */
function findChoice(
  { packages, ref }: FoundTemplate,
  name: string,
): { owner: Ref; choice: Choice } {
  const template = tryLookup(packages, 'templates', ref);
  const owners = [ref, ...(template?.implements.map((instance) => instance.interface) ?? [])];
  const all = owners.flatMap((owner) => {
    const definition =
      tryLookup(packages, 'templates', owner) ?? tryLookup(packages, 'interfaces', owner);
    return [...(definition?.choices.values() ?? [])].map((choice) => ({ owner, choice }));
  });
  const found = all.find(({ choice }) => choice.name === name);
  if (found) return found;
  const names = new Set(all.map(({ choice }) => choice.name));
  throw inputError(
    `${qualifiedName(ref)} has no choice "${name}".`,
    `Choose one of: ${[...names].join(', ')}.`,
  );
}

export interface FormDescription {
  /** Absent for an interface. */
  payload?: DescribedType;
  key?: DescribedType;
  /** Of the choice, when one is named. */
  argument?: DescribedType;
}

/** The types that a command's form asks for. `template` is written as in `CommandInput`. */
export async function describeForm(
  participant: Participant,
  template: string,
  choice?: string,
  task: Task = {},
): Promise<FormDescription> {
  const found = await findTemplate(participant, template, task);
  const definition = tryLookup(found.packages, 'templates', found.ref);
  const describe = (type?: Type): DescribedType | undefined =>
    type && describeType(found.packages, type);
  return {
    payload: describe(definition && typeOfRef(found.ref)),
    key: describe(definition?.key?.type),
    argument: describe(choice ? findChoice(found, choice).choice.arg.type : undefined),
  };
}

/** A create; or, with `choice`, an exercise on `contractId`, on `key`, or on a new `payload`. */
export interface CommandInput {
  /** `Name`, `Module:Name`, `#package-name:Module:Name` or `packageId:Module:Name`. */
  template: string;
  /** This, `key` and `argument` are Daml JSON. */
  payload?: unknown;
  choice?: string;
  contractId?: string;
  key?: unknown;
  argument?: unknown;
}

/** Checks the JSON against the package's types, and gives the Ledger API's command. */
export async function composeCommand(
  participant: Participant,
  input: CommandInput,
  { partyOf, shortIds, ...task }: Task & Omit<FromJsonOptions, 'name'> = {},
): Promise<Command> {
  const found = await findTemplate(participant, input.template, task);
  const { packages, ref } = found;
  const template = tryLookup(packages, 'templates', ref);
  const read = (type: Type, json: unknown, name: string): Value =>
    valueFromJson(packages, type, json, { name, partyOf, shortIds });
  const idOf = (owner: Ref): Ref =>
    found.pinned
      ? owner
      : { ...owner, packageId: `#${requirePackage(packages, owner.packageId).name}` };
  const payload = (): DamlRecord => {
    if (!template) {
      throw inputError(
        `${qualifiedName(ref)} is an interface, so it cannot be created.`,
        'Name a template.',
      );
    }
    return read(typeOfRef(ref), input.payload ?? {}, ref.entityName).sum.value as DamlRecord;
  };
  if (!input.choice) {
    const value = { templateId: idOf(ref), createArguments: payload() };
    return create(CommandSchema, { command: { case: 'create', value } });
  }

  const { owner, choice } = findChoice(found, input.choice);
  const exercise = {
    templateId: idOf(owner),
    choice: choice.name,
    choiceArgument: read(choice.arg.type, input.argument ?? {}, choice.name),
  };
  if (input.contractId === undefined && owner === ref) {
    if (input.key !== undefined && template?.key) {
      const value = { ...exercise, contractKey: read(template.key.type, input.key, 'The key') };
      return create(CommandSchema, { command: { case: 'exerciseByKey', value } });
    }
    if (input.payload !== undefined) {
      const value = { ...exercise, createArguments: payload() };
      return create(CommandSchema, { command: { case: 'createAndExercise', value } });
    }
  }
  const contractId = input.contractId?.trim();
  if (!contractId) {
    throw inputError(
      `${choice.name} needs a contract to be exercised on.`,
      'Give its contract id.',
    );
  }
  return create(CommandSchema, {
    command: { case: 'exercise', value: { ...exercise, contractId } },
  });
}

/** A contract key of that template, from Daml JSON. */
export async function composeKey(
  participant: Participant,
  template: string,
  json: unknown,
  { partyOf, ...task }: Task & Pick<FromJsonOptions, 'partyOf'> = {},
): Promise<Value> {
  const { packages, ref } = await findTemplate(participant, template, task);
  const type = tryLookup(packages, 'templates', ref)?.key?.type;
  if (type) return valueFromJson(packages, type, json, { name: 'The key', partyOf });
  throw inputError(`${qualifiedName(ref)} has no key.`, 'Name a template that has one.');
}
