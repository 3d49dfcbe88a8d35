// Daml JSON as people write it, in forms and files.
import { create, type MessageInitShape } from '@bufbuild/protobuf';
import { ValueSchema, type Value } from '#proto/value';
import { hasMembers } from '../../core/canton/json/parse';
import { atField } from '../../core/base/field-at-fault';
import { inputError, type WorkbenchError } from '../../core/base/errors';
import { isShortContractId } from '../../core/canton/ids';
import { clipped } from '../../core/base/words';
import { toJsonText } from '../../core/base/json';
import type { PackageResolver, Type, Typed } from '../lf/ast';
import { lookup } from '../lf/lookup';
import { argsOf, formatType } from '../lf/types';
import { membersWithArguments } from './nesting';
import { numeric, SCALARS } from './scalars';

/** As in Canton. */
const MAX_VALUE_DEPTH = 100;

const ARITIES: Record<string, number> = { OPTIONAL: 1, LIST: 1, TEXTMAP: 1, GENMAP: 2 };

export type Init = MessageInitShape<typeof ValueSchema>;

export interface FromJsonOptions {
  /** What errors call the whole value, such as `Asset`. */
  name?: string;
  /** Turns what the user wrote for a party into its id. */
  partyOf?: (text: string) => string;
  /** Passes a contract id as it is printed, for the caller to complete. */
  shortIds?: boolean;
}

export interface Place {
  path: string;
  depth: number;
}

export const inside = ({ path, depth }: Place, step: string): Place => ({
  path: path + step,
  depth: depth + 1,
});

const listed = (names: readonly string[]): string =>
  names.length > 20 ? `${names.slice(0, 20).join(', ')}, …` : names.join(', ');

const namesOf = (members: readonly Typed[]): string[] => members.map(({ name }) => name);

const optionalOf = (value?: Init): Init => ({ sum: { case: 'optional', value: { value } } });

const shortened = (text: string): string => clipped(text, 60);

export function wrong({ path }: Place, expected: string, json: unknown): WorkbenchError {
  const found = json === '' ? 'is empty' : `is ${shortened(toJsonText(json ?? null))}`;
  return atField(inputError(`${path} ${found}, but must be ${expected}.`), path);
}

export class JsonReader {
  protected readonly maxDepth: number = MAX_VALUE_DEPTH;

  constructor(
    private readonly packages: PackageResolver,
    private readonly partyOf = (text: string): string => text,
    private readonly shortIds = false,
  ) {}

  read(type: Type, json: unknown, place: Place): Init {
    if (place.depth > this.maxDepth) {
      throw inputError(
        `${shortened(place.path)} nests deeper than the limit of ${MAX_VALUE_DEPTH} levels.`,
      );
    }
    if (type.kind === 'con') return this.data(type, json, place);
    if (type.kind !== 'builtin') throw this.unserializable(type, place);
    const [first, second] = type.args;
    if (type.args.length < (ARITIES[type.name] ?? 0)) throw this.unserializable(type, place);
    switch (type.name) {
      case 'UNIT':
        return this.unit(json, place);
      case 'OPTIONAL':
        return this.optional(first, json, place);
      case 'LIST': {
        if (!Array.isArray(json)) throw wrong(place, 'a list', json);
        const elements = json.map((item, at) => this.read(first, item, inside(place, `[${at}]`)));
        return { sum: { case: 'list', value: { elements } } };
      }
      case 'TEXTMAP': {
        if (!hasMembers(json)) throw wrong(place, 'an object', json);
        const entries = Object.entries(json).map(([key, item]) => ({
          key,
          value: this.read(first, item, inside(place, `[${JSON.stringify(key)}]`)),
        }));
        return { sum: { case: 'textMap', value: { entries } } };
      }
      case 'GENMAP':
        return this.genMap(first, second, json, place);
      default:
        return this.scalar(type, json, place);
    }
  }

  protected unit(json: unknown, place: Place): Init {
    if (!hasMembers(json) || Object.keys(json).length > 0) throw wrong(place, '{}', json);
    return { sum: { case: 'unit', value: {} } };
  }

  protected scalar(type: Type & { kind: 'builtin' }, json: unknown, place: Place): Init {
    if (
      this.shortIds &&
      type.name === 'CONTRACT_ID' &&
      typeof json === 'string' &&
      isShortContractId(json)
    ) {
      return { sum: { case: 'contractId', value: json } };
    }
    const [scale] = type.args;
    const given =
      type.name === 'PARTY' && typeof json === 'string' && json ? this.partyOf(json) : json;
    const reading =
      scale?.kind === 'nat' ? numeric(json, scale.value) : SCALARS[type.name]?.(given);
    if (!reading) throw this.unserializable(type, place);
    if ('expected' in reading) throw wrong(place, reading.expected, json);
    return { sum: reading };
  }

  protected nestedOptional(item: Type): Type | undefined {
    return argsOf(item, 'OPTIONAL')?.[0];
  }

