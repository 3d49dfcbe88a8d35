import { toBase64, toHex, utf8 } from '../base/bytes';
import { inputError } from '../base/errors';
import { ALGORITHMS } from './algorithms';
import * as der from './der';
import { encryptPkcs8 } from './key-encryption';
import { algorithmIdentifier, PrivateKey, type PublicKey } from './keys';

/** `pem` and `der` are PKCS#8 or X.509; `sec1` is PEM; `hex` and `base64` are the raw key. */
export type KeyFormat = 'pem' | 'der' | 'sec1' | 'hex' | 'base64';

function pem(label: string, bytes: Uint8Array): Uint8Array {
  const lines = toBase64(bytes).match(/.{1,64}/g) ?? [];
  return utf8([`-----BEGIN ${label}-----`, ...lines, `-----END ${label}-----`, ''].join('\n'));
}

function sec1(key: PrivateKey, ...parameters: Uint8Array[]): Uint8Array {
  const publicKey = der.element(der.Tag.context1, der.bits(key.publicKey.point));
  return der.sequence(der.integer(1), der.octets(key.revealSecret()), ...parameters, publicKey);
}

function pkcs8(key: PrivateKey): Uint8Array {
  const inner = key.curve === 'ed25519' ? der.octets(key.revealSecret()) : sec1(key);
  return der.sequence(der.integer(0), algorithmIdentifier(key.curve), der.octets(inner));
}

/** The content of a key file. */
export function exportKey(
  key: PrivateKey | PublicKey,
  format: KeyFormat = 'pem',
  passphrase?: string,
): Uint8Array {
  const isPrivate = key instanceof PrivateKey;
  if (passphrase !== undefined && !(isPrivate && (format === 'pem' || format === 'der'))) {
    throw inputError('Only a private key in PEM or DER can be encrypted.', 'Choose one of those.');
  }
  if (format === 'hex' || format === 'base64') {
    const raw = isPrivate ? key.revealSecret() : key.point;
    return utf8(`${format === 'hex' ? toHex(raw) : toBase64(raw)}\n`);
  }
  if (format === 'sec1') {
    if (!isPrivate || key.curve === 'ed25519') {
      throw inputError('SEC1 holds only private ECDSA keys.', 'Export this key as PEM.');
    }
    const curve = der.element(der.Tag.context0, der.oid(ALGORITHMS[key.curve].oid));
    return pem('EC PRIVATE KEY', sec1(key, curve));
  }
  const [label, bytes]: [string, Uint8Array] = !isPrivate
    ? ['PUBLIC KEY', key.der]
    : passphrase === undefined
      ? ['PRIVATE KEY', pkcs8(key)]
      : ['ENCRYPTED PRIVATE KEY', encryptPkcs8(pkcs8(key), passphrase)];
  return format === 'der' ? bytes : pem(label, bytes);
}
