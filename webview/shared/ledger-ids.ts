// Daml JSON has no types, so ids are known by their shape.
import type { Json } from '../../src/daml/values/untyped';

export const PARTY = /^[\w :-]{1,185}::1220[0-9a-f]{64}$/;
export const CONTRACT_ID = /^00(?:[0-9a-f]{2}){32,126}$/;

/** A form's value for another network: what was typed, with its parties and contracts left blank. */
export function withoutLedgerIds(value: Json): Json {
  if (typeof value === 'string') return PARTY.test(value) || CONTRACT_ID.test(value) ? '' : value;
  if (value === null || typeof value !== 'object') return value;
  if (Array.isArray(value)) return value.map(withoutLedgerIds);
  return Object.fromEntries(
    Object.entries(value).map(([name, part]) => [name, withoutLedgerIds(part)]),
  );
}