  protected optional(item: Type, json: unknown, place: Place): Init {
    if (json === null || json === undefined) return optionalOf();
    const inner = this.nestedOptional(item);
    if (!inner) return optionalOf(this.read(item, json, inside(place, '')));
    try {
      return optionalOf(this.listed(inner, json, inside(place, '')));
    } catch (error) {
      // Canton's JSON API writes the outermost optional as a list too.
      if (Array.isArray(json) && Array.isArray(json[0])) return this.listed(item, json, place);
      throw error;
    }
  }

  /** An optional that is written as a list of at most one, as are those inside it. */
  protected listed(item: Type, json: unknown, place: Place): Init {
    if (!Array.isArray(json) || json.length > 1) {
      throw wrong(place, '[] or [value], being an optional inside an optional', json);
    }
    if (json.length === 0) return optionalOf();
    const inner = this.nestedOptional(item);
    const within = inside(place, '');
    return optionalOf(
      inner ? this.listed(inner, json[0], within) : this.read(item, json[0], within),
    );
  }

  protected pairs(json: unknown, place: Place): unknown[] {
    const pairs = hasMembers(json) ? Object.entries(json) : json;
    if (!Array.isArray(pairs)) throw wrong(place, 'a list of [key, value] pairs', json);
    return pairs;
  }

  protected checkKeyIsNew(seen: Set<string>, key: Init, json: unknown, place: Place): void {
    if (seen.size === seen.add(toJsonText(key)).size) {
      throw wrong(place, 'a key that the map does not have yet', json);
    }
  }

  private genMap(keyType: Type, valueType: Type, json: unknown, place: Place): Init {
    const seen = new Set<string>();
    const entries = this.pairs(json, place).map((pair, at) => {
      const entry = inside(place, `[${at}]`);
      if (!Array.isArray(pair) || pair.length !== 2)
        throw wrong(entry, 'a [key, value] pair', pair);
      const keyPlace = inside(place, `[${at}].key`);
      const key = this.read(keyType, pair[0], keyPlace);
      this.checkKeyIsNew(seen, key, pair[0], keyPlace);
      return { key, value: this.read(valueType, pair[1], inside(place, `[${at}].value`)) };
    });
    return { sum: { case: 'genMap', value: { entries } } };
  }

  private data(type: Type & { kind: 'con' }, json: unknown, place: Place): Init {
    const data = lookup(this.packages, 'dataTypes', type.ref);
    const members = membersWithArguments(data, type.args);
    const { shape } = data;
    if (shape.kind === 'record') return this.record(members, json, place);
    if (shape.kind === 'interface') throw this.unserializable(type, place);
    if (shape.kind === 'enum') {
      if (typeof json !== 'string' || !shape.constructors.includes(json)) {
        throw wrong(place, `one of ${listed(shape.constructors)}`, json);
      }
      return { sum: { case: 'enum', value: { constructor$: json } } };
    }
    return this.variant(members, json, place);
  }

  protected variant(members: readonly Typed[], json: unknown, place: Place): Init {
    if (!hasMembers(json)) throw wrong(place, '{"tag": …, "value": …}', json);
    const chosen = members.find(({ name }) => name === json.tag);
    if (!chosen) throw wrong(inside(place, '.tag'), `one of ${listed(namesOf(members))}`, json.tag);
    const content = json.value ?? (argsOf(chosen.type, 'UNIT') ? {} : null);
    const value = this.read(chosen.type, content, inside(place, '.value'));
    return { sum: { case: 'variant', value: { constructor$: chosen.name, value } } };
  }

  protected record(members: readonly Typed[], json: unknown, place: Place): Init {
    const names = namesOf(members);
    const itsFields = names.length > 0 ? `Its fields are ${listed(names)}.` : 'It has no fields.';
    const inOrder = Array.isArray(json) && json.length <= names.length;
    if (!hasMembers(json) && !inOrder) {
      throw wrong(place, names.length > 0 ? `an object with ${listed(names)}` : '{}', json);
    }
    const given = new Map(
      inOrder ? json.map((item, at) => [names[at], item]) : Object.entries(json),
    );
    const unknown = [...given.keys()].find((name) => !names.includes(name));
    if (unknown !== undefined) {
      throw inputError(`${place.path} has no field "${shortened(unknown)}".`, itsFields);
    }
    const fields = members.map(({ name, type }) => {
      const field = inside(place, `.${name}`);
      if (!given.has(name) && !argsOf(type, 'OPTIONAL')) {
        throw inputError(
          `${field.path} is missing.`,
          `Give it a value of type ${formatType(type)}.`,
        );
      }
      return { label: name, value: this.read(type, given.get(name), field) };
    });
    return { sum: { case: 'record', value: { fields } } };
  }

  protected unserializable(type: Type, { path }: Place): WorkbenchError {
    return inputError(`${path} has the type ${formatType(type)}, which a ledger cannot hold.`);
  }
}

/** Daml JSON as a Ledger API value. An error names the path to what is wrong. */
export function valueFromJson(
  packages: PackageResolver,
  type: Type,
  json: unknown,
  { name = formatType(type), partyOf, shortIds }: FromJsonOptions = {},
): Value {
  const reader = new JsonReader(packages, partyOf, shortIds);
  return create(ValueSchema, reader.read(type, json, { path: name, depth: 0 }));
}
