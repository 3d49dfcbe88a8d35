// Converts a value for the ledger in pieces, so that a run can pause inside a large one.
import type { Value } from '#proto/value';
import { apiValueAround, MAX_NESTING, toApiValue } from './api-values';
import { tooLarge } from './budget';
import type { Coroutine } from './code';
import { PAUSE } from './machine';
import { itemsOf, storedFieldCount, type DamlValue } from './values';

/** A part takes at least four of the 10 MiB that Canton allows a message or a view. */
const MAX_PARTS = (10 * 2 ** 20) / 4;
const PIECE_PARTS = 1000;
const NO_PARTS: readonly DamlValue[] = [];

/** Those directly inside it, in the order in which `apiValueAround` asks for them. */
function partsOf(value: DamlValue): readonly DamlValue[] {
  if (typeof value !== 'object' || value === null) return NO_PARTS;
  switch (value.kind) {
    case 'record':
      return value.values.slice(0, storedFieldCount(value));
    case 'variant':
    case 'optional':
      return value.value === undefined ? NO_PARTS : [value.value];
    case 'list':
      return itemsOf(value);
    case 'map':
      return value.isTextMap ? value.entries().map(([, item]) => item) : value.entries().flat();
    default:
      return NO_PARTS;
  }
}

/** A shared part counts each time it is used. `large` gets the counts that exceed one piece. */
function countParts(value: DamlValue, nesting: number, large: Map<DamlValue, number>): number {
  if (typeof value !== 'object' || nesting > MAX_NESTING) return 1;
  const known = large.get(value);
  if (known) return known;
  let count = 1;
  for (const part of partsOf(value)) {
    if ((count += countParts(part, nesting + 1, large)) > MAX_PARTS) throw tooLarge();
  }
  if (count > PIECE_PARTS) large.set(value, count);
  return count;
}

function* inPieces(
  value: DamlValue,
  nesting: number,
  large: Map<DamlValue, number>,
): Coroutine<Value> {
  const converted: Value[] = [];
  for (const part of partsOf(value)) {
    const isLarge = typeof part === 'object' && large.has(part);
    converted.push(
      isLarge ? yield* inPieces(part, nesting + 1, large) : toApiValue(part, nesting + 1),
    );
    if (converted.length % 16 === 1) yield PAUSE;
  }
  let next = 0;
  return apiValueAround(value, nesting, () => converted[next++]);
}

/** Gives what `toApiValue` gives. */
export function* storedValue(value: DamlValue): Coroutine<Value> {
  const large = new Map<DamlValue, number>();
  countParts(value, 0, large);
  return large.size > 0 ? yield* inPieces(value, 0, large) : toApiValue(value);
}
