// Keys and signatures as the APIs carry them. The Ledger and Admin APIs number key formats
// differently, and agree on everything else.
import { create } from '@bufbuild/protobuf';
import * as admin from '#proto/crypto';
import * as ledger from '#proto/ledger';
import { CURVE_LABELS, CURVES, type Curve } from './curves';
import { inputError } from '../base/errors';
import { PublicKey } from './keys';

const { SigningKeySpec: Spec, SigningAlgorithmSpec: Algorithm, SignatureFormat: Format } = admin;

const WIRE: Record<Curve, { keySpec: number; algorithm: number; format: number }> = {
  ed25519: { keySpec: Spec.EC_CURVE25519, algorithm: Algorithm.ED25519, format: Format.CONCAT },
  p256: { keySpec: Spec.EC_P256, algorithm: Algorithm.EC_DSA_SHA_256, format: Format.DER },
  p384: { keySpec: Spec.EC_P384, algorithm: Algorithm.EC_DSA_SHA_384, format: Format.DER },
  secp256k1: {
    keySpec: Spec.EC_SECP256K1,
    algorithm: Algorithm.EC_DSA_SHA_256,
    format: Format.DER,
  },
};

/** Fits the `Signature` message of both APIs. */
export interface WireSignature {
  format: number;
  signature: Uint8Array;
  signedBy: string;
  signingAlgorithmSpec: number;
}

export function toWireSignature(key: PublicKey, signature: Uint8Array): WireSignature {
  const { format, algorithm } = WIRE[key.curve];
  return { format, signature, signedBy: key.fingerprint, signingAlgorithmSpec: algorithm };
}

/** Whether the signature names this key, states a format and algorithm that fit it, and holds. */
export function verifyWireSignature(
  key: PublicKey,
  message: Uint8Array,
  { format, signature, signedBy, signingAlgorithmSpec }: WireSignature,
): boolean {
  const expected = WIRE[key.curve];
  return (
    signedBy === key.fingerprint &&
    [expected.format, Format.RAW].includes(format) &&
    [expected.algorithm, Algorithm.UNSPECIFIED].includes(signingAlgorithmSpec) &&
    key.verify(message, signature)
  );
}

export function toLedgerKey(key: PublicKey): ledger.SigningPublicKey {
  return create(ledger.SigningPublicKeySchema, {
    format: ledger.CryptoKeyFormat.DER_X509_SUBJECT_PUBLIC_KEY_INFO,
    keyData: key.der,
    keySpec: WIRE[key.curve].keySpec,
  });
}

export function toTopologyKey(
  key: PublicKey,
  usage: admin.SigningKeyUsage[],
): admin.SigningPublicKey {
  return create(admin.SigningPublicKeySchema, {
    format: admin.CryptoKeyFormat.DER_X509_SUBJECT_PUBLIC_KEY_INFO,
    publicKey: key.der,
    keySpec: WIRE[key.curve].keySpec,
    usage,
  });
}

function fromWire(bytes: Uint8Array, keySpec: number, raw: boolean): PublicKey {
  const curve = CURVES.find((each) => WIRE[each].keySpec === keySpec);
  if (!curve) {
    throw inputError(`Key specification ${keySpec} is not known.`, 'Update Canton Workbench.');
  }
  const key =
    raw && curve === 'ed25519' ? PublicKey.fromPoint(curve, bytes) : PublicKey.fromDer(bytes);
  if (key.curve !== curve) {
    throw inputError(
      `A key on ${CURVE_LABELS[key.curve]} is declared as ${CURVE_LABELS[curve]}.`,
      'Correct its key specification.',
    );
  }
  return key;
}

export const fromLedgerKey = ({ format, keyData, keySpec }: ledger.SigningPublicKey): PublicKey =>
  fromWire(keyData, keySpec, format === ledger.CryptoKeyFormat.RAW);

/** Older keys state a scheme in place of a specification; the three schemes have the same numbers. */
export const fromTopologyKey = (key: admin.SigningPublicKey): PublicKey =>
  fromWire(key.publicKey, key.keySpec || key.scheme, key.format === admin.CryptoKeyFormat.RAW);
