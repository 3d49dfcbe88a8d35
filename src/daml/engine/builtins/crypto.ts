// Bytes are lower-case hex text.
import { createHash } from 'node:crypto';
import { p256 } from '@noble/curves/nist.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { keccak_256 } from '@noble/hashes/sha3.js';
import { toHex } from '../../../core/base/bytes';
import { spend, spendOn } from '../runtime/budget';
import { interpretationFailure, type Failure } from '../runtime/failure';

const SIGNATURE_CHECK_STEPS = 100_000;

const MALFORMED = {
  BYTE_ENCODING: 'Invalid byte encoding format',
  KEY: 'Malformed public key',
  SIGNATURE: 'Malformed signature',
} as const;

const malformed = (what: keyof typeof MALFORMED, value: string, cause: string): Failure =>
  interpretationFailure(
    `INTERPRETATION_CRYPTO_ERROR_MALFORMED_${what}`,
    `${MALFORMED[what]} for ${value} :\n${cause}`,
    { resources: [['CRYPTO_VALUE', value]] },
  );

function bytesOf(hex: string, what = 'hex string'): Buffer {
  if (spendOn(hex).length % 2 === 0 && !/[^0-9a-f]/.test(hex)) return Buffer.from(hex, 'hex');
  throw malformed('BYTE_ENCODING', hex, `can not parse ${what}`);
}

const sha256 = (data: string | Uint8Array): Buffer => createHash('sha256').update(data).digest();

// The starts of a SubjectPublicKeyInfo, up to its point. Canton checks a signature on whichever
// curve the key names, and ignores what follows the key.
const KEY_FORMS = [
  { curve: secp256k1, length: 65, header: '3056301006072a8648ce3d020106052b8104000a034200' },
  { curve: secp256k1, length: 33, header: '3036301006072a8648ce3d020106052b8104000a032200' },
  { curve: p256, length: 65, header: '3059301306072a8648ce3d020106082a8648ce3d030107034200' },
  { curve: p256, length: 33, header: '3039301306072a8648ce3d020106082a8648ce3d030107032200' },
];

const KEY_HEX = 'DER encoded public key hex string';

function readKey(key: string): { curve: typeof secp256k1; point: Uint8Array } {
  const bytes = bytesOf(key, KEY_HEX);
  for (const { curve, length, header } of KEY_FORMS) {
    const point = bytes.subarray(header.length / 2, header.length / 2 + length);
    if (key.startsWith(header) && point.length === length) return { curve, point };
  }
  throw malformed('KEY', key, 'not a DER encoded secp256k1 public key');
}

function isValidKey(key: string): boolean {
  spend(SIGNATURE_CHECK_STEPS / 10);
  const { curve, point } = readKey(key);
  return curve === secp256k1 && curve.utils.isValidPublicKey(point);
}

/** The two integers of a DER signature; `undefined` when it has another form. */
function integersOf(der: Buffer): [bigint, bigint] | undefined {
  if (der[0] !== 0x30 || der[1] !== der.length - 2 || der[1] > 0x7f) return undefined;
  const integers: bigint[] = [];
  for (let at = 2; at < der.length;) {
    const digits = der.subarray(at + 2, at + 2 + der[at + 1]);
    const padded = digits.length > 1 && digits[0] === 0 && digits[1] < 0x80;
    if (der[at] !== 2 || !digits.length || digits.length !== der[at + 1]) return undefined;
    if (padded || digits[0] > 0x7f) return undefined;
    integers.push(BigInt(`0x${toHex(digits)}`));
    at += 2 + digits.length;
  }
  return integers.length === 2 ? [integers[0], integers[1]] : undefined;
}

function verify(signature: string, message: string, key: string): boolean {
  spend(SIGNATURE_CHECK_STEPS);
  const der = bytesOf(signature, 'signature hex string');
  const digest = bytesOf(message, 'message hex string');
  const { curve, point } = readKey(key);
  if (!curve.utils.isValidPublicKey(point)) {
    throw malformed('BYTE_ENCODING', key, `can not parse ${KEY_HEX}`);
  }
  const integers = integersOf(der);
  if (!integers?.every((integer) => integer < curve.Point.Fn.ORDER)) {
    throw malformed('SIGNATURE', signature, 'error decoding signature bytes.');
  }
  if (integers.includes(0n)) return false;
  const compact = new curve.Signature(...integers).toBytes();
  // ECDSA reads the first 32 bytes as a number.
  const padded = Buffer.concat([Buffer.alloc(Math.max(0, 32 - digest.length)), digest], 32);
  return curve.verify(compact, padded, point, { prehash: false, lowS: false });
}

/** Java gives one replacement character for an encoded surrogate, and JavaScript one a byte. */
function decodeUtf8(bytes: Buffer): string {
  const marked = bytes.toString('latin1').replace(/\xed[\xa0-\xbf][\x80-\xbf]?/g, '\xff');
  return Buffer.from(marked, 'latin1').toString('utf8');
}

export const CRYPTO = {
  SHA256_TEXT: (text: string) => toHex(sha256(spendOn(text))),
  SHA256_HEX: (hex: string) => toHex(sha256(bytesOf(hex))),
  KECCAK256_TEXT(hex: string) {
    // Unlike SHA-256, it is computed in JavaScript.
    spend(hex.length);
    return toHex(keccak_256(bytesOf(hex)));
  },
  TEXT_TO_HEX: (text: string) => toHex(Buffer.from(spendOn(text))),
  HEX_TO_TEXT: (hex: string) => decodeUtf8(bytesOf(hex, 'hex string argument')),
  SECP256K1_WITH_ECDSA_BOOL: verify,
  SECP256K1_BOOL: (signature: string, message: string, key: string) =>
    verify(signature, toHex(sha256(bytesOf(message, 'message hex string'))), key),
  SECP256K1_VALIDATE_KEY: isValidKey,
};
