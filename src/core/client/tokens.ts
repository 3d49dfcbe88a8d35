// Sources of tokens that run out.
import { expiryOf } from '../crypto/tokens/claims';
import { inputError, messageOf, WorkbenchError } from '../base/errors';
import type { TokenSource } from './channel';

const OAUTH_TIMEOUT_MS = 30_000;

/** Keeps a token for three quarters of its life, and gets another then or when it is refused. */
export function renewingTokens(obtain: () => Promise<string>): TokenSource {
  let current: Promise<string> | undefined;
  let renewAt = Infinity;
  const fresh = async (): Promise<string> => {
    renewAt = Infinity;
    try {
      const token = await obtain();
      renewAt = Date.now() + ((expiryOf(token) ?? Infinity) - Date.now()) * 0.75;
      return token;
    } catch (error) {
      renewAt = 0;
      throw error;
    }
  };
  return {
    token: () => (current && Date.now() < renewAt ? current : (current = fresh())),
    renew() {
      renewAt = 0;
      return true;
    },
  };
}

export interface OAuthClient {
  tokenUrl: string;
  clientId: string;
  audience?: string;
  scope?: string;
  /** Signs this user in with the password grant (section 4.3); the secret is then the password. */
  username?: string;
}

export const isLoopback = ({ hostname }: { hostname: string }): boolean =>
  /^(127\.[\d.]+|\[::1\]|(.+\.)?localhost)$/.test(hostname);

/** OAuth 2.0's client credentials grant (RFC 6749, section 4.4). */
export async function requestToken(client: OAuthClient, secret: string): Promise<string> {
  const { tokenUrl, clientId, audience, scope, username } = client;
  const url = new URL(tokenUrl);
  if (url.protocol !== 'https:' && !(url.protocol === 'http:' && isLoopback(url))) {
    throw inputError(`${url.origin} would get the client secret unencrypted.`, 'Use an https URL.');
  }
  const fields: Record<string, string> = username
    ? { grant_type: 'password', client_id: clientId, username, password: secret }
    : { grant_type: 'client_credentials', client_id: clientId, client_secret: secret };
  const response = await fetch(url, {
    method: 'POST',
    body: new URLSearchParams({
      ...fields,
      ...(audience && { audience }),
      ...(scope && { scope }),
    }),
    // A redirect would carry the secret elsewhere.
    redirect: 'error',
    signal: AbortSignal.timeout(OAUTH_TIMEOUT_MS),
  }).catch((error: unknown) => {
    const cause = messageOf((error as Error).cause ?? error);
    throw new WorkbenchError(`${url.origin} gave no token: ${cause}`, {
      wayOut: 'Check the token URL.',
    });
  });
  const body = (await response.json().catch(() => null)) as Record<string, unknown> | null;
  if (response.ok && typeof body?.access_token === 'string') return body.access_token;
  const said = [body?.error, body?.error_description].filter((each) => typeof each === 'string');
  const reason = said.join(': ').replaceAll(secret, '…').slice(0, 300) || `HTTP ${response.status}`;
  throw new WorkbenchError(`${url.origin} gave no token to the client ${clientId}: ${reason}`, {
    code: 'OAUTH_REFUSED',
    wayOut: 'Check the client id, its secret, the audience and the scope.',
  });
}
