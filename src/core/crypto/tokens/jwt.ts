// Makes the tokens that Canton takes (RFC 7519), and the keys that sign them.
import { calculateJwkThumbprint, exportJWK, generateKeyPair, SignJWT, type JWK } from 'jose';
import { randomBytes } from 'node:crypto';
import { utf8 } from '../../base/bytes';
import type { TokenAlgorithm } from './claims';

/** A shared secret, or a private JSON Web Key that states its `alg` and `kid`. */
export type SigningKey = { secret: string } | { jwk: JWK };

export type VerifyingKey = { secret: string } | { jwks: { keys: JWK[] } };

export async function generateSigningKey(algorithm: TokenAlgorithm): Promise<SigningKey> {
  if (algorithm === 'HS256') return { secret: randomBytes(32).toString('hex') };
  const jwk = await exportJWK((await generateKeyPair(algorithm, { extractable: true })).privateKey);
  return { jwk: { ...jwk, alg: algorithm, kid: await calculateJwkThumbprint(jwk) } };
}

export function verifyingKeyOf(key: SigningKey): VerifyingKey {
  if ('secret' in key) return key;
  const { kty, alg, kid, crv, x, y, n, e } = key.jwk;
  return { jwks: { keys: [{ kty, alg, kid, use: 'sig', ...(crv ? { crv, x, y } : { n, e }) }] } };
}

export interface TokenClaims {
  sub?: string;
  aud?: string | string[];
  scope?: string;
  /** Seconds since the epoch. */
  exp?: number;
  nbf?: number;
  iat?: number;
}

export function signToken(key: SigningKey, claims: TokenClaims): Promise<string> {
  const token = new SignJWT({ ...claims });
  if ('secret' in key) {
    return token.setProtectedHeader({ alg: 'HS256', typ: 'JWT' }).sign(utf8(key.secret));
  }
  const { alg = '', kid } = key.jwk;
  return token.setProtectedHeader({ alg, kid, typ: 'JWT' }).sign({ ...key.jwk });
}
