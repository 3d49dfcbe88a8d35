import { spend } from '../runtime/budget';
import type { Closure, Coroutine } from '../runtime/code';
import { compareValues } from '../runtime/compare';
import { DamlMap } from '../runtime/ordered-map';
import { itemsOf, listOf, optionalOf, Struct, type DamlValue, type List } from '../runtime/values';

const ENTRY_FIELDS = ['key', 'value'];
const EMPTY_MAP = new DamlMap(false);
const EMPTY_TEXT_MAP = new DamlMap(true);

const insert = (key: DamlValue, value: DamlValue, map: DamlMap): DamlValue => map.with(key, value);
const lookup = (key: DamlValue, map: DamlMap): DamlValue => optionalOf(map.get(key));
const remove = (key: DamlValue, map: DamlMap): DamlValue => map.without(key);
const size = (map: DamlMap): DamlValue => BigInt(map.size);

export const COLLECTIONS = {
  EQUAL: (a: DamlValue, b: DamlValue) => compareValues(a, b) === 0,
  LESS: (a: DamlValue, b: DamlValue) => compareValues(a, b) < 0,
  LESS_EQ: (a: DamlValue, b: DamlValue) => compareValues(a, b) <= 0,
  GREATER: (a: DamlValue, b: DamlValue) => compareValues(a, b) > 0,
  GREATER_EQ: (a: DamlValue, b: DamlValue) => compareValues(a, b) >= 0,

  GENMAP_EMPTY: () => EMPTY_MAP,
  GENMAP_INSERT: insert,
  GENMAP_LOOKUP: lookup,
  GENMAP_DELETE: remove,
  GENMAP_SIZE: size,
  GENMAP_KEYS: (map: DamlMap) => listOf(map.entries().map(([key]) => key)),
  GENMAP_VALUES: (map: DamlMap) => listOf(map.entries().map(([, value]) => value)),

  TEXTMAP_EMPTY: () => EMPTY_TEXT_MAP,
  TEXTMAP_INSERT: insert,
  TEXTMAP_LOOKUP: lookup,
  TEXTMAP_DELETE: remove,
  TEXTMAP_SIZE: size,
  TEXTMAP_TO_LIST: (map: DamlMap) =>
    listOf(map.entries().map((entry) => new Struct(ENTRY_FIELDS, entry))),
};

export const FOLDS = {
  *FOLDL(step: Closure, initial: DamlValue, list: List): Coroutine {
    let result = initial;
    for (let rest = list; rest.tail; rest = rest.tail) result = yield [step, result, rest.head];
    return result;
  },

  *FOLDR(step: Closure, initial: DamlValue, list: List): Coroutine {
    const items = itemsOf(list);
    spend(items.length);
    let result = initial;
    for (let at = items.length - 1; at >= 0; at--) result = yield [step, items[at], result];
    return result;
  },

  *EQUAL_LIST(equal: Closure, left: List, right: List): Coroutine {
    let [a, b] = [left, right];
    // Canton gives the predicate the second list's element first.
    for (; a.tail && b.tail; a = a.tail, b = b.tail) {
      if (!(yield [equal, b.head, a.head])) return false;
    }
    return !a.tail && !b.tail;
  },
};
