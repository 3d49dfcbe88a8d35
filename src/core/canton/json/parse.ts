// JSON whose numbers keep every digit, and can still be told from strings.
import { randomUUID } from 'node:crypto';
import { isJsonObject } from '../../base/json';
import { replaceInexactNumbers } from '../../base/words';

/** A number that a JavaScript number might round, as it was written. */
export class ExactNumber {
  constructor(readonly literal: string) {}

  toJSON(): string {
    return this.literal;
  }
}

export type Members = Record<string, unknown>;

export const hasMembers = (json: unknown): json is Members =>
  isJsonObject(json) && !(json instanceof ExactNumber);

/** The literal of a JSON number; `undefined` for anything else. */
export function literalOf(json: unknown): string | undefined {
  if (json instanceof ExactNumber) return json.literal;
  return typeof json === 'number' ? String(json) : undefined;
}

/** Throws a `SyntaxError`, or an input error beyond the limits of depth and size. */
export function parseExactJson(text: string, what: string): unknown {
  let marker: string | undefined;
  const marked = replaceInexactNumbers(text, what, (literal) => {
    marker ??= randomUUID();
    return `"${marker}${literal}"`;
  });
  // The original goes first: a literal such as 01.5 is no JSON, but its replacement is.
  const parsed: unknown = JSON.parse(text);
  const prefix = marker;
  if (prefix === undefined) return parsed;
  return JSON.parse(marked, (_key, item: unknown) =>
    typeof item === 'string' && item.startsWith(prefix)
      ? new ExactNumber(item.slice(prefix.length))
      : item,
  );
}
