import { inputError } from './errors';
import { endOfString } from './json';

const MAX_JSON_DEPTH = 1000;
/** Two bytes of `{}` take sixty in memory, so a limit on size is not enough. */
const MAX_JSON_VALUES = 500_000;

const survivesAsNumber = (literal: string): boolean =>
  /^-?\d+$/.test(literal) && Number.isSafeInteger(Number(literal));

const beyondLimit = (message: string): Error =>
  inputError(message, 'Check that it is the right file.');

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

export const plural = (count: number | bigint, noun: string, many = `${noun}s`): string =>
  `${count.toLocaleString('en-US')} ${count === 1 || count === 1n ? noun : many}`;

/** At most `limit` characters and an ellipsis. It does not cut an emoji in two. */
export const clipped = (text: string, limit: number): string =>
  text.length > limit ? `${text.slice(0, limit).replace(/[\ud800-\udbff]$/, '')}…` : text;

/** `a`, `a and b`, `a, b and c`. */
export const listed = (items: readonly string[]): string =>
  items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;

/** `30.0` for a Decimal's `30.0000000000`. Other numbers stay whole: they may be text, like `1.10`. */
export const withoutPadding = (text: string): string =>
  /^-?\d{1,28}\.\d{10}$/.test(text) ? text.replace(/(?<=\.\d+)0+$/, '') : text;
