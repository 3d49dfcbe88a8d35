import type { JsonObject } from '@bufbuild/protobuf';
import { inputError, messageOf } from './errors';

const MAX_JSON_DEPTH = 1000;
/** Two bytes of `{}` take sixty in memory, so a limit on size is not enough. */
const MAX_JSON_VALUES = 500_000;

/** By the byte-order mark; without one, by where the zero bytes of ASCII text fall. */
function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (bytes.length >= 2 && bytes.length % 2 === 0) {
    if (first !== 0 && second === 0) return 'utf-16le';
    if (first === 0 && second !== 0) return 'utf-16be';
  }
  return 'utf-8';
}

/** Piece by piece, because one replacement holds all of its matches in memory. */
const withLineFeeds = (text: string): string =>
  text.includes('\r')
    ? text.replace(/[^]{1,65536}\n?/g, (piece) => piece.split(/\r\n?/).join('\n'))
    : text;

/** UTF-8 or UTF-16 without its byte-order mark, lines ended by LF; `undefined` for other bytes. */
export function tryDecodeText(bytes: Uint8Array): string | undefined {
  try {
    const text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
    return withLineFeeds(text.replace(/^\uFEFF+/, ''));
  } catch {
    return undefined;
  }
}

export function decodeText(bytes: Uint8Array, what = 'The file'): string {
  const text = tryDecodeText(bytes);
  if (text === undefined) {
    throw inputError(`${what} is not UTF-8 or UTF-16 text.`, 'Save it as UTF-8.');
  }
  return text;
}

const survivesAsNumber = (literal: string): boolean =>
  /^-?\d+$/.test(literal) && Number.isSafeInteger(Number(literal));

/** The index just past the string literal that opens at `start`. */
function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
  return at + 1;
}

const beyondLimit = (message: string): Error =>
  inputError(message, 'Check that it is the right file.');

function lineAt(text: string, position: number): number {
  let line = 1;
  for (let at = 0; at < position; at++) if (text[at] === '\n') line++;
  return line;
}

/** Checks the limits, and replaces the numbers that a JavaScript number would round. */
export function replaceInexactNumbers(
  text: string,
  what: string,
  replace: (literal: string) => string,
): string {
  const token = /["[\]{},]|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/g;
  let result = '';
  let copied = 0;
  let depth = 0;
  let values = 0;
  let inexact = 0;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const [found] = match;
    if (',[{'.includes(found)) values++;
    if (Math.max(values, inexact) > MAX_JSON_VALUES) {
      throw beyondLimit(
        `${what} holds more than the limit of ${plural(MAX_JSON_VALUES, 'value')}.`,
      );
    }
    if (found === '"') token.lastIndex = endOfString(text, match.index);
    else if (found === ']' || found === '}') depth--;
    else if (found === '[' || found === '{') {
      if (++depth > MAX_JSON_DEPTH) {
        throw beyondLimit(`${what} nests deeper than the limit of ${MAX_JSON_DEPTH} levels.`);
      }
    } else if (found !== ',' && !survivesAsNumber(found)) {
      result += `${text.slice(copied, match.index)}${replace(found)}`;
      copied = token.lastIndex;
      inexact++;
    }
  }
  return result + text.slice(copied);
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

export const plural = (count: number | bigint, noun: string, many = `${noun}s`): string =>
  `${count.toLocaleString('en-US')} ${count === 1 || count === 1n ? noun : many}`;

/** At most `limit` characters and an ellipsis. It does not cut an emoji in two. */
export const clipped = (text: string, limit: number): string =>
  text.length > limit ? `${text.slice(0, limit).replace(/[\ud800-\udbff]$/, '')}…` : text;

/** `alice::1220ab…` for a party or node id, `00ab12…ef34` for a hash or contract id. */
export function shortId(id: string): string {
  const separator = id.indexOf('::');
  if (separator >= 0) return id.length > separator + 11 ? `${id.slice(0, separator + 10)}…` : id;
  return id.length > 20 ? `${id.slice(0, 8)}…${id.slice(-4)}` : id;
}

/** The readable part of a party, participant or synchronizer id. */
export const hintOf = (id: string): string => id.replace(/^(PAR|MED|SEQ)::/, '').split('::')[0];

/** `a`, `a and b`, `a, b and c`. */
export const listed = (items: readonly string[]): string =>
  items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;

/** `30.0` for a Decimal's `30.0000000000`. Other numbers stay whole: they may be text, like `1.10`. */
export const withoutPadding = (text: string): string =>
  /^-?\d{1,28}\.\d{10}$/.test(text) ? text.replace(/(?<=\.\d+)0+$/, '') : text;
