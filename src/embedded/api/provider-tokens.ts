// Tokens of the identity providers that an administrator has added.
import type { JSONWebKeySet } from 'jose';
import { readFile } from 'node:fs/promises';
import type { IdentityProviderConfig } from '#proto/identity-providers';
import { decodeToken } from '../../core/crypto/tokens/claims';
import { messageOf } from '../../core/base/errors';
import type { TokenVerifier, VerifiedToken } from './guard';
import { verifierOf } from './verifier';

const FETCH_TIMEOUT_MS = 10_000;
const MAX_JWKS_BYTES = 1024 * 1024;
const KEEP_KEYS_MS = 10 * 60_000;
/** A token with an unknown key id makes it look again, but no more often than this. */
const LOOK_AGAIN_MS = 1000;

/** By the configuration itself, so that a changed one starts afresh. */
const fetched = new WeakMap<IdentityProviderConfig, { at: number; jwks: Promise<JSONWebKeySet> }>();

async function download(url: URL): Promise<string> {
  if (url.protocol === 'file:') return readFile(url, 'utf8');
  const response = await fetch(url, { signal: AbortSignal.timeout(FETCH_TIMEOUT_MS) });
  if (!response.ok) throw new Error(`it answered ${response.status}`);
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body as unknown as AsyncIterable<Uint8Array>) {
    if ((size += chunk.length) > MAX_JWKS_BYTES) throw new Error('it is larger than 1 MiB');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

async function readJwks(jwksUrl: string): Promise<JSONWebKeySet> {
  const unreadable = (why: string): Error =>
    new Error(`The JWKS at ${jwksUrl} cannot be read: ${why}.`);
  const text = await download(new URL(jwksUrl)).catch((error: unknown) => {
    throw unreadable(messageOf(error));
  });
  try {
    return { keys: (JSON.parse(text) as JSONWebKeySet).keys.filter(Boolean) };
  } catch {
    throw unreadable('it is not JSON with a list of keys');
  }
}

async function keysOf(provider: IdentityProviderConfig, keyId: unknown): Promise<JSONWebKeySet> {
  const known = await fetched.get(provider)?.jwks.catch(() => undefined);
  const hasKey = known?.keys.some(({ kid }) => kid === keyId);
  const age = Date.now() - (fetched.get(provider)?.at ?? 0);
  if (age > (hasKey ? KEEP_KEYS_MS : LOOK_AGAIN_MS)) {
    fetched.set(provider, { at: Date.now(), jwks: readJwks(provider.jwksUrl) });
  }
  return fetched.get(provider)!.jwks;
}

/** Gives nothing if no active provider is the token's issuer. */
export async function verifyProviderToken(
  providers: Iterable<IdentityProviderConfig>,
  token: string,
  participantId: string,
  maxLifetime?: TokenVerifier['maxLifetime'],
): Promise<VerifiedToken | undefined> {
  const decoded = decodeToken(token);
  const provider = [...providers].find(({ issuer }) => issuer === decoded?.claims.iss);
  if (!decoded || !provider || provider.isDeactivated) return undefined;
  const key = { jwks: await keysOf(provider, decoded.header.kid) };
  const verify = verifierOf({ key, audience: provider.audience || undefined, maxLifetime });
  return {
    ...(await verify(token, participantId)),
    identityProviderId: provider.identityProviderId,
  };
}
