import { toHex } from '../base/bytes';
import { CURVE_LABELS, CURVES, type Curve } from './curves';
import { inputError } from '../base/errors';
import { ALGORITHMS } from './algorithms';
import * as der from './der';
import { cantonHash, HashPurpose } from './hash';

const EC_PUBLIC_KEY = '2a8648ce3d0201';

/** RFC 8410 for Ed25519, RFC 5480 for the others. */
export function algorithmIdentifier(curve: Curve): Uint8Array {
  const named = der.oid(ALGORITHMS[curve].oid);
  return curve === 'ed25519' ? der.sequence(named) : der.sequence(der.oid(EC_PUBLIC_KEY), named);
}

export function curveNamed(identifier: der.Element | undefined): Curve {
  const oid = identifier?.tag === der.Tag.oid && der.oidOf(identifier);
  const curve = CURVES.find((each) => ALGORITHMS[each].oid === oid);
  if (curve) return curve;
  throw inputError(
    'The key is not on a named curve that Canton signs with.',
    'Use an Ed25519, P-256, P-384 or secp256k1 key. RSA keys cannot sign for a party.',
  );
}

export function curveOfAlgorithm(identifier: der.Element | undefined): Curve {
  const [algorithm, parameters] = der.membersOf(identifier);
  return curveNamed(der.oidOf(algorithm) === EC_PUBLIC_KEY ? parameters : algorithm);
}

function checkedPoint(curve: Curve, point: Uint8Array): Uint8Array {
  try {
    return ALGORITHMS[curve].expand(point);
  } catch {
    throw inputError(
      `The public key is not a point on ${CURVE_LABELS[curve]}.`,
      'Check the curve, and that the key was copied whole.',
    );
  }
}

export class PublicKey {
  /** Canton's id of the key, and the namespace of the parties that it owns. */
  readonly fingerprint: string;

  private constructor(
    readonly curve: Curve,
    /** Ed25519's 32 bytes, or the uncompressed point. */
    readonly point: Uint8Array,
    /** X.509 SubjectPublicKeyInfo. */
    readonly der: Uint8Array,
  ) {
    // An Ed25519 fingerprint covers the raw key, the others the whole DER.
    this.fingerprint = toHex(
      cantonHash(HashPurpose.fingerprint, curve === 'ed25519' ? point : der),
    );
  }

  static fromPoint(curve: Curve, point: Uint8Array): PublicKey {
    const full = checkedPoint(curve, point);
    return new PublicKey(curve, full, der.sequence(algorithmIdentifier(curve), der.bits(full)));
  }

  static fromDer(bytes: Uint8Array): PublicKey {
    try {
      const [algorithm, key] = der.readSequence(bytes);
      const curve = curveOfAlgorithm(algorithm);
      const point = der.contentOf(key, der.Tag.bitString).subarray(1);
      return new PublicKey(curve, checkedPoint(curve, point), bytes);
    } catch (error) {
      if (!(error instanceof der.MalformedDer)) throw error;
      throw inputError(
        'The public key is not an X.509 SubjectPublicKeyInfo in DER.',
        'Check that it was copied whole.',
      );
    }
  }

  /** `signature` is in Canton's form: 64 bytes for Ed25519, DER for ECDSA. */
  verify(message: Uint8Array, signature: Uint8Array): boolean {
    try {
      return ALGORITHMS[this.curve].verify(signature, message, this.point);
    } catch {
      return false;
    }
  }
}

/** The secret is a private field, so that logging or serializing a key cannot reveal it. */
export class PrivateKey {
  readonly publicKey: PublicKey;
  readonly #secret: Uint8Array;

  constructor(
    readonly curve: Curve,
    secret: Uint8Array,
  ) {
    this.#secret = Uint8Array.from(secret);
    try {
      this.publicKey = PublicKey.fromPoint(curve, ALGORITHMS[curve].pointOf(this.#secret));
    } catch {
      throw inputError(
        `These ${secret.length} bytes are not a private key on ${CURVE_LABELS[curve]}.`,
        `Check the curve. Its keys have ${ALGORITHMS[curve].secretLength} bytes.`,
      );
    }
  }

  static generate(curve: Curve = 'ed25519'): PrivateKey {
    return new PrivateKey(curve, ALGORITHMS[curve].randomSecret());
  }

  sign(message: Uint8Array): Uint8Array {
    return ALGORITHMS[this.curve].sign(message, this.#secret);
  }

  revealSecret(): Uint8Array {
    return Uint8Array.from(this.#secret);
  }
}
