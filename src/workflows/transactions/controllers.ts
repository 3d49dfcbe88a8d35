// Who controls a choice is Daml code, so it is found by a dry run.
import { create } from '@bufbuild/protobuf';
import { CommandsSchema } from '#proto/ledger';
import type { Participant } from '../../core/client';
import { blankJson } from '../../daml/values/blank';
import type { DataDescriptions, TypeDescription } from '../../daml/values/description';
import type { Json } from '../../daml/values/untyped';
import type { Task } from '../../core/base/task';
import { composeCommand, describeForm } from '../packages';
import { Library, replayCommands } from '../replay';

const SOMEONE = `someone::1220${'0'.repeat(64)}`;

const STAND_INS: Partial<Record<TypeDescription['kind'], Json>> = {
  party: SOMEONE,
  contractId: '00'.repeat(33),
  int64: '0',
  numeric: '0',
  date: '2000-01-01',
  timestamp: '2000-01-01T00:00:00Z',
};

/** A value of the type, for an argument that the user has yet to give. */
function standIn(type: TypeDescription, data: DataDescriptions, within: string[] = []): Json {
  if (type.kind !== 'data' || within.includes(type.id))
    return STAND_INS[type.kind] ?? blankJson(type, data, within);
  const shape = data[type.id];
  const part = (member: TypeDescription): Json => standIn(member, data, [...within, type.id]);
  if (shape.kind === 'enum') return shape.constructors[0];
  if (shape.kind === 'record')
    return Object.fromEntries(shape.fields.map(({ name, type }) => [name, part(type)]));
  const [first] = shape.constructors;
  return { tag: first.name, value: part(first.type) };
}

export interface ChoiceOn {
  /** The template or interface that declares the choice, written as in `CommandInput`. */
  template: string;
  choice: string;
  contractId: string;
  /** A party of the participant's that sees the contract. */
  reader: string;
}

/** The controllers that the contract names; not those that the choice's argument will. */
export async function controllersOf(
  participant: Participant,
  { reader, ...target }: ChoiceOn,
  task: Task = {},
): Promise<string[]> {
  const { argument: type } = await describeForm(participant, target.template, target.choice, task);
  const argument = type && standIn(type.root, type.data);
  const command = await composeCommand(participant, { ...target, argument }, task);
  const commands = create(CommandsSchema, { actAs: [reader], commands: [command] });
  const { outcome } = await replayCommands(participant, commands, new Library([]), task);
  const [root] = outcome.ok ? outcome.transaction.roots : outcome.roots;
  const refused = outcome.ok ? undefined : outcome.failure.authority?.required;
  const controllers = root?.kind === 'exercise' ? root.actingParties : (refused ?? []);
  return controllers.filter((party) => party !== SOMEONE);
}
