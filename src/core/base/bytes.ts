import { inputError } from './errors';

export const asBuffer = (bytes: Uint8Array): Buffer =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);

export const toHex = (bytes: Uint8Array): string => asBuffer(bytes).toString('hex');

export const toBase64 = (bytes: Uint8Array): string => asBuffer(bytes).toString('base64');

export const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

export const equalBytes = (a: Uint8Array, b: Uint8Array): boolean => asBuffer(a).equals(b);

export const concatBytes = (parts: readonly Uint8Array[]): Uint8Array =>
  new Uint8Array(Buffer.concat(parts));

/** Reads hex, with or without `0x` and white space; `undefined` when it is not hex. */
export function tryHex(text: string): Uint8Array | undefined {
  const digits = text.replace(/\s+/g, '').replace(/^0x/i, '');
  if (digits.length % 2 !== 0 || /[^0-9a-f]/i.test(digits)) return undefined;
  return new Uint8Array(Buffer.from(digits, 'hex'));
}

/** Reads base64 in either alphabet, padded or not; `undefined` when it is not base64. */
export function tryBase64(text: string): Uint8Array | undefined {
  const digits = text.replace(/\s+/g, '').replace(/={1,2}$/, '');
  if (digits.length % 4 === 1 || /[^\w+/-]/.test(digits)) return undefined;
  return new Uint8Array(Buffer.from(digits, 'base64'));
}

export function fromHex(text: string, what = 'The value'): Uint8Array {
  const bytes = tryHex(text);
  if (!bytes) throw inputError(`${what} is not hex.`, 'Give pairs of the digits 0-9 and a-f.');
  return bytes;
}

export function fromBase64(text: string, what = 'The value'): Uint8Array {
  const bytes = tryBase64(text);
  if (!bytes) throw inputError(`${what} is not base64.`, 'Check that it was copied whole.');
  return bytes;
}
