// Passphrases on key files: PKCS#8's PBES2 (RFC 8018, RFC 7914) and openssl's older PEM headers.
import {
  createCipheriv,
  createDecipheriv,
  hash,
  pbkdf2Sync,
  randomBytes,
  scryptSync,
} from 'node:crypto';
import { concatBytes, tryHex, utf8 } from '../base/bytes';
import { inputError, WorkbenchError } from '../base/errors';
import * as der from './der';

const PBES2 = '2a864886f70d01050d';
const PBKDF2 = '2a864886f70d01050c';
const SCRYPT = '2b06010401da47040b';
const HMAC_SHA256 = '2a864886f70d0209';

const DIGESTS = new Map([
  ['2a864886f70d0207', 'sha1'],
  [HMAC_SHA256, 'sha256'],
  ['2a864886f70d020a', 'sha384'],
  ['2a864886f70d020b', 'sha512'],
]);

const AES_256 = { name: 'aes-256-cbc', keyLength: 32, oid: '60864801650304012a' };
const CIPHERS = [
  AES_256,
  { name: 'aes-192-cbc', keyLength: 24, oid: '608648016503040116' },
  { name: 'aes-128-cbc', keyLength: 16, oid: '608648016503040102' },
  { name: 'des-ede3-cbc', keyLength: 24, oid: '2a864886f70d0307' },
];

const ITERATIONS = 600_000;
const MAX_ITERATIONS = 10_000_000;
const MAX_SCRYPT_WORK = 2 ** 21;

const unsupported = (): WorkbenchError =>
  inputError(
    'The key is encrypted in a way that is not supported, or that would take too long to undo.',
    'Convert it with: openssl pkcs8 -topk8 -v2 aes-256-cbc -in KEY',
  );

function secretOf(passphrase: string | undefined): Uint8Array {
  if (passphrase !== undefined) return utf8(passphrase);
  throw new WorkbenchError('The key is encrypted.', {
    kind: 'input',
    code: 'PASSPHRASE_NEEDED',
    wayOut: 'Give its passphrase.',
  });
}

function decrypt(cipher: string, key: Uint8Array, iv: Uint8Array, data: Uint8Array): Uint8Array {
  try {
    const decipher = createDecipheriv(cipher, key, iv);
    const plain = concatBytes([decipher.update(data), decipher.final()]);
    // One wrong passphrase in 256 leaves valid padding.
    der.readSequence(plain);
    return plain;
  } catch {
    throw new WorkbenchError('The passphrase does not open the key.', {
      kind: 'input',
      code: 'PASSPHRASE_WRONG',
      wayOut: 'Check the passphrase, and that the file is whole.',
    });
  }
}

function derive(kdf: der.Element, secret: Uint8Array, keyLength: number): Uint8Array {
  const [kind, parameters] = der.membersOf(kdf);
  const [saltElement, ...rest] = der.membersOf(parameters);
  const salt = der.contentOf(saltElement, der.Tag.octetString);
  const cost = der.integerOf(rest[0]);
  if (der.oidOf(kind) === SCRYPT) {
    const [r, p] = [der.integerOf(rest[1]), der.integerOf(rest[2])];
    if (cost * r * p > MAX_SCRYPT_WORK) throw unsupported();
    try {
      return scryptSync(secret, salt, keyLength, { N: cost, r, p, maxmem: 256 * MAX_SCRYPT_WORK });
    } catch {
      throw unsupported();
    }
  }
  const prf = rest.find(({ tag }) => tag === der.Tag.sequence);
  const digest = prf ? DIGESTS.get(der.oidOf(der.membersOf(prf)[0])) : 'sha1';
  if (der.oidOf(kind) !== PBKDF2 || !digest || cost < 1 || cost > MAX_ITERATIONS)
    throw unsupported();
  return pbkdf2Sync(secret, salt, cost, keyLength, digest);
}

/** From the members of an EncryptedPrivateKeyInfo to the PKCS#8 inside. */
export function decryptPkcs8([algorithm, data]: der.Element[], passphrase?: string): Uint8Array {
  const [kind, parameters] = der.membersOf(algorithm);
  if (der.oidOf(kind) !== PBES2) throw unsupported();
  const [kdf, encryption] = der.membersOf(parameters);
  const [cipherId, iv] = der.membersOf(encryption);
  const cipher = CIPHERS.find(({ oid }) => oid === der.oidOf(cipherId));
  if (!cipher) throw unsupported();
  const key = derive(kdf, secretOf(passphrase), cipher.keyLength);
  return decrypt(cipher.name, key, der.contentOf(iv, der.Tag.octetString), data.content);
}

/** `dekInfo` is the PEM header's value, such as `AES-256-CBC,0A1B…`. */
export function decryptLegacyPem(
  dekInfo: string,
  data: Uint8Array,
  passphrase?: string,
): Uint8Array {
  const [name, ivHex = ''] = dekInfo.trim().toLowerCase().split(',');
  const cipher = CIPHERS.find((each) => each.name === name);
  const iv = tryHex(ivHex);
  if (!cipher || !iv) throw unsupported();
  const seed = concatBytes([secretOf(passphrase), iv.subarray(0, 8)]);
  const first = hash('md5', seed, 'buffer');
  const key = concatBytes([first, hash('md5', concatBytes([first, seed]), 'buffer')]);
  return decrypt(cipher.name, key.subarray(0, cipher.keyLength), iv, data);
}

export function encryptPkcs8(plain: Uint8Array, passphrase: string): Uint8Array {
  const [salt, iv] = [randomBytes(16), randomBytes(16)];
  const key = pbkdf2Sync(passphrase, salt, ITERATIONS, AES_256.keyLength, 'sha256');
  const cipher = createCipheriv(AES_256.name, key, iv);
  const prf = der.sequence(der.oid(HMAC_SHA256), der.element(der.Tag.null));
  const kdf = der.sequence(
    der.oid(PBKDF2),
    der.sequence(der.octets(salt), der.integer(ITERATIONS), prf),
  );
  const encryption = der.sequence(der.oid(AES_256.oid), der.octets(iv));
  return der.sequence(
    der.sequence(der.oid(PBES2), der.sequence(kdf, encryption)),
    der.octets(concatBytes([cipher.update(plain), cipher.final()])),
  );
}
