// What Canton asks of a token before it looks up its user.
import { compactVerify, createLocalJWKSet } from 'jose';
import { utf8 } from '../../base/bytes';
import { formatSpan, SECOND } from '../../base/time';
import type { VerifyingKey } from './jwt';
import { decodeToken, TOKEN_ALGORITHMS } from './claims';

/** Canton's default `max-token-lifetime`. */
export const MAX_LIFETIME_SECONDS = 300;

/** What a node is set up to accept. Whatever is absent is not known, and is not judged. */
export interface TokenPolicy {
  key?: VerifyingKey;
  audience?: string;
  /** Asked for only where there is no audience. */
  scope?: string;
  /** A token for this audience needs no user, and may do everything. */
  privilegedAudience?: string;
  leewaySeconds?: number;
  /** In seconds. Canton's default, unless given. */
  maxLifetime?: number | 'unlimited';
  /** The node may be set up otherwise, so Canton's default limit is only a caution. */
  foreign?: boolean;
}

export interface Finding {
  check: 'form' | 'signature' | 'audience' | 'scope' | 'times' | 'lifetime' | 'user' | 'rights';
  outcome: 'passed' | 'failed' | 'unknown';
  message: string;
}

export interface TokenCheck {
  findings: Finding[];
  userId?: string;
  privileged: boolean;
}

type Claims = Record<string, unknown>;
type Result = [outcome: Finding['outcome'], message: string];

const shown = (value: unknown): string => (JSON.stringify(value) ?? 'none').slice(0, 200);

const span = (seconds: number): string => formatSpan(BigInt(Math.ceil(seconds)) * SECOND);

async function signature(token: string, header: Claims, key?: VerifyingKey): Promise<Result> {
  if (header.alg === 'none') return ['failed', 'It is not signed.'];
  if (!key)
    return ['unknown', `It is signed with ${shown(header.alg)}; the node's key is not known.`];
  const [withSecret, ...withKeys] = TOKEN_ALGORITHMS;
  const algorithms: string[] = 'secret' in key ? [withSecret] : withKeys;
  if (!algorithms.includes(header.alg as string)) {
    return [
      'failed',
      `It is signed with ${shown(header.alg)}; the node takes ${algorithms.join(', ')}.`,
    ];
  }
  if ('jwks' in key && !key.jwks.keys.some(({ kid }) => kid && kid === header.kid)) {
    return ['failed', `Its key id, ${shown(header.kid)}, is not in the node's JWKS.`];
  }
  try {
    if ('secret' in key) await compactVerify(token, utf8(key.secret), { algorithms });
    else await compactVerify(token, createLocalJWKSet(key.jwks), { algorithms });
    return ['passed', "It holds under the node's key."];
  } catch {
    return ['failed', 'It was signed with another key or secret, or changed since.'];
  }
}

function audience(claims: Claims, wanted: string | undefined): Result {
  if (wanted === undefined)
    return ['unknown', `It is for ${shown(claims.aud)}; the node's is not known.`];
  if ([claims.aud].flat().includes(wanted)) return ['passed', `It is for ${shown(wanted)}.`];
  return ['failed', `Its aud is ${shown(claims.aud)}, and must hold ${shown(wanted)}.`];
}

function scope(claims: Claims, wanted: string): Result {
  const given = [claims.scope, claims.scp].flat().filter((each) => typeof each === 'string');
  if (given.join(' ').split(' ').includes(wanted)) return ['passed', `It has ${shown(wanted)}.`];
  return [
    'failed',
    `Its scope is ${shown(given.join(' ') || undefined)}, and must hold ${shown(wanted)}.`,
  ];
}

function times({ exp, nbf, iat }: Claims, now: number, leeway: number): Result {
  for (const [name, value] of Object.entries({ exp, nbf, iat })) {
    if (value === undefined || (typeof value === 'number' && Math.abs(value) < 2 ** 53)) continue;
    return ['failed', `Its ${name} must be a number of seconds.`];
  }
  const beyond = leeway > 0 ? `, beyond the leeway of ${span(leeway)}` : '';
  if (typeof exp === 'number' && exp + leeway <= now) {
    return ['failed', `It expired ${span(now - exp)} ago${beyond}. Get a new one.`];
  }
  for (const [name, value] of Object.entries({ nbf, iat })) {
    if (typeof value !== 'number' || value - leeway <= now) continue;
    return ['failed', `Its ${name} lies ${span(value - now)} ahead${beyond}. Check the clocks.`];
  }
  return ['passed', 'It is valid now.'];
}

function lifetime({ exp }: Claims, now: number, policy: TokenPolicy): Result {
  const { maxLifetime = MAX_LIFETIME_SECONDS, foreign } = policy;
  if (maxLifetime === 'unlimited') return ['passed', 'The node sets no limit to its life.'];
  const limit = maxLifetime === MAX_LIFETIME_SECONDS ? '5 minutes' : span(maxLifetime);
  const left = typeof exp === 'number' && Math.abs(exp) < 2 ** 53 ? exp - now : undefined;
  if (left !== undefined && left <= maxLifetime)
    return ['passed', `It has at most ${limit} to live.`];
  const fact = left === undefined ? 'It has no exp' : `It has ${span(left)} to live`;
  return foreign
    ? ['unknown', `${fact}. Canton allows 5 minutes, unless max-token-lifetime is raised.`]
    : [
        'failed',
        `${fact}, and Canton allows ${limit}. Renew short tokens instead, or start the network with --max-token-lifetime.`,
      ];
}

export async function checkToken(
  token: string,
  policy: TokenPolicy,
  nowMs = Date.now(),
): Promise<TokenCheck> {
  const decoded = decodeToken(token);
  if (!decoded) {
    const message = 'It is not a JWT: three parts in base64url, joined by dots. Copy it whole.';
    return { findings: [{ check: 'form', outcome: 'failed', message }], privileged: false };
  }
  const { header, claims } = decoded;
  const now = Math.floor(nowMs / 1000);
  const byScope = policy.audience === undefined && policy.scope !== undefined;
  const ordinary = byScope ? scope(claims, policy.scope ?? '') : audience(claims, policy.audience);
  const special = audience(claims, policy.privilegedAudience);
  // The node tries the ordinary way first.
  const privileged = ordinary[0] !== 'passed' && special[0] === 'passed';
  const userId = typeof claims.sub === 'string' ? claims.sub : undefined;
  const results: [Finding['check'], Result][] = [
    ['signature', await signature(token, header, policy.key)],
    privileged ? ['audience', special] : [byScope ? 'scope' : 'audience', ordinary],
    ['times', times(claims, now, policy.leewaySeconds ?? 0)],
    ['lifetime', lifetime(claims, now, policy)],
  ];
  if (userId === undefined)
    results.push(['user', ['failed', 'It has no sub, which names the user.']]);
  const findings = results.map(([check, [outcome, message]]) => ({ check, outcome, message }));
  return { findings, userId, privileged };
}

/** The first failure; else a lifetime that a node refuses unless it was set up for it. */
export function likelyCause(findings: Finding[]): string | undefined {
  const failed = findings.find(({ outcome }) => outcome === 'failed');
  const tooLong = findings.find(
    ({ check, outcome }) => check === 'lifetime' && outcome === 'unknown',
  );
  return failed?.message ?? (tooLong && `Its lifetime may be the cause. ${tooLong.message}`);
}
