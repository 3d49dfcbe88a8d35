// JSON that a user wrote, read within limits and with its numbers exact.
import type { JsonObject } from '@bufbuild/protobuf';
import { inputError, messageOf } from './errors';
import { replaceInexactNumbers } from './words';

/** The index just past the string literal that opens at `start`. */
export function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
  return at + 1;
}

function lineAt(text: string, position: number): number {
  let line = 1;
  for (let at = 0; at < position; at++) if (text[at] === '\n') line++;
  return line;
}

const SLIPS: [pattern: RegExp, cause: string, wayOut: string][] = [
  [/^[/#]/, 'a comment', 'Remove it: JSON has none.'],
  [/^,/, 'a comma before a closing bracket', 'Remove that comma.'],
  [/^['‘’“”]/, 'another quote than "', 'Use plain double quotes.'],
  [/^[^]/, 'a space that only looks like one', 'Type it again.'],
];

/** The first of the slips that people make when they type or paste JSON. */
function slipIn(text: string): { at: number; cause: string; wayOut: string } | undefined {
  const token = /"|\/[/*]|#|,(?=\s*[\]}])|['‘’“”\u00a0\u200b]/g;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const [found] = match;
    if (found === '"') token.lastIndex = endOfString(text, match.index);
    else {
      const [, cause, wayOut] = SLIPS.find(([pattern]) => pattern.test(found))!;
      return { at: match.index, cause, wayOut };
    }
  }
  return undefined;
}

/** Also with a comment in front, so that the comment is what gets named as the fault. */
export const looksLikeJson = (text: string): boolean => /^\s*(\/[/*][^[{]*)?[[{]/.test(text);

function invalidJson(text: string, what: string, error: unknown): Error {
  // The parser's message quotes its input, which may be a key or a token.
  const position = /at position (\d+)/.exec(messageOf(error));
  const stop = position ? Number(position[1]) : undefined;
  const slip = looksLikeJson(text) ? slipIn(text) : undefined;
  if (slip && slip.at <= (stop ?? Infinity)) {
    const line = lineAt(text, slip.at);
    return inputError(
      `${what} is not valid JSON (line ${line}): it has ${slip.cause}.`,
      slip.wayOut,
    );
  }
  return inputError(
    `${what} is not valid JSON${stop === undefined ? '' : ` (line ${lineAt(text, stop)})`}.`,
    'Check that it is whole, and look for a missing comma, quote or bracket.',
  );
}

/** Parses a user's JSON. Fractions and integers beyond 2^53 arrive as strings, digit for digit. */
export function parseJson(text: string, what = 'The file'): unknown {
  // Text copied from a tutorial may bring its code fence.
  const clean = text.replace(/^\uFEFF/, '').replace(/^```\w*(\n.*)```\n?$/s, '$1');
  if (!/\S/.test(clean))
    throw inputError(`${what} is empty.`, 'Give the JSON that it should hold.');
  const exact = replaceInexactNumbers(clean, what, (literal) => `"${literal}"`);
  try {
    // The original goes first, so that an error's position is the user's.
    const parsed: unknown = JSON.parse(clean);
    return exact === clean ? parsed : JSON.parse(exact);
  } catch (error) {
    throw invalidJson(clean, what, error);
  }
}

export const isJsonObject = (json: unknown): json is JsonObject =>
  typeof json === 'object' && json !== null && !Array.isArray(json);

/** JSON with each bigint as a decimal string. */
export function toJsonText(value: unknown, indent?: number): string {
  return JSON.stringify(
    value,
    (_key, item: unknown) => (typeof item === 'bigint' ? item.toString() : item),
    indent,
  );
}
