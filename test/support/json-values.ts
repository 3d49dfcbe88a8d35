// A command's Daml values as an application would write them in JSON. The product's writer is for
// what the ledger has checked, so it goes by position; here labels count, and misfits are sent on.
import type { Record as DamlRecord, Value } from '#proto/value';
import { t } from '../../src/daml/builder';
import type { PackageResolver, Type, Typed } from '../../src/daml/lf/ast';
import { lookup } from '../../src/daml/lf/lookup';
import { membersWithArguments, nestedOptional } from '../../src/daml/values/nesting';
import { valueToCantonJson } from '../../src/daml/values/to-canton-json';

/** Its message says what JSON has no way to write. */
export class NotJson extends Error {}

function objectOf(members: (readonly [name: string, text: string])[]) {
  if (new Set(members.map(([name]) => name)).size < members.length)
    throw new NotJson('a name that comes twice');
  return `{${members.map(([name, text]) => `${JSON.stringify(name)}:${text}`).join()}}`;
}

const argumentsOf = (type?: Type) => (type && 'args' in type ? type.args : []);

/** A value has no type where the package has no such template, choice, field or constructor. */
export function commandValueToJson(
  packages: PackageResolver,
  whole: Type | undefined,
  given: Value,
) {
  const membersOf = (type?: Type): readonly Typed[] =>
    type?.kind === 'con'
      ? membersWithArguments(lookup(packages, 'dataTypes', type.ref), type.args)
      : [];
  const typeOfMember = (type: Type | undefined, member: string) =>
    membersOf(type).find(({ name }) => name === member)?.type;

  function record(type: Type | undefined, { recordId, fields }: DamlRecord) {
    const isOwnId = type?.kind === 'con' && recordId?.entityName === type.ref.entityName;
    if (recordId && !(isOwnId && recordId.packageId)) throw new NotJson('a faulty record id');
    const labelled = fields.filter(({ label }) => label).length;
    if (labelled > 0 && labelled < fields.length) throw new NotJson('labels on only some fields');
    return objectOf(
      fields.flatMap(({ label, value }, at) => {
        const name = label || membersOf(type)[at]?.name;
        const text = write(typeOfMember(type, name), value);
        if (name) return [[name, text] as const];
        // A None past the type's last field says nothing.
        if (text === 'null') return [];
        throw new NotJson('a field with no name');
      }),
    );
  }

  function write(type: Type | undefined, value?: Value, inOptional = false): string {
    const [first, second] = argumentsOf(type);
    const sum = value?.sum;
    switch (sum?.case) {
      case undefined:
        throw new NotJson('a value of no kind');
      case 'record':
        return record(type, sum.value);
      case 'variant': {
        const { constructor$: tag, value: content } = sum.value;
        return `{"tag":${JSON.stringify(tag)},"value":${write(typeOfMember(type, tag), content)}}`;
      }
      case 'optional': {
        const nests = Boolean(first && nestedOptional(first));
        const content = sum.value.value && write(first, sum.value.value, nests);
        return nests || inOptional ? `[${content ?? ''}]` : (content ?? 'null');
      }
      case 'list':
        return `[${sum.value.elements.map((each) => write(first, each)).join()}]`;
      case 'textMap':
        return objectOf(sum.value.entries.map((entry) => [entry.key, write(first, entry.value)]));
      case 'genMap':
        return `[${sum.value.entries.map((entry) => `[${write(first, entry.key)},${write(second, entry.value)}]`).join()}]`;
      default:
        // A scalar is written alike whatever type was wanted.
        return valueToCantonJson(packages, t.unit, value!);
    }
  }
  return write(whole, given);
}
