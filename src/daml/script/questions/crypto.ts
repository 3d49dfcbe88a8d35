// Keys and signatures on secp256k1, in hex. Signatures are deterministic, by RFC 6979.
import { createHash } from 'node:crypto';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { toHex, tryHex } from '../../../core/base/bytes';
import { exportKey } from '../../../core/crypto/key-export';
import { importKey } from '../../../core/crypto/key-import';
import { PrivateKey } from '../../../core/crypto/keys';
import type { DamlValue } from '../../engine';
import { CommandFailure } from '../base/failures';
import { field } from '../base/library';
import type { Answers } from '../base/session';

const DIGEST_BYTES = 32;

function bytesIn(payload: DamlValue, name: string): Uint8Array {
  const hex = field<string>(payload, name);
  const bytes = hex === '' ? new Uint8Array() : tryHex(hex);
  if (bytes) return bytes;
  throw new CommandFailure('IllegalArgumentException', `The ${name} is not hex.`);
}

function secretIn(payload: DamlValue): Uint8Array {
  const bytes = bytesIn(payload, 'privateKey');
  const refusal = 'The privateKey is not a secp256k1 key in PKCS#8.';
  try {
    const key = importKey(bytes, { curve: 'secp256k1' });
    if (key instanceof PrivateKey) return key.revealSecret();
  } catch {
    // The importer's advice is about files.
  }
  throw new CommandFailure('InvalidKeySpecException', refusal);
}

function sign(payload: DamlValue, digest: Uint8Array): string {
  // ECDSA reads the first 32 bytes as a number.
  const padding = Buffer.alloc(Math.max(0, DIGEST_BYTES - digest.length));
  const number = Buffer.concat([padding, digest], DIGEST_BYTES);
  return toHex(secp256k1.sign(number, secretIn(payload), { prehash: false, format: 'der' }));
}

export const CRYPTO: Answers = {
  Secp256k1GenerateKeyPair(_, { ledger, library }) {
    const key = new PrivateKey('secp256k1', ledger.newSecret());
    return library.record('Crypto.Text:Secp256k1KeyPair', {
      privateKey: toHex(exportKey(key, 'der')),
      publicKey: toHex(key.publicKey.der),
    });
  },

  Secp256k1Sign: (payload) =>
    sign(payload, createHash('sha256').update(bytesIn(payload, 'message')).digest()),

  Secp256k1WithEcdsaSign: (payload) => sign(payload, bytesIn(payload, 'message')),
};
