import { exportKey, type KeyFormat } from '../../core/crypto';
import { inputError } from '../../core/base/errors';
import { writeOutput } from '../../core/base/files';
import type { KeyInfo } from './key-info';
import { publicKeyOf, type KeyStore } from './key-store';

export interface KeyExportOptions {
  format: KeyFormat;
  /** Only the public half. */
  isPublic?: boolean;
  passphrase?: string;
  /** Also writes it there; a private key so that only this user can read it. */
  path?: string;
}

export async function exportStoredKey(
  keys: KeyStore,
  stored: KeyInfo,
  { format, isPublic, passphrase, path }: KeyExportOptions,
): Promise<Uint8Array> {
  if (passphrase === '')
    throw inputError('The passphrase is empty.', 'Choose one, or do not encrypt.');
  const key = isPublic ? publicKeyOf(stored) : await keys.privateKey(stored.fingerprint);
  const content = exportKey(key, format, passphrase);
  if (path) await writeOutput(path, content, isPublic ? 0o644 : 0o600);
  return content;
}
