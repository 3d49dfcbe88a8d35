// Daml values as Canton's JSON API reads them. It takes fewer spellings than a file of commands
// may have, and leaves the checks of ranges and ids to the ledger.
import { create } from '@bufbuild/protobuf';
import { ValueSchema, type Value } from '#proto/value';
import { tryIsoInstant } from '../../core/canton/json/instants';
import { hasMembers, literalOf } from '../../core/canton/json/parse';
import { atField } from '../../core/base/field-at-fault';
import { microsOf } from '../../core/base/time';
import type { PackageResolver, Type, Typed } from '../lf/ast';
import { argsOf } from '../lf/types';
import { inside, JsonReader, wrong, type Init, type Place } from './from-json';
import { nestedOptional } from './nesting';

const SECONDS_A_DAY = 86_400n;

/** Canton answers each of these with an error of its own, and any other misfit as an internal one. */
export class ValueRefused extends Error {
  constructor(
    readonly fault: 'preprocessing' | 'invalid',
    message: string,
  ) {
    super(message);
  }
}

const refused = (place: Place, expected: string, json: unknown): ValueRefused =>
  atField(new ValueRefused('invalid', wrong(place, expected, json).message), place.path);

function stringAt(place: Place, json: unknown, expected = 'a string'): string {
  if (typeof json === 'string') return json;
  throw wrong(place, expected, json);
}

function int64At(place: Place, json: unknown): bigint {
  const digits = stringAt(place, json, 'a whole number in quotes');
  const value = /^[+-]?\d{1,100}$/.test(digits) ? BigInt(digits.replace('+', '')) : undefined;
  if (value !== undefined && BigInt.asIntN(64, value) === value) return value;
  throw refused(place, 'a whole number that fits 64 bits', json);
}

/** Canton gives its ledger other numbers with an exponent, which the ledger refuses. */
function digitsAt(place: Place, json: unknown): string {
  const literal = literalOf(json);
  const size = Math.abs(Number(literal));
  if (literal === undefined || !(size === 0 || (size >= 1e-3 && size < 1e7))) {
    throw refused(place, 'a decimal number in quotes', json);
  }
  return /e/i.test(literal) ? String(Number(literal)) : literal;
}

function scalarOf(name: string, json: unknown, place: Place): Value['sum'] | undefined {
  switch (name) {
    case 'BOOL':
      if (typeof json !== 'boolean') throw wrong(place, 'true or false', json);
      return { case: 'bool', value: json };
    case 'INT64':
      return { case: 'int64', value: int64At(place, json) };
    case 'NUMERIC':
      return { case: 'numeric', value: typeof json === 'string' ? json : digitsAt(place, json) };
    case 'TEXT':
      // Protobuf would silently replace half of a surrogate pair.
      if (/\p{Surrogate}/u.test(stringAt(place, json))) {
        throw new ValueRefused('preprocessing', `${place.path} has a broken character.`);
      }
      return { case: 'text', value: stringAt(place, json) };
    case 'PARTY':
      return { case: 'party', value: stringAt(place, json) };
    case 'CONTRACT_ID':
      return { case: 'contractId', value: stringAt(place, json) };
    case 'TIMESTAMP': {
      const time = tryIsoInstant(stringAt(place, json).replace(/\[[\w/+-]+\]$/, ''));
      if (!time) throw wrong(place, 'a time such as 2026-01-31T12:00:00Z', json);
      return { case: 'timestamp', value: BigInt.asIntN(64, microsOf(time)) };
    }
    case 'DATE': {
      const time = tryIsoInstant(`${stringAt(place, json)}T00:00Z`);
      if (!time) throw wrong(place, 'a date such as 2026-01-31', json);
      return { case: 'date', value: Number(time.seconds / SECONDS_A_DAY) };
    }
  }
  return undefined;
}

const isNone = ({ sum }: Init): boolean => sum?.case === 'optional' && !sum.value.value;

class CantonReader extends JsonReader {
  /** The ledger refuses a value that is too deep, and the parser bounds the recursion. */
  protected override readonly maxDepth = Infinity;

  protected override unit(): Init {
    return { sum: { case: 'unit', value: {} } };
  }

  protected override scalar(type: Type & { kind: 'builtin' }, json: unknown, place: Place): Init {
    const sum = scalarOf(type.name, json, place);
    if (!sum) throw this.unserializable(type, place);
    return { sum };
  }

  protected override nestedOptional(item: Type): Type | undefined {
    return nestedOptional(item);
  }

  protected override optional(item: Type, json: unknown, place: Place): Init {
    return nestedOptional(item)
      ? this.listed(item, json, place)
      : super.optional(item, json, place);
  }

  protected override listed(item: Type, json: unknown, place: Place): Init {
    return super.listed(item, Array.isArray(json) ? json.slice(0, 1) : json, place);
  }

  protected override pairs(json: unknown, place: Place): unknown[] {
    if (!Array.isArray(json)) throw wrong(place, 'a list of [key, value] pairs', json);
    return json.map((pair: unknown) => (Array.isArray(pair) ? pair.slice(0, 2) : pair));
  }

  protected override checkKeyIsNew(): void {}

  protected override variant(members: readonly Typed[], json: unknown, place: Place): Init {
    if (!hasMembers(json) || json.tag === undefined || json.value === undefined) {
      throw refused(place, '{"tag": …, "value": …}', json);
    }
    const tag = stringAt(inside(place, '.tag'), json.tag);
    if (members.some(({ name }) => name === tag)) return super.variant(members, json, place);
    throw refused(
      inside(place, '.tag'),
      `one of ${members.map(({ name }) => name).join(', ')}`,
      tag,
    );
  }

  protected override record(members: readonly Typed[], json: unknown, place: Place): Init {
    if (!hasMembers(json)) throw wrong(place, 'an object', json);
    const missing = members.filter(
      ({ name, type }) => !Object.hasOwn(json, name) && !argsOf(type, 'OPTIONAL'),
    );
    if (missing.length > 0) {
      const names = missing.map(({ name }) => name).join(', ');
      throw atField(
        new ValueRefused(
          'preprocessing',
          `Missing non-optional fields: Set(${names}) in ${place.path}`,
        ),
        `${place.path}.${missing[0].name}`,
      );
    }
    const unexpected = Object.keys(json).filter(
      (key) => json[key] !== null && !members.some(({ name }) => name === key),
    );
    if (unexpected.length > 0) {
      throw atField(
        new ValueRefused('invalid', `Unexpected fields: ${unexpected.join(', ')} in ${place.path}`),
        `${place.path}.${unexpected[0]}`,
      );
    }
    const fields = members.map(({ name, type }) => ({
      label: name,
      value: this.read(
        type,
        Object.hasOwn(json, name) ? json[name] : null,
        inside(place, `.${name}`),
      ),
    }));
    // Without its last Nones, the value also fits older versions of its type.
    while (fields.length > 0 && isNone(fields.at(-1)!.value)) fields.pop();
    return { sum: { case: 'record', value: { fields } } };
  }
}

/** `name` is what errors call the whole value. */
export const valueFromCantonJson = (
  packages: PackageResolver,
  type: Type,
  json: unknown,
  name: string,
): Value =>
  create(ValueSchema, new CantonReader(packages).read(type, json, { path: name, depth: 0 }));
