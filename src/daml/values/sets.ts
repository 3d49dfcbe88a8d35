import type { Json } from './untyped';

const isUnit = (value: Json): boolean =>
  value !== null &&
  typeof value === 'object' &&
  !Array.isArray(value) &&
  !Object.keys(value).length;

/** The items of a `DA.Set.Set`, which Daml JSON writes as a record that holds a map to `()`. */
export function itemsOfSet(value: Json | undefined): Json[] | undefined {
  if (!value || typeof value !== 'object' || Array.isArray(value)) return undefined;
  const { map } = value;
  if (!Array.isArray(map) || Object.keys(value).length !== 1) return undefined;
  const isItem = (entry: Json): entry is Json[] =>
    Array.isArray(entry) && entry.length === 2 && isUnit(entry[1]);
  return map.every(isItem) ? map.map(([item]) => item) : undefined;
}

export const setOfItems = (items: Json[]): Json => ({ map: items.map((item) => [item, {}]) });
