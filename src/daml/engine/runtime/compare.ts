// Daml's one order on values, behind `==`, `<` and the keys of maps.
import { spend } from './budget';
import { interpretationFailure } from './failure';
import { compareRefs, compareTypes } from './types';
import { Party, type DamlValue } from './values';

const order = <T>(a: T, b: T): number => (a < b ? -1 : a > b ? 1 : 0);

/** By code point: surrogates, which JavaScript puts below U+E000, go last. */
export function compareText(a: string, b: string): number {
  // JavaScript copies a text that was built in parts before it reads any of it.
  if (a.length + b.length > 1024) spend((a.length + b.length) >>> 8);
  if (a === b) return 0;
  const length = Math.min(a.length, b.length);
  let at = 0;
  while (at < length && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  if (at > 256) spend(at >>> 4);
  return at === length ? a.length - b.length : a.codePointAt(at)! - b.codePointAt(at)!;
}

/** Pairs that are still to be compared, the next one last. */
type Pending = (DamlValue | undefined)[];

function pushAll(pending: Pending, a: readonly DamlValue[], b: readonly DamlValue[]): number {
  for (let at = Math.max(a.length, b.length) - 1; at >= 0; at--) pending.push(b[at], a[at]);
  return 0;
}

function compareHeads(a: DamlValue, b: DamlValue, pending: Pending): number {
  if (typeof a === 'string') return compareText(a, b as string);
  if (typeof a !== 'object' || a === null) return order<DamlValue>(a, b);
  switch (a.kind) {
    case 'party':
    case 'contractId':
      return order(a.id, (b as typeof a).id);
    case 'numeric':
      return order(a.unscaled, (b as typeof a).unscaled);
    case 'timestamp':
      return order(a.micros, (b as typeof a).micros);
    case 'date':
      return a.days - (b as typeof a).days;
    case 'enum':
      return a.rank - (b as typeof a).rank;
    case 'record': {
      // Values of one interface may be of different templates.
      const { layout, values } = b as typeof a;
      const byType = a.layout === layout ? 0 : compareRefs(a.layout.ref, layout.ref);
      return byType || pushAll(pending, a.values, values);
    }
    case 'struct':
      return pushAll(pending, a.values, (b as typeof a).values);
    case 'variant':
      pending.push((b as typeof a).value, a.value);
      return a.rank - (b as typeof a).rank;
    case 'optional':
      pending.push((b as typeof a).value, a.value);
      return 0;
    case 'list': {
      const { head, tail } = b as typeof a;
      if (!a.tail || !tail) return Number(!!a.tail) - Number(!!tail);
      pending.push(tail, a.tail, head, a.head);
      return 0;
    }
    case 'map':
      return pushAll(pending, a.entries().flat(), (b as typeof a).entries().flat());
    case 'any':
      pending.push((b as typeof a).value, a.value);
      return compareTypes(a.type, (b as typeof a).type);
    case 'typeRep':
      return compareTypes(a.type, (b as typeof a).type);
    case 'closure':
      throw interpretationFailure('NON_COMPARABLE_VALUES', 'functions are not comparable');
  }
}

export function compareValues(left: DamlValue, right: DamlValue): number {
  if (typeof left === 'bigint') return left < (right as bigint) ? -1 : left === right ? 0 : 1;
  if (typeof left === 'string') return compareText(left, right as string);
  if (left instanceof Party) return order(left.id, (right as Party).id);
  const pending: Pending = [];
  let result = compareHeads(left, right, pending);
  while (result === 0 && pending.length > 0) {
    spend(2);
    const a = pending.pop();
    const b = pending.pop();
    // What has run out comes first.
    if (a === undefined || b === undefined)
      result = Number(b === undefined) - Number(a === undefined);
    else result = compareHeads(a, b, pending);
  }
  return result;
}
