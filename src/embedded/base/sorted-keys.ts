// The keys of a map in order, so that a page of them costs a page.
import { countWhile } from '../../core/base/sorted';

type Keyed = ReadonlyMap<string, unknown>;

interface Index {
  sorted: string[];
  /** It is never read to its end, so it goes on to give the keys that are added later. */
  unread: Iterator<string, undefined>;
}

/** More new keys than this are sorted in together. */
const FEW = 100;

const indexes = new WeakMap<Keyed, Index>();

function sortedKeysOf(map: Keyed): string[] {
  let index = indexes.get(map);
  if (!index) indexes.set(map, (index = { sorted: [], unread: map.keys() }));
  const { sorted, unread } = index;
  const many = map.size - sorted.length > FEW;
  while (sorted.length < map.size) {
    const key = unread.next().value!;
    if (many) sorted.push(key);
    else sorted.splice(placeAfter(sorted, key), 0, key);
  }
  return many ? sorted.sort() : sorted;
}

const placeAfter = (sorted: string[], key: string): number =>
  countWhile(sorted, (each) => each <= key);

/** Call it when a key has been deleted. Keys that are added are found without being told. */
export const forgetKeys = (map: Keyed): void => void indexes.delete(map);

/** The keys that come after `after` and start with `prefix`. Read them before the map changes. */
export function* keysAfter(map: Keyed, after: string, prefix = ''): Generator<string> {
  const sorted = sortedKeysOf(map);
  const start = countWhile(sorted, (key) => key <= after || key < prefix);
  for (let at = start; sorted[at]?.startsWith(prefix); at++) yield sorted[at];
}
