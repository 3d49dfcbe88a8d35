// Importing and exporting keys. Secrets stay in native inputs, and never reach a page.
import { basename, extname } from 'node:path';
import * as vscode from 'vscode';
import {
  importKey,
  MAX_KEY_FILE_BYTES,
  type KeyFormat,
  type KeyImportOptions,
  PrivateKey,
  type PublicKey,
} from '../../core/crypto';
import { couldBePublicKey, rawBytesOf } from '../../core/crypto/key-import';
import { CURVE_LABELS, CURVES } from '../../core/crypto/curves';
import { WorkbenchError } from '../../core/base/errors';
import { readInput } from '../../core/base/files';
import { exportStoredKey, exposureBy, type KeyInfo, type KeyStore } from '../../workflows/keys';
import { plainText } from '../workbench/workbench';
import { askChoice, askFileToOpen, askFileToSave, askText } from './dialogs';

async function askRawKind(raw: Uint8Array): Promise<KeyImportOptions> {
  // Enter takes the first, and a public key must not become a secret by that.
  const kinds = (couldBePublicKey(raw) ? [true, false] : [false, true]).flatMap((isPublic) =>
    CURVES.map((curve) => ({
      label: `${CURVE_LABELS[curve]} ${isPublic ? 'public' : 'private'} key`,
      curve,
      isPublic,
    })),
  );
  const { curve, isPublic } = await askChoice('A raw key does not say what it is', kinds);
  return { curve, isPublic };
}

async function unlock(
  input: Uint8Array | string,
  options: KeyImportOptions,
): Promise<PrivateKey | PublicKey> {
  try {
    return importKey(input, options);
  } catch (error) {
    if (!(error instanceof WorkbenchError) || !error.code?.startsWith('PASSPHRASE_')) throw error;
    const passphrase = await askText({
      title: 'Passphrase',
      prompt: plainText(error.message),
      password: true,
    });
    return unlock(input, { ...options, passphrase });
  }
}

export async function askToImportKey(keys: KeyStore, secret: boolean): Promise<KeyInfo> {
  const detail = 'PEM or DER (PKCS#8, SEC1, encrypted, public), JWK, hex or base64';
  const { fromFile } = await askChoice('Import a key', [
    { label: 'From a file', detail, fromFile: true },
    { label: 'Paste it', detail: 'PEM, JWK, hex or base64', fromFile: false },
  ]);
  const path = fromFile ? await askFileToOpen('Import a key') : undefined;
  const input = path
    ? await readInput(path, MAX_KEY_FILE_BYTES)
    : await askText({ title: 'Paste the key', password: true });
  const raw = rawBytesOf(input);
  const key = await unlock(input, raw ? await askRawKind(raw) : {});
  const exposure = key instanceof PrivateKey ? undefined : await exposureBy(keys, key.point);
  if (exposure) void vscode.window.showWarningMessage(plainText(exposure));
  const value = await keys.freeName(path ? basename(path, extname(path)) : 'imported');
  const name = await askText({ title: 'Name the key', value });
  return keys.save(key, name.trim(), { secret });
}

interface ExportForm {
  label: string;
  format: KeyFormat;
  suffix: string;
  isPublic?: boolean;
  encrypted?: boolean;
}

const EXPORT_FORMS: ExportForm[] = [
  { label: 'Public key, PEM', format: 'pem', suffix: 'pub.pem', isPublic: true },
  { label: 'Public key, DER', format: 'der', suffix: 'pub.der', isPublic: true },
  { label: 'Public key, raw hex', format: 'hex', suffix: 'pub.hex', isPublic: true },
  { label: 'Private key, encrypted PKCS#8 PEM', format: 'pem', suffix: 'pem', encrypted: true },
  { label: 'Private key, PKCS#8 PEM', format: 'pem', suffix: 'pem' },
  { label: 'Private key, PKCS#8 DER', format: 'der', suffix: 'der' },
  { label: 'Private key, SEC1 PEM', format: 'sec1', suffix: 'pem' },
  { label: 'Private key, raw hex', format: 'hex', suffix: 'hex' },
  { label: 'Private key, raw base64', format: 'base64', suffix: 'txt' },
];

async function askNewPassphrase(): Promise<string> {
  const passphrase = await askText({
    title: 'Choose a passphrase',
    password: true,
    validateInput: (text) => (text ? undefined : 'It cannot be empty.'),
  });
  const validateInput = (again: string): string | undefined =>
    again === passphrase ? undefined : 'It differs so far.';
  return askText({ title: 'Type the passphrase again', password: true, validateInput });
}

export async function askToExportKey(keys: KeyStore, key: KeyInfo): Promise<string> {
  const forms = EXPORT_FORMS.filter(
    ({ isPublic, format }) =>
      (isPublic || key.storage !== 'outside') && (format !== 'sec1' || key.curve !== 'ed25519'),
  );
  const { format, suffix, isPublic, encrypted } = await askChoice(`Export ${key.name}`, forms);
  const passphrase = encrypted ? await askNewPassphrase() : undefined;
  const path = await askFileToSave(`Export ${key.name}`, `${key.name}.${suffix}`);
  await exportStoredKey(keys, key, { format, isPublic, passphrase, path });
  return path;
}
