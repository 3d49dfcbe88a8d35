// Bytes are lower-case hex text.
import { createHash } from 'node:crypto';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { keccak_256 } from '@noble/hashes/sha3.js';
import { toHex } from '../../../bytes';
import { spend, spendOn } from '../budget';
import { interpretationFailure, type Failure } from '../failure';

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

/** A SubjectPublicKeyInfo on secp256k1, up to its uncompressed point. */
const KEY_HEADER = '3056301006072a8648ce3d020106052b8104000a034200';

function pointOf(key: string): Uint8Array {
  const point = bytesOf(key, 'DER encoded public key hex string').subarray(KEY_HEADER.length / 2);
  if (key.startsWith(`${KEY_HEADER}04`) && point.length === 65) return point;
  throw malformed('KEY', key, 'not a DER encoded, uncompressed secp256k1 public key');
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
  const point = pointOf(key);
  if (!secp256k1.utils.isValidPublicKey(point)) {
    throw malformed('KEY', key, 'the point is not on the curve');
  }
  const integers = integersOf(der);
  if (!integers) throw malformed('SIGNATURE', signature, 'error decoding signature bytes.');
  if (!integers.every((integer) => secp256k1.Point.Fn.isValidNot0(integer))) return false;
  const compact = new secp256k1.Signature(...integers).toBytes();
  const padded =
    digest.length < 32 ? Buffer.concat([Buffer.alloc(32 - digest.length), digest]) : digest;
  return secp256k1.verify(compact, padded.subarray(0, 32), point, { prehash: false, lowS: false });
}

export const CRYPTO = {
  SHA256_TEXT: (text: string) => toHex(sha256(spendOn(text))),
  SHA256_HEX: (hex: string) => toHex(sha256(bytesOf(hex))),
  KECCAK256_TEXT: (hex: string) => toHex(keccak_256(bytesOf(hex))),
  TEXT_TO_HEX: (text: string) => toHex(Buffer.from(spendOn(text))),
  HEX_TO_TEXT: (hex: string) => bytesOf(hex, 'hex string argument').toString('utf8'),
  SECP256K1_WITH_ECDSA_BOOL: verify,
  SECP256K1_BOOL: (signature: string, message: string, key: string) =>
    verify(signature, toHex(sha256(bytesOf(message, 'message hex string'))), key),
  SECP256K1_VALIDATE_KEY: (key: string) => secp256k1.utils.isValidPublicKey(pointOf(key)),
};
