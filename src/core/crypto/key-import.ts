import { ed25519 } from '@noble/curves/ed25519.js';
import { concatBytes, equalBytes, tryBase64 } from '../base/bytes';
import { CURVE_LABELS, CURVES, type Curve } from './curves';
import { inputError, WorkbenchError } from '../base/errors';
import { looksLikeJson } from '../base/json';
import { ALGORITHMS } from './algorithms';
import { bytesOf, textOf } from './binary-input';
import * as der from './der';
import { decryptLegacyPem, decryptPkcs8 } from './key-encryption';
import { halvesInJson } from './key-json';
import { curveNamed, curveOfAlgorithm, PrivateKey, PublicKey } from './keys';
import { pemBlocks } from './pem';

export const MAX_KEY_FILE_BYTES = 64 * 1024;

const PEM_START = '-----BEGIN ';

export interface KeyImportOptions {
  /** Raw bytes do not name their curve: 32 are taken as Ed25519 and 48 as P-384 unless it is given. */
  curve?: Curve;
  passphrase?: string;
  /** Raw bytes are a public key. PEM and DER say so themselves. */
  isPublic?: boolean;
}

// No message here may quote the input: it is a secret.
const notAKey = (): WorkbenchError =>
  inputError(
    'This is not a key in a known form, or it is not whole.',
    'Give PEM or DER (PKCS#8, SEC1 or a public key), a JWK, or the raw key as hex or base64.',
  );

/** Reads a key as openssl, key services and wallet libraries write them. */
export function importKey(
  input: Uint8Array | string,
  options: KeyImportOptions = {},
): PrivateKey | PublicKey {
  if (input.length > MAX_KEY_FILE_BYTES) throw notAKey();
  const key = decode(input, options);
  if (options.curve && options.curve !== key.curve) {
    throw inputError(
      `The key is on ${CURVE_LABELS[key.curve]}, not on ${CURVE_LABELS[options.curve]}.`,
      'Leave the curve out: this key names its own.',
    );
  }
  return key;
}

/** The bytes of a bare key, which names neither its curve nor which half it is. */
export function rawBytesOf(input: Uint8Array | string): Uint8Array | undefined {
  const text = textOf(input) ?? '';
  const bytes = text.includes(PEM_START) || looksLikeJson(text) ? undefined : bytesOf(input);
  return bytes && bytes.length >= 32 && bytes.length <= 97 && !isDer(bytes) ? bytes : undefined;
}

/** True of every Ed25519 public key, and by chance of one private key in sixteen. */
export function couldBePublicKey(bytes: Uint8Array): boolean {
  try {
    return ed25519.Point.fromBytes(bytes).isTorsionFree();
  } catch {
    return false;
  }
}

function decode(input: Uint8Array | string, options: KeyImportOptions): PrivateKey | PublicKey {
  try {
    const text = textOf(input);
    if (text === '') throw inputError('The key is empty.', 'Export it again.');
    if (text && looksLikeJson(text)) return fromJson(text, options);
    if (text?.includes(PEM_START)) return fromPem(text, options);
    const bytes = bytesOf(input);
    if (!bytes) throw notAKey();
    return isDer(bytes) ? fromDer(bytes, options) : fromRaw(bytes, options);
  } catch (error) {
    throw error instanceof der.MalformedDer ? notAKey() : error;
  }
}

function fromJson(text: string, options: KeyImportOptions): PrivateKey | PublicKey {
  const { privateKey, publicKey = '', curve = options.curve } = halvesInJson(text);
  if (!privateKey) return decode(publicKey, { curve, isPublic: true });
  const key = decode(privateKey, { ...options, curve, isPublic: false });
  if (!(key instanceof PrivateKey) || !publicKey) return key;
  const other = decode(publicKey, { curve: key.curve, isPublic: true });
  checkPair(key, (other instanceof PrivateKey ? other.publicKey : other).point);
  return key;
}

function isDer(bytes: Uint8Array): boolean {
  try {
    const [first, second] = der.readSequence(bytes);
    return [der.Tag.integer, der.Tag.sequence].some((tag) => tag === first?.tag) && !!second;
  } catch {
    return false;
  }
}

