// Reads a token without checking it. No message here may quote one.
import { inputError } from '../../base/errors';
import { isJsonObject, looksLikeJson, parseJson } from '../../base/json';
import { textOf } from '../binary-input';

/** Those that Canton takes. The first has a shared secret, the others a pair of keys. */
export const TOKEN_ALGORITHMS = ['HS256', 'RS256', 'ES256', 'ES512'] as const;

export type TokenAlgorithm = (typeof TOKEN_ALGORITHMS)[number];

export const MAX_TOKEN_LENGTH = 32 * 1024;

type Fields = Record<string, unknown>;

/** From a saved OAuth2 response (RFC 6749, section 5.1), or from `token mint --json`. */
function tokenIn(text: string): string {
  if (!looksLikeJson(text)) return text;
  const json = parseJson(text, 'The token');
  const token = isJsonObject(json)
    ? (json.access_token ?? json.accessToken ?? json.token)
    : undefined;
  if (typeof token === 'string') return token;
  throw inputError(
    'This is JSON with no "access_token" in it.',
    "Give the token, or the provider's response to a request that succeeded.",
  );
}

/** Without the JSON, quotes, `Bearer` and line breaks that saving and copying leave around a token. */
export const bareToken = (text: string): string =>
  tokenIn(textOf(text) ?? text)
    .trim()
    .replace(/^["']|["']$/g, '')
    .replace(/^(Authorization:\s*)?Bearer\s+/i, '')
    .replace(/\s+/g, '');

function fieldsOf(part: string): Fields | undefined {
  try {
    const text = Buffer.from(part, 'base64url').toString();
    // For its limit on depth only: it would read a time with a fraction as text.
    parseJson(text);
    const json: unknown = JSON.parse(text);
    return isJsonObject(json) ? json : undefined;
  } catch {
    return undefined;
  }
}

/** `undefined` when it is not a JWT. */
export function decodeToken(token: string): { header: Fields; claims: Fields } | undefined {
  if (token.length > MAX_TOKEN_LENGTH || !/^[\w-]+\.[\w-]+\.[\w-]*$/.test(token)) return undefined;
  const [header, claims] = token.split('.', 2).map(fieldsOf);
  return header && claims && { header, claims };
}

export function subjectOf(token: string): string | undefined {
  const subject = decodeToken(token)?.claims.sub;
  return typeof subject === 'string' ? subject : undefined;
}

/** In milliseconds since the epoch. */
export function expiryOf(token: string): number | undefined {
  const expiry = decodeToken(token)?.claims.exp;
  return typeof expiry === 'number' ? expiry * 1000 : undefined;
}
