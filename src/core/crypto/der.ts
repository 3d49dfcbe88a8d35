// The little of X.690 DER that key files need. The desktop editor's own crypto library has no
// secp256k1, so keys cannot be left to node:crypto.
import { concatBytes, fromHex, toHex } from '../base/bytes';

export const Tag = {
  integer: 0x02,
  bitString: 0x03,
  octetString: 0x04,
  null: 0x05,
  oid: 0x06,
  sequence: 0x30,
  context0: 0xa0,
  context1: 0xa1,
} as const;

export interface Element {
  tag: number;
  content: Uint8Array;
}

export class MalformedDer extends Error {}

/** The elements that lie side by side in `bytes`. */
export function elementsOf(bytes: Uint8Array): Element[] {
  const elements: Element[] = [];
  for (let at = 0; at < bytes.length;) {
    const tag = bytes[at++];
    let length = bytes[at++];
    if (length >= 0x80) {
      const digits = bytes.subarray(at, (at += length - 0x80));
      length = digits.length > 0 ? unsigned(digits) : NaN;
    }
    if (!(at + length <= bytes.length)) throw new MalformedDer();
    elements.push({ tag, content: bytes.subarray(at, (at += length)) });
  }
  return elements;
}

const unsigned = (bytes: Uint8Array): number => bytes.reduce((sum, byte) => sum * 256 + byte, 0);

export function contentOf(element: Element | undefined, tag: number): Uint8Array {
  if (element?.tag !== tag) throw new MalformedDer();
  return element.content;
}

export const membersOf = (element: Element | undefined): Element[] =>
  elementsOf(contentOf(element, Tag.sequence));

export const integerOf = (element: Element | undefined): number =>
  unsigned(contentOf(element, Tag.integer));

/** Object identifiers are compared, never interpreted, so they stay as the hex of their content. */
export const oidOf = (element: Element | undefined): string => toHex(contentOf(element, Tag.oid));

/** The members of the one sequence that `bytes` holds. */
export function readSequence(bytes: Uint8Array): Element[] {
  const [only, ...rest] = elementsOf(bytes);
  if (rest.length > 0) throw new MalformedDer();
  return membersOf(only);
}

function bigEndian(value: number): number[] {
  return value < 256 ? [value] : [...bigEndian(Math.floor(value / 256)), value % 256];
}

export function element(tag: number, ...parts: Uint8Array[]): Uint8Array {
  const content = concatBytes(parts);
  const digits = bigEndian(content.length);
  const length = content.length < 0x80 ? digits : [0x80 + digits.length, ...digits];
  return concatBytes([Uint8Array.of(tag, ...length), content]);
}

export const sequence = (...members: Uint8Array[]): Uint8Array => element(Tag.sequence, ...members);

export const octets = (bytes: Uint8Array): Uint8Array => element(Tag.octetString, bytes);

export const bits = (bytes: Uint8Array): Uint8Array =>
  element(Tag.bitString, Uint8Array.of(0), bytes);

export const oid = (hex: string): Uint8Array => element(Tag.oid, fromHex(hex));

export function integer(value: number): Uint8Array {
  const digits = bigEndian(value);
  return element(Tag.integer, Uint8Array.from(digits[0] < 0x80 ? digits : [0, ...digits]));
}
