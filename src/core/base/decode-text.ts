// Text as people save it: with a byte-order mark, in UTF-16, or with CRLF.
import { inputError } from './errors';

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
