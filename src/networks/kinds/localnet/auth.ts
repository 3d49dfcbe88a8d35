// LocalNet's demo credentials. They are read from its containers at each use, and never stored.
import type { Credentials, CredentialsFor, TokenSource } from '../../../core/client';
import { renewingTokens, requestToken, type OAuthClient } from '../../../core/client/tokens';
import { signToken } from '../../../core/crypto/tokens/jwt';
import { WorkbenchError } from '../../../core/base/errors';
import type { Layout, Role } from './layout';

/** Written out in LocalNet's own configuration. */
const SHARED_SECRET = 'unsafe';
const AUDIENCE = 'https://canton.network.global';
const OPERATOR = 'ledger-api-user';

export const usesOAuth = (layout: Layout, role: Role): boolean =>
  layout.auth(role, 'TOKEN_URL') !== undefined;

function selfSigned(layout: Layout, role: Role, sub: string): TokenSource {
  const aud = layout.auth(role, 'AUDIENCE') ?? AUDIENCE;
  return renewingTokens(() => signToken({ secret: SHARED_SECRET }, { sub, aud }));
}

function required(layout: Layout, role: Role, name: string): string {
  const value = layout.auth(role, name);
  if (value) return value;
  throw new WorkbenchError(
    `${role.name} uses OAuth2, and the canton container has no AUTH_${role.variable}_${name}.`,
    { wayOut: 'Set it there, or connect with the kind remote and a client of your own.' },
  );
}

/** Containers know the issuer by its service's name; from here it is at a published port. */
function tokenUrlOf(layout: Layout, role: Role): string {
  const url = new URL(required(layout, role, 'TOKEN_URL'));
  if (!layout.service(url.hostname)) return url.href;
  const address = layout.address(url.hostname, url.port || '80');
  if (address) return `${url.protocol}//${address}${url.pathname}`;
  throw new WorkbenchError(
    `${url.hostname}, which issues tokens for ${role.name}, is not running.`,
    {
      code: 'NOT_RUNNING',
      wayOut: 'Start it with the rest of LocalNet.',
    },
  );
}

/** By issuer and client, so that each new connection does not ask for another token. */
const issued = new Map<string, TokenSource>();

function fromIssuer(
  layout: Layout,
  role: Role,
  client: Pick<OAuthClient, 'clientId' | 'username'>,
  secret: string,
): TokenSource {
  const request = { ...client, tokenUrl: tokenUrlOf(layout, role), scope: 'openid' };
  // A LocalNet that is made anew may have new signing keys.
  const key = JSON.stringify([layout.service('canton')?.info.Id, request]);
  const source = issued.get(key) ?? renewingTokens(() => requestToken(request, secret));
  issued.set(key, source);
  return source;
}

/** The participant's administrator, who is also its validator's operator. */
function operatorOf(layout: Layout, role: Role): Credentials {
  if (!usesOAuth(layout, role)) {
    const userId = layout.auth(role, 'VALIDATOR_USER_NAME') ?? OPERATOR;
    return { userId, tokens: selfSigned(layout, role, userId) };
  }
  const need = (name: string): string => required(layout, role, `VALIDATOR_${name}`);
  const tokens = fromIssuer(layout, role, { clientId: need('CLIENT_ID') }, need('CLIENT_SECRET'));
  return { userId: need('USER_ID'), tokens };
}

export function credentialsOf(layout: Layout): CredentialsFor {
  return (node, api) => {
    const role = layout.roles.find(({ name }) => name === node);
    return role && api === 'ledger' ? operatorOf(layout, role) : undefined;
  };
}

export function walletTokens(layout: Layout, role: Role): TokenSource {
  const username = layout.walletUser(role);
  if (!usesOAuth(layout, role)) return selfSigned(layout, role, username);
  const need = (name: string): string => required(layout, role, name);
  const client = { clientId: need('AUTO_CONFIG_CLIENT_ID'), username };
  return fromIssuer(layout, role, client, need('WALLET_ADMIN_USER_PASSWORD'));
}
