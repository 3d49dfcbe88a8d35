// Values as a Daml programmer would write them.
import { formatInstant } from '../../../core/base/time';
import type { Ref } from '../../lf/ast';
import { qualifiedName, unmangle } from '../../lf/lookup';
import { formatType, isTuple } from '../../lf/types';
import { formatDate } from './calendar';
import { formatNumeric } from './numeric';
import type { Variable } from './observer';
import { itemsOf, type DamlValue } from './values';

export const showRef = (ref: Ref): string => `${qualifiedName(ref)}@${ref.packageId.slice(0, 8)}`;

/** The fields, elements or entries of a value, as a debugger expands it. */
export function childrenOf(value: DamlValue): Variable[] {
  if (typeof value !== 'object' || value === null) return [];
  switch (value.kind) {
    case 'record':
    case 'struct': {
      const names = value.kind === 'record' ? value.layout.names : value.names;
      return value.values.map((field, at) => ({ name: unmangle(names[at]), value: field }));
    }
    case 'list':
      return itemsOf(value).map((item, at) => ({ name: String(at), value: item }));
    case 'map':
      return value.entries().map(([key, item]) => ({ name: showValue(key), value: item }));
    case 'variant':
    case 'optional':
    case 'any':
      return value.value === undefined ? [] : [{ name: 'value', value: value.value }];
    default:
      return [];
  }
}

/** Each part writes something before it recurses, so cutting the text bounds the depth too. */
function* piecesOf(value: DamlValue, isArgument = false): Generator<string> {
  if (value === null) return yield '()';
  if (typeof value === 'boolean') return yield value ? 'True' : 'False';
  if (typeof value === 'bigint') return yield String(value);
  if (typeof value === 'string') return yield JSON.stringify(value);
  function* applied(head: string, body: Iterable<string>): Generator<string> {
    yield `${isArgument ? '(' : ''}${head} `;
    yield* body;
    if (isArgument) yield ')';
  }
  switch (value.kind) {
    case 'numeric':
      return yield formatNumeric(value);
    case 'party':
      return yield `'${value.id}'`;
    case 'contractId':
      return yield value.id;
    case 'timestamp':
      return yield formatInstant(value.micros);
    case 'date':
      return yield formatDate(value.days);
    case 'enum':
      return yield unmangle(value.layout.names[value.rank]);
    case 'variant': {
      const name = unmangle(value.layout.names[value.rank]);
      if (value.value === null) return yield name;
      const inline = isRecordOf(value.value, `${value.layout.ref.entityName}.`);
      return yield* inline
        ? piecesOf(value.value, isArgument)
        : applied(name, piecesOf(value.value, true));
    }
    case 'optional':
      if (value.value === undefined) return yield 'None';
      return yield* applied('Some', piecesOf(value.value, true));
    case 'any':
      return yield* applied('Any', piecesOf(value.value, true));
    case 'record': {
      const { entityName } = value.layout.ref;
      if (isTuple(value.layout.ref)) {
        return yield* sequence('(', value.values, piecesOf, ')');
      }
      return yield* applied(unmangle(entityName.split('.').at(-1)!), fieldsOf(value));
    }
    case 'struct':
      return yield* fieldsOf(value);
    case 'list':
      return yield* sequence('[', itemsOf(value), piecesOf, ']');
    case 'map': {
      const entry = (pair: DamlValue[]): Iterable<string> => sequence('(', pair, piecesOf, ')');
      return yield* applied('Map', sequence('[', value.entries(), entry, ']'));
    }
    case 'typeRep':
      return yield `<type ${formatType(value.type)}>`;
    case 'closure':
      return yield value.routine.arity === 0 ? '<action>' : '<function>';
  }
}

const isRecordOf = (value: DamlValue, prefix: string): boolean =>
  typeof value === 'object' &&
  value?.kind === 'record' &&
  value.layout.ref.entityName.startsWith(prefix);

function* sequence<T>(
  open: string,
  items: readonly T[],
  show: (item: T) => Iterable<string>,
  close: string,
): Generator<string> {
  yield open;
  for (const [at, item] of items.entries()) {
    if (at > 0) yield ', ';
    yield* show(item);
  }
  yield close;
}

function fieldsOf(record: DamlValue): Iterable<string> {
  function* field({ name, value }: Variable): Generator<string> {
    yield `${name} = `;
    yield* piecesOf(value);
  }
  return sequence('{', childrenOf(record), field, '}');
}

const MAX_SHOWN_LENGTH = 1000;

/** One line, cut with `…` after `length` characters, or 1,000 at most. */
export function showValue(value: DamlValue, length = 200): string {
  const limit = Math.min(length, MAX_SHOWN_LENGTH);
  let text = '';
  for (const piece of piecesOf(value)) {
    text += piece;
    if (text.length > limit) return `${text.slice(0, limit)}…`;
  }
  return text;
}