function fromPem(text: string, options: KeyImportOptions): PrivateKey | PublicKey {
  const blocks = pemBlocks(text);
  const privateKeys = blocks.filter(({ label }) => label.endsWith('PRIVATE KEY'));
  const keys =
    privateKeys.length > 0 ? privateKeys : blocks.filter(({ label }) => label === 'PUBLIC KEY');
  if (keys.length > 1) throw inputError('The file holds several keys.', 'Give one key a file.');
  if (keys.length === 0 && blocks.length === 0) throw notAKey();
  const { label, body } = keys[0] ?? blocks[0];
  if (!/^((EC |ENCRYPTED )?PRIVATE|PUBLIC) KEY$/.test(label)) {
    throw inputError(
      `The PEM holds "${label}", which cannot sign for a party.`,
      'Give an Ed25519, P-256, P-384 or secp256k1 key in PKCS#8 or SEC1 form.',
    );
  }
  const bytes = tryBase64(body.replace(/^[ \t]*[\w-]+:.*$/gm, ''));
  if (!bytes) throw notAKey();
  const dekInfo = /^[ \t]*DEK-Info:(.*)$/m.exec(body)?.[1];
  return fromDer(dekInfo ? decryptLegacyPem(dekInfo, bytes, options.passphrase) : bytes, options);
}

function fromDer(bytes: Uint8Array, options: KeyImportOptions): PrivateKey | PublicKey {
  const members = der.readSequence(bytes);
  const [first, second, third] = members;
  if (first?.tag === der.Tag.sequence) {
    if (second?.tag === der.Tag.octetString) {
      return fromDer(decryptPkcs8(members, options.passphrase), {});
    }
    // One form for each key, so that its fingerprint is that of its private half.
    const { curve, point } = PublicKey.fromDer(bytes);
    return PublicKey.fromPoint(curve, point);
  }
  if (second?.tag === der.Tag.octetString) return fromSec1(members, undefined, options.curve);
  const curve = curveOfAlgorithm(second);
  const inner = der.contentOf(third, der.Tag.octetString);
  if (curve !== 'ed25519') return fromSec1(der.readSequence(inner), curve);
  return new PrivateKey(curve, der.contentOf(der.elementsOf(inner)[0], der.Tag.octetString));
}

/** RFC 5915. */
function fromSec1(members: der.Element[], outer?: Curve, fallback?: Curve): PrivateKey {
  const [parameters, publicKey] = [der.Tag.context0, der.Tag.context1].map((tag) => {
    const member = members.find((each) => each.tag === tag);
    return member && der.elementsOf(member.content)[0];
  });
  const curve = outer ?? (parameters || !fallback ? curveNamed(parameters) : fallback);
  const secret = der.contentOf(members[1], der.Tag.octetString);
  // Some writers drop the leading zeros of the number.
  const padding = new Uint8Array(Math.max(0, ALGORITHMS[curve].secretLength - secret.length));
  const key = new PrivateKey(curve, concatBytes([padding, secret]));
  if (publicKey) checkPair(key, der.contentOf(publicKey, der.Tag.bitString).subarray(1));
  return key;
}

function checkPair(key: PrivateKey, point: Uint8Array): void {
  if (equalBytes(key.publicKey.point, PublicKey.fromPoint(key.curve, point).point)) return;
  throw inputError(
    'The private and public halves of the key do not belong together.',
    'Export it again.',
  );
}

function fromRaw(bytes: Uint8Array, { curve, isPublic }: KeyImportOptions): PrivateKey | PublicKey {
  if (isPublic || [33, 49, 65, 97].includes(bytes.length)) return fromRawPoint(bytes, curve);
  if (bytes.length === 64 && (curve ?? 'ed25519') === 'ed25519') {
    // NaCl's form, which wallet libraries use: the seed, then the public key.
    const key = new PrivateKey('ed25519', bytes.subarray(0, 32));
    if (equalBytes(key.publicKey.point, bytes.subarray(32))) return key;
  }
  if (bytes.length !== 32 && bytes.length !== 48) throw notAKey();
  return new PrivateKey(curve ?? (bytes.length === 48 ? 'p384' : 'ed25519'), bytes);
}

function fromRawPoint(point: Uint8Array, curve: Curve | undefined): PublicKey {
  if (curve) return PublicKey.fromPoint(curve, point);
  const fitting = CURVES.flatMap((each) => {
    try {
      return PublicKey.fromPoint(each, point);
    } catch {
      return [];
    }
  });
  if (fitting.length === 0) throw notAKey();
  if (fitting.length === 1) return fitting[0];
  throw inputError('This public key fits more than one curve.', 'Name its curve.');
}
