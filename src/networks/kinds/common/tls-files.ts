// OpenSSL ignores a certificate that it cannot read, and names no file when it refuses one.
import { createPrivateKey, X509Certificate, type KeyObject } from 'node:crypto';
import { asBuffer, tryBase64 } from '../../../core/base/bytes';
import { bytesOf, textOf } from '../../../core/crypto/binary-input';
import { pemBlocks } from '../../../core/crypto/pem';
import { inputError } from '../../../core/base/errors';
import { MIB, readInput } from '../../../core/base/files';

/** The DER of each PEM block whose label fits, or of the whole file where it is not PEM. */
async function readBlocks(path: string, wanted: RegExp, noun: string): Promise<Buffer[]> {
  const input = await readInput(path, MIB);
  const blocks = pemBlocks(textOf(input) ?? '');
  if (blocks.length === 0) return [asBuffer(bytesOf(input) ?? input)];
  const fitting = blocks.filter(({ label }) => wanted.test(label));
  if (fitting.length === 0) {
    throw inputError(
      `${path} holds "${blocks[0].label}", and no ${noun}.`,
      `Give the ${noun}'s file.`,
    );
  }
  if (fitting.some(({ label, body }) => `${label}${body}`.match(/^ENCRYPTED |DEK-Info:/))) {
    throw inputError(
      `The key in ${path} is encrypted.`,
      'Give a copy without a passphrase, from `openssl pkey`.',
    );
  }
  return fitting.map(({ body }) => asBuffer(tryBase64(body) ?? new Uint8Array()));
}

export async function readCertificates(path: string): Promise<X509Certificate[]> {
  const blocks = await readBlocks(path, /CERTIFICATE$/, 'certificate');
  try {
    return blocks.map((der) => new X509Certificate(der));
  } catch {
    throw inputError(`${path} is not a certificate, or is not whole.`, 'Give it as PEM or DER.');
  }
}

async function readKey(path: string): Promise<KeyObject> {
  const [key] = await readBlocks(path, /PRIVATE KEY$/, 'private key');
  for (const type of ['pkcs8', 'sec1', 'pkcs1'] as const) {
    try {
      return createPrivateKey({ key, format: 'der', type });
    } catch {
      // It may be of the next type.
    }
  }
  throw inputError(`${path} is not a private key, or is not whole.`, 'Give it as PEM or DER.');
}

/** A certificate with its issuers, and its key as PEM. */
export async function readKeyPair(
  certificateFile: string,
  keyFile: string,
): Promise<{ chain: X509Certificate[]; key: string }> {
  const [chain, key] = [await readCertificates(certificateFile), await readKey(keyFile)];
  if (!chain[0].checkPrivateKey(key)) {
    throw inputError(
      `${keyFile} is not the key of the first certificate in ${certificateFile}.`,
      "Give the pair that belongs together, with the key's certificate before its issuers'.",
    );
  }
  return { chain, key: key.export({ format: 'pem', type: 'pkcs8' }).toString() };
}
