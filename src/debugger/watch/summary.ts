// A value as the debugger shows it.
import {
  childrenOf,
  showValue,
  toApiValue,
  type DamlValue,
  type Variable,
} from '../../daml/engine';
import type { Ref } from '../../daml/lf/ast';
import { unmangle } from '../../daml/lf/lookup';
import { isTuple } from '../../daml/lf/types';
import { valueToJson } from '../../daml/values/untyped';
import { clipped } from '../../core/base/words';

const SUMMARY_LENGTH = 160;
const MAX_TYPE_DEPTH = 4;

export const DECIMAL_SCALE = 10;

export const kindOf = (value: DamlValue): string | undefined =>
  typeof value === 'object' ? value?.kind : undefined;

/** One line. Inside a larger value, a party's or contract's id is cut short. */
export function summaryOf(value: DamlValue): string {
  if (typeof value === 'string') return JSON.stringify(value);
  const text = showValue(value, 1000);
  if (['party', 'contractId'].includes(kindOf(value) ?? '')) return text;
  const short = text.replace(
    /"(?:[^"\\]|\\.)*"|(::[0-9a-f]{8})[0-9a-f]{56,}|\b(0[01][0-9a-f]{6})[0-9a-f]{58,}/g,
    (whole, party?: string, contract?: string) =>
      (party ?? contract) ? `${party ?? contract}…` : whole,
  );
  return clipped(short, SUMMARY_LENGTH);
}

/** The whole value, as Daml JSON that a command accepts. */
export function copyOf(value: DamlValue): string {
  try {
    const json = valueToJson(toApiValue(value));
    return typeof json === 'string' ? json : JSON.stringify(json, null, 2);
  } catch {
    // It holds a function, or something else that a ledger cannot store.
    return summaryOf(value);
  }
}

/** A value that only wraps another opens straight onto that one's parts. */
export function partsOf(value: DamlValue): Variable[] {
  const parts = childrenOf(value);
  const wraps = ['optional', 'variant', 'any'].includes(kindOf(value) ?? '') && parts.length > 0;
  return wraps && kindOf(parts[0].value) === 'record' ? childrenOf(parts[0].value) : parts;
}

const PLAIN_TYPES: Record<string, string | undefined> = {
  boolean: 'Bool',
  bigint: 'Int',
  string: 'Text',
  party: 'Party',
  timestamp: 'Time',
  date: 'Date',
  any: 'Any',
  typeRep: 'TypeRep',
};

/** Types are gone when code runs, so it is read off the value; `_` is a part that does not show. */
export function typeOf(
  value: DamlValue | undefined,
  templateOf: (contractId: string) => Ref | undefined,
  depth = 0,
): string {
  if (value === undefined || depth > MAX_TYPE_DEPTH) return '_';
  if (value === null) return '()';
  if (typeof value !== 'object') return PLAIN_TYPES[typeof value]!;
  const inner = (part: DamlValue | undefined): string => typeOf(part, templateOf, depth + 1);
  const argument = (part: DamlValue | undefined): string =>
    inner(part).replace(/^[^([].* .*/, '($&)');
  switch (value.kind) {
    case 'numeric':
      return value.scale === DECIMAL_SCALE ? 'Decimal' : `Numeric ${value.scale}`;
    case 'contractId':
      return `ContractId ${unmangle(templateOf(value.id)?.entityName ?? '_')}`;
    case 'record':
    case 'variant':
    case 'enum':
      return value.kind === 'record' && isTuple(value.layout.ref)
        ? `(${value.values.map(inner).join(', ')})`
        : unmangle(value.layout.ref.entityName);
    case 'list':
      return `[${inner(value.tail && value.head)}]`;
    case 'optional':
      return `Optional ${argument(value.value)}`;
    case 'map': {
      const [key, item] = value.entries().at(0) ?? [];
      return value.isTextMap
        ? `TextMap ${argument(item)}`
        : `Map ${argument(key)} ${argument(item)}`;
    }
    default:
      return PLAIN_TYPES[value.kind] ?? '_';
  }
}
