import { existsSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { inputError } from '../../core/base/errors';
import { PrivateKey } from '../../core/crypto';
import { CURVE_LABELS } from '../../core/crypto/curves';
import { exportStoredKey, STORAGE_LABELS, type KeyInfo, type KeyStore } from '../../workflows/keys';
import { confirm, type Action, type Outcome } from '../shared/action';
import { withNetwork } from '../shared/open-network';
import { note, table } from '../shared/output';
import type { GlobalOptions } from '../shared/program';
import type * as commands from './commands';
import { openKeyStore, passphraseOf, readKeyFile } from './key-input';

const saved = (key: KeyInfo): Outcome => ({
  json: key,
  text: `${key.name}: ${CURVE_LABELS[key.curve]}, ${STORAGE_LABELS[key.storage]}\n${key.fingerprint}`,
});

export const newKey: Action<typeof commands.newKey> = async ({ options }, name) =>
  saved(await openKeyStore().save(PrivateKey.generate(options.curve), name));

export const importKey: Action<typeof commands.importKey> = async ({ options }, file) => {
  const keys = openKeyStore();
  const imported = await readKeyFile(file, options);
  const stem = file === '-' ? 'key' : basename(file, extname(file));
  return saved(await keys.save(imported, options.name ?? (await keys.freeName(stem))));
};

export const exportKey: Action<typeof commands.exportKey> = async ({ options }, reference) => {
  const { format, out } = options;
  if (format === 'der' && !out) throw inputError('DER is binary.', 'Name a file with --out.');
  if (out && existsSync(out)) {
    throw inputError(`${out} exists, and may hold another key.`, 'Name a new file.');
  }
  const keys = openKeyStore();
  const key = await keys.get(reference);
  const passphrase =
    options.encrypt || options.passphraseFile ? await passphraseOf(options) : undefined;
  const content = await exportStoredKey(keys, key, {
    format,
    passphrase,
    isPublic: options.public,
    path: out,
  });
  if (out) return { json: { ...key, file: out }, text: `Wrote ${out}` };
  const text = new TextDecoder().decode(content);
  return { json: { ...key, exported: text }, text: text.trimEnd() };
};

export const list: Action<typeof commands.list> = async () => {
  const keys = await openKeyStore().list((error) =>
    note(`warning: ${error.message} ${error.wayOut}`),
  );
  const rows = keys.map(({ name, curve, storage, fingerprint }) => [
    name,
    CURVE_LABELS[curve],
    STORAGE_LABELS[storage],
    fingerprint,
  ]);
  const header = ['NAME', 'CURVE', 'PRIVATE HALF', 'FINGERPRINT'];
  const none = 'No keys yet. `party onboard` and `key new` make one.';
  return { json: { keys }, text: keys.length > 0 ? table([header, ...rows]) : none };
};

async function lossOf(keys: KeyStore, key: KeyInfo, options: GlobalOptions): Promise<string> {
  const { lossOfKey } = await import('../../workflows/parties');
  const loss = await withNetwork(options, (network) => lossOfKey({ keys, network }, key)).catch(
    () => lossOfKey({ keys }, key),
  );
  return `This deletes the key ${key.name}. ${loss}`;
}

export const remove: Action<typeof commands.remove> = async ({ options }, reference) => {
  const keys = openKeyStore();
  const found = await keys.get(reference);
  if (!options.yes) await confirm(await lossOf(keys, found, options));
  await keys.remove(found);
  return { json: found, text: `Deleted ${found.name}` };
};
