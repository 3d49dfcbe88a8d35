/** Sorted, with no party twice. Party ids are ASCII, so JavaScript's order is Daml's. */
export const partySet = (parties: readonly string[]): readonly string[] =>
  parties.length < 2 ? parties : [...new Set(parties)].sort();

export function unionOf(a: readonly string[], b: readonly string[]): readonly string[] {
  return b.length === 0 ? a : partySet(a.concat(b));
}

export function isSubset(some: readonly string[], all: readonly string[]): boolean {
  if (all.length < 16) return some.every((party) => all.includes(party));
  const lookup = new Set(all);
  return some.every((party) => lookup.has(party));
}

export const isPartyId = (text: string): boolean => /^[\w :-]{1,255}$/.test(text);
