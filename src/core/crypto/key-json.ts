// Keys that are saved as JSON. No message here may quote a value.
import { concatBytes, tryBase64 } from '../base/bytes';
import type { Curve } from './curves';
import { inputError } from '../base/errors';
import { isJsonObject, parseJson } from '../base/json';

/** Each half in one of the forms that a key file may have. */
export interface KeyHalves {
  privateKey?: Uint8Array | string;
  publicKey?: Uint8Array | string;
  curve?: Curve;
}

const JWK_CURVES = new Map<unknown, Curve>([
  ['Ed25519', 'ed25519'],
  ['P-256', 'p256'],
  ['P-384', 'p384'],
  ['secp256k1', 'secp256k1'],
]);

const UNCOMPRESSED = Uint8Array.of(4);

/** RFC 7518, section 6.2, and RFC 8037. */
function halvesOfJwk(jwk: Record<string, unknown>): KeyHalves {
  const curve = JWK_CURVES.get(jwk.crv);
  if (!curve) {
    throw inputError(
      'The JWK is of a kind that cannot sign for a party.',
      'Give one whose "crv" is Ed25519, P-256, P-384 or secp256k1.',
    );
  }
  const member = (name: string): Uint8Array => {
    const value = jwk[name];
    const bytes = typeof value === 'string' ? tryBase64(value) : undefined;
    if (bytes?.length) return bytes;
    throw inputError(`The JWK's "${name}" is missing, or is not base64url.`, 'Export it again.');
  };
  return {
    curve,
    privateKey: jwk.d === undefined ? undefined : member('d'),
    publicKey:
      curve === 'ed25519' ? member('x') : concatBytes([UNCOMPRESSED, member('x'), member('y')]),
  };
}

/** Reads a JWK, a set of one JWK, or the `{publicKey, privateKey}` of wallet libraries. */
export function halvesInJson(text: string): KeyHalves {
  const root = parseJson(text, 'The key');
  const set = isJsonObject(root) ? root.keys : root;
  const [json, ...others] = Array.isArray(set) ? (set as unknown[]) : [root];
  if (others.some(isJsonObject)) {
    throw inputError('The JSON holds several keys.', 'Give one key a file.');
  }
  const fields = isJsonObject(json) ? json : {};
  if (fields.kty !== undefined) return halvesOfJwk(fields);
  const half = (...names: string[]): string | undefined => {
    const name = names.find((each) => fields[each] != null);
    const value = name && fields[name];
    if (value === undefined || typeof value === 'string') return value;
    throw inputError(`The JSON's "${name}" is not text.`, 'Give it as PEM, hex or base64.');
  };
  const privateKey = half('privateKey', 'private_key', 'secretKey');
  const publicKey = half('publicKey', 'public_key');
  if (privateKey || publicKey) return { privateKey, publicKey };
  throw inputError(
    'This is JSON, but it holds no key.',
    'Give a JWK, or an object with "privateKey" or "publicKey".',
  );
}
