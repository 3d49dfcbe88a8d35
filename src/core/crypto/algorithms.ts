import type { ECDSA } from '@noble/curves/abstract/weierstrass.js';
import { ed25519 } from '@noble/curves/ed25519.js';
import { p256, p384 } from '@noble/curves/nist.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import type { Curve } from './curves';

/** One curve as Canton uses it. Each function throws on bytes that are not what it names. */
export interface Algorithm {
  oid: string;
  secretLength: number;
  randomSecret(): Uint8Array;
  pointOf(secret: Uint8Array): Uint8Array;
  /** Checks that a point is on the curve, and gives its uncompressed form. */
  expand(point: Uint8Array): Uint8Array;
  sign(message: Uint8Array, secret: Uint8Array): Uint8Array;
  verify(signature: Uint8Array, message: Uint8Array, point: Uint8Array): boolean;
  /** From r and s side by side to the form that Canton takes. */
  fromCompact(signature: Uint8Array): Uint8Array;
  toCompact(signature: Uint8Array): Uint8Array;
}

// ECDSA hashes the message once more (SHA-384 on P-384, else SHA-256) and is written in DER.
// Canton accepts a high S, which openssl and key services produce half the time.
function ecdsa(curve: ECDSA, oid: string, secretLength: number): Algorithm {
  return {
    oid,
    secretLength,
    randomSecret: () => curve.utils.randomSecretKey(),
    pointOf: (secret) => curve.getPublicKey(secret, false),
    expand: (point) => curve.Point.fromBytes(point).toBytes(false),
    sign: (message, secret) => curve.sign(message, secret, { format: 'der', prehash: true }),
    verify: (signature, message, point) =>
      curve.verify(signature, message, point, { format: 'der', prehash: true, lowS: false }),
    fromCompact: (signature) => curve.Signature.fromBytes(signature, 'compact').toBytes('der'),
    toCompact: (signature) => curve.Signature.fromBytes(signature, 'der').toBytes('compact'),
  };
}

export const ALGORITHMS: Record<Curve, Algorithm> = {
  ed25519: {
    oid: '2b6570',
    secretLength: 32,
    randomSecret: () => ed25519.utils.randomSecretKey(),
    pointOf: (secret) => ed25519.getPublicKey(secret),
    expand: (point) => ed25519.Point.fromBytes(point).toBytes(),
    sign: (message, secret) => ed25519.sign(message, secret),
    // RFC 8032, not the laxer ZIP-215 that the library defaults to.
    verify: (signature, message, point) =>
      ed25519.verify(signature, message, point, { zip215: false }),
    fromCompact: (signature) => signature,
    toCompact: (signature) => signature,
  },
  p256: ecdsa(p256, '2a8648ce3d030107', 32),
  p384: ecdsa(p384, '2b81040022', 48),
  secp256k1: ecdsa(secp256k1, '2b8104000a', 32),
};
