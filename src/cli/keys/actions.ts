import { Option, type Command } from 'commander';
import { basename, extname } from 'node:path';
import type { KeyFormat } from '../../core/crypto';
import { CURVE_LABELS, CURVES, type Curve } from '../../core/crypto/curves';
import { inputError } from '../../core/base/errors';
import { STORAGE_LABELS, type KeyInfo, type KeyStore } from '../../workflows/keys';
import { action, confirm, group, type GlobalOptions, type Outcome } from '../shared/action';
import { withNetwork } from '../shared/open-network';
import type { KeyFileOptions } from './key-input';
import { keyFileOptions } from './options';
import { note, table } from '../shared/output';

const FORMATS: KeyFormat[] = ['pem', 'der', 'sec1', 'hex', 'base64'];

const KEY = 'a name or a fingerprint from `key list`';

const load = (): Promise<typeof import('./key-input')> => import('./key-input');

const saved = (key: KeyInfo): Outcome => ({
  json: key,
  text: `${key.name}: ${CURVE_LABELS[key.curve]}, ${STORAGE_LABELS[key.storage]}\n${key.fingerprint}`,
});

interface ExportOptions extends KeyFileOptions {
  format: KeyFormat;
  encrypt?: boolean;
  out?: string;
}

async function exportStored(reference: string, options: ExportOptions): Promise<Outcome> {
  const { format, out } = options;
  if (format === 'der' && !out) throw inputError('DER is binary.', 'Name a file with --out.');
  const [{ openKeyStore, passphraseOf }, { exportStoredKey }, { existsSync }] = await Promise.all([
    load(),
    import('../../workflows/keys'),
    import('node:fs'),
  ]);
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
}

async function lossOf(keys: KeyStore, key: KeyInfo, options: GlobalOptions): Promise<string> {
  const { lossOfKey } = await import('../../workflows/parties');
  const loss = await withNetwork(options, (network) => lossOfKey({ keys, network }, key)).catch(
    () => lossOfKey({ keys }, key),
  );
  return `This deletes the key ${key.name}. ${loss}`;
}

export function registerKey(program: Command): void {
  const key = group(program, 'key', 'make, import and export signing keys');

  key
    .command('new')
    .description('make a key, and store it in a file that only you can read')
    .argument('<name>', 'what to call it, such as alice')
    .addOption(
      new Option('--curve <curve>', 'the curve of the key').choices(CURVES).default('ed25519'),
    )
    .action(
      action<{ curve: Curve }, [string]>(async ({ options }, name) => {
        const [{ openKeyStore }, { PrivateKey }] = await Promise.all([
          load(),
          import('../../core/crypto'),
        ]);
        return saved(await openKeyStore().save(PrivateKey.generate(options.curve), name));
      }),
    );

  keyFileOptions(key.command('import'))
    .description(
      'store a key from PEM, DER, JWK, hex or base64; a public one stands for a key kept outside',
    )
    .argument('<file>', 'a key file; - is standard input')
    .option('--name <name>', "the file's name unless given")
    .action(
      action<KeyFileOptions & { name?: string }, [string]>(async ({ options }, file) => {
        const { openKeyStore, readKeyFile } = await load();
        const keys = openKeyStore();
        const imported = await readKeyFile(file, options);
        const stem = file === '-' ? 'key' : basename(file, extname(file));
        return saved(await keys.save(imported, options.name ?? (await keys.freeName(stem))));
      }),
    );

  key
    .command('export')
    .description('write a key in a form that openssl reads')
    .argument('<key>', KEY)
    .addOption(new Option('--format <format>', 'the form to write').choices(FORMATS).default('pem'))
    .option('--public', 'only the public key')
    .option('--encrypt', 'protect it with a passphrase')
    .option('--passphrase-file <file>', 'holds that passphrase')
    .option('--out <file>', 'a new file; stdout unless given')
    .action(action<ExportOptions, [string]>(({ options }, name) => exportStored(name, options)));

  key
    .command('list')
    .description('list the stored keys')
    .action(
      action(async () => {
        const store = (await load()).openKeyStore();
        const keys = await store.list((error) => note(`warning: ${error.message} ${error.wayOut}`));
        const rows = keys.map(({ name, curve, storage, fingerprint }) => [
          name,
          CURVE_LABELS[curve],
          STORAGE_LABELS[storage],
          fingerprint,
        ]);
        const header = ['NAME', 'CURVE', 'PRIVATE HALF', 'FINGERPRINT'];
        const none = 'No keys yet. `party onboard` and `key new` make one.';
        return { json: { keys }, text: keys.length > 0 ? table([header, ...rows]) : none };
      }),
    );

  key
    .command('delete')
    .description('delete a stored key for good')
    .argument('<key>', KEY)
    .option('--yes', 'do not ask')
    .action(
      action<{ yes?: boolean }, [string]>(async ({ options }, reference) => {
        const keys = (await load()).openKeyStore();
        const found = await keys.get(reference);
        if (!options.yes) await confirm(await lossOf(keys, found, options));
        await keys.remove(found);
        return { json: found, text: `Deleted ${found.name}` };
      }),
    );
}
