import type { Choice, Package, PackageResolver, Ref, Type } from '../lf/ast';
import { definitionsOf, formatRef, lookup, qualifiedName, tryLookup } from '../lf/lookup';
import { formatType, membersOf, typeOfRef } from '../lf/types';
import type {
  ChoiceSummary,
  DataDescription,
  DataDescriptions,
  DescribedType,
  TemplateSummary,
  TypeDescription,
} from './description';

/** A type that holds itself at ever larger arguments has no end, so what lies past this is opaque. */
const MAX_DATA_TYPES = 500;

const SIMPLE = {
  UNIT: 'unit',
  BOOL: 'bool',
  INT64: 'int64',
  TEXT: 'text',
  PARTY: 'party',
  DATE: 'date',
  TIMESTAMP: 'timestamp',
} as const;

export function describeType(packages: PackageResolver, root: Type): DescribedType {
  const pending = new Map<string, Type & { kind: 'con' }>();

  function describe(type: Type): TypeDescription {
    const id = formatType(type, formatRef);
    const opaque = { kind: 'opaque', name: formatType(type) } as const;
    if (id.includes('…')) return opaque;
    if (type.kind === 'con') {
      if (!tryLookup(packages, 'dataTypes', type.ref)?.serializable) return opaque;
      if (pending.size < MAX_DATA_TYPES) pending.set(id, type);
      return pending.has(id) ? { kind: 'data', id } : opaque;
    }
    if (type.kind !== 'builtin') return opaque;
    if (type.name in SIMPLE) return { kind: SIMPLE[type.name as keyof typeof SIMPLE] };
    const [first, second] = type.args;
    if (!first) return opaque;
    if (first.kind === 'nat') return { kind: 'numeric', scale: first.value };
    if (type.name === 'CONTRACT_ID') {
      return {
        kind: 'contractId',
        target: first.kind === 'con' ? qualifiedName(first.ref) : undefined,
      };
    }
    if (type.name === 'OPTIONAL') return { kind: 'optional', item: describe(first) };
    if (type.name === 'LIST') return { kind: 'list', item: describe(first) };
    if (type.name === 'TEXTMAP') return { kind: 'textMap', value: describe(first) };
    if (type.name !== 'GENMAP' || !second) return opaque;
    return { kind: 'genMap', key: describe(first), value: describe(second) };
  }

  function describeData(type: Type & { kind: 'con' }): DataDescription {
    const data = lookup(packages, 'dataTypes', type.ref);
    const name = formatType(type);
    if (data.shape.kind === 'enum')
      return { name, kind: 'enum', constructors: [...data.shape.constructors] };
    const members = membersOf(data, type.args).map((member) => ({
      name: member.name,
      type: describe(member.type),
      typeName: formatType(member.type),
    }));
    return data.shape.kind === 'variant'
      ? { name, kind: 'variant', constructors: members }
      : { name, kind: 'record', fields: members };
  }

  const described = describe(root);
  const data: DataDescriptions = {};
  // A map's iterator also visits what is added on the way.
  for (const [id, type] of pending) data[id] = describeData(type);
  return { root: described, data };
}

/** `#package-name:Module:Name`, or by package id when the package is not at hand. */
export function idByName(packages: PackageResolver, ref: Ref): string {
  const name = packages.get(ref.packageId)?.name;
  return name ? `#${name}:${qualifiedName(ref)}` : formatRef(ref);
}

function fieldsOf(packages: PackageResolver, type: Type): TemplateSummary['fields'] {
  const data = type.kind === 'con' && tryLookup(packages, 'dataTypes', type.ref);
  if (!data) return [];
  return membersOf(data, type.args).map((each) => ({
    name: each.name,
    typeName: formatType(each.type),
  }));
}

function choicesOf(
  packages: PackageResolver,
  choices: Iterable<Choice>,
  interfaceId?: string,
): ChoiceSummary[] {
  return [...choices]
    .map(({ name, consuming, arg, returnType }) => ({
      name,
      consuming,
      interfaceId,
      argument: fieldsOf(packages, arg.type),
      returnType: formatType(returnType),
    }))
    .sort(
      (a, b) =>
        Number(a.name === 'Archive') - Number(b.name === 'Archive') || a.name.localeCompare(b.name),
    );
}

/** A package's templates and interfaces, by name. */
export function summarizeTemplates(packages: PackageResolver, pkg: Package): TemplateSummary[] {
  const about = (
    ref: Ref,
    interfaces: readonly Ref[],
  ): Omit<TemplateSummary, 'kind' | 'fields' | 'choices'> => ({
    id: `#${pkg.name}:${qualifiedName(ref)}`,
    name: qualifiedName(ref),
    packageId: pkg.id,
    packageName: pkg.name,
    packageVersion: pkg.version,
    interfaces: interfaces.map((each) => idByName(packages, each)),
  });
  const inherited = (ref: Ref): ChoiceSummary[] =>
    choicesOf(
      packages,
      tryLookup(packages, 'interfaces', ref)?.choices.values() ?? [],
      idByName(packages, ref),
    ).filter(({ name }) => name !== 'Archive');

  const templates = definitionsOf(pkg, 'templates').map(({ ref, definition }): TemplateSummary => {
    const interfaces = definition.implements.map((instance) => instance.interface);
    return {
      ...about(ref, interfaces),
      kind: 'template',
      fields: fieldsOf(packages, typeOfRef(ref)),
      keyType: definition.key && formatType(definition.key.type),
      choices: [
        ...choicesOf(packages, definition.choices.values()),
        ...interfaces.flatMap(inherited),
      ],
    };
  });
  const interfaces = definitionsOf(pkg, 'interfaces').map(
    ({ ref, definition }): TemplateSummary => ({
      ...about(ref, definition.requires),
      kind: 'interface',
      fields: fieldsOf(packages, definition.view),
      choices: choicesOf(packages, definition.choices.values()),
    }),
  );
  return [...templates, ...interfaces].sort((a, b) => a.name.localeCompare(b.name));
}
