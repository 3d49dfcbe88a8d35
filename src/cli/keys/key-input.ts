import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { equalBytes } from '../../core/base/bytes';
import { inputError, WorkbenchError } from '../../core/base/errors';
import { readInput, readTextInput } from '../../core/base/files';
import type { Network } from '../../core/client';
import { importKey, MAX_KEY_FILE_BYTES, PrivateKey, type PublicKey } from '../../core/crypto';
import { couldBePublicKey, rawBytesOf } from '../../core/crypto/key-import';
import { workbenchHome } from '../../networks/host/home';
import { exposureBy, KeyStore, publicKeyOf } from '../../workflows/keys';
import { confirm } from '../shared/action';
import { note } from '../shared/output';
import type { OptionsOf } from '../shared/program';
import type { KEY_FILE } from './options';

type KeyFileOptions = OptionsOf<typeof KEY_FILE>;

export const openKeyStore = (): KeyStore => new KeyStore(workbenchHome());

/** From `--passphrase-file`, the environment or the terminal; never from an argument, which others see. */
export async function passphraseOf({ passphraseFile }: KeyFileOptions): Promise<string> {
  if (passphraseFile)
    return (await readTextInput(passphraseFile, MAX_KEY_FILE_BYTES)).split('\n')[0];
  if (process.env.CANTON_KEY_PASSPHRASE) return process.env.CANTON_KEY_PASSPHRASE;
  if (!process.stdin.isTTY) {
    throw inputError(
      'The key needs a passphrase.',
      'Give --passphrase-file, or set CANTON_KEY_PASSPHRASE.',
    );
  }
  process.stderr.write('Passphrase: ');
  const output = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output, terminal: true });
  try {
    return await terminal.question('');
  } finally {
    terminal.close();
    process.stderr.write('\n');
  }
}

/** Which half a file's name says that it holds, as in `ann.pub` or `annPrivateKey.txt`. */
function halfNamed(path: string): 'public' | 'private' | undefined {
  const name = basename(path).replace(/(?<=[a-z])(?=[A-Z])/g, '-');
  if (/(?<![a-z])(priv(ate)?|secret|seed)(key)?(?![a-z])/i.test(name)) return 'private';
  return /(?<![a-z])pub(lic)?(key)?(?![a-z])/i.test(name) ? 'public' : undefined;
}

async function warnOfExposure(point: Uint8Array): Promise<void> {
  // An unreadable key store must not hinder the use of a file.
  const warning = await exposureBy(openKeyStore(), point).catch(() => undefined);
  if (warning) note(`warning: ${warning}`);
}

/**
 * Both halves of an Ed25519 key are 32 bytes. If the public one were taken for the secret, whoever
 * knows it could sign.
 */
async function isRawPublicKey(
  path: string,
  raw: Uint8Array | undefined,
  options: KeyFileOptions,
  use: KeyUse,
): Promise<boolean> {
  if (options.public || options.private || raw?.length !== 32) return options.public ?? false;
  const named = halfNamed(path);
  const fits = (options.curve ?? 'ed25519') === 'ed25519' && couldBePublicKey(raw);
  if (use === 'verify' && fits && named !== 'private') {
    if (!named) note(`${path} is taken as a public key. If it is a private one, add --private.`);
    return true;
  }
  const stored = fits ? await openKeyStore().list(() => {}) : [];
  const known = stored.find((key) => equalBytes(publicKeyOf(key).point, raw));
  if (known || named === 'public') {
    await warnOfExposure(raw);
    const sign = known ? `are the public half of ${known.name}` : 'are named like a public key';
    throw new WorkbenchError(
      `The 32 raw bytes in ${path} ${sign}, so they are not used as a secret.`,
      {
        kind: 'input',
        code: 'AMBIGUOUS_KEY',
        wayOut: 'Add --public for a key that is kept outside, or --private if they are the secret.',
      },
    );
  }
  if (!fits || named) return false;
  // A script goes on with a warning, since one secret in sixteen looks like a public key.
  if (process.stdin.isTTY && path !== '-') {
    await confirm(
      `The 32 raw bytes in ${path} could be a public key. Go on only if they are the secret; for a public key, add --public.`,
    );
  } else {
    note(
      `warning: The 32 raw bytes in ${path} are taken as a private key, but could be a public one. ` +
        'If they are, whoever knows them can sign: do not use this key. Say which with --public or --private.',
    );
  }
  return false;
}

type KeyUse = 'sign' | 'verify';

export async function readKeyFile(
  path: string,
  options: KeyFileOptions,
  use: KeyUse = 'sign',
): Promise<PrivateKey | PublicKey> {
  const bytes = await readInput(path, MAX_KEY_FILE_BYTES);
  const isPublic = await isRawPublicKey(path, rawBytesOf(bytes), options, use);
  const read = (passphrase?: string): PrivateKey | PublicKey =>
    importKey(bytes, { curve: options.curve, isPublic, passphrase });
  try {
    const key = read();
    if (!(key instanceof PrivateKey)) await warnOfExposure(key.point);
    return key;
  } catch (error) {
    if (!(error instanceof WorkbenchError) || error.code !== 'PASSPHRASE_NEEDED') throw error;
    return read(await passphraseOf(options));
  }
}

/** Takes a key file or a stored key's name, and gives the fingerprint. */
export type KeyResolver = (reference: string) => Promise<string>;

function resolver(
  keys: KeyStore,
  options: KeyFileOptions,
  take: (key: PrivateKey | PublicKey, publicKey: PublicKey) => Promise<unknown>,
): KeyResolver {
  return async (reference) => {
    const stored = (await keys.list()).some(({ name }) => name === reference);
    const isFile = reference === '-' || existsSync(reference) || /\.\w{1,4}$/.test(reference);
    if (stored || !isFile) return (await keys.get(reference)).fingerprint;
    const key = await readKeyFile(reference, options);
    const publicKey = key instanceof PrivateKey ? key.publicKey : key;
    await take(key, publicKey);
    return publicKey.fingerprint;
  };
}

/** A key file signs for this one command, and is not stored. */
export const lendingKeys = (keys: KeyStore, options: KeyFileOptions): KeyResolver =>
  resolver(keys, options, async (key) => key instanceof PrivateKey && keys.lend(key));

/** A key file is stored; for a network that others rely on, only its public half. */
export function storingKeys(
  { keys, network }: { keys: KeyStore; network: Network },
  name: string,
  options: KeyFileOptions,
): KeyResolver {
  return resolver(keys, options, async (key, publicKey) => {
    const keptOutside = network.endpoints.shared && key instanceof PrivateKey;
    if (keptOutside) {
      keys.lend(key);
      note(
        `${network.name} is shared, so the private key is not copied. Give it with --key to sign.`,
      );
    }
    await keys.save(keptOutside ? publicKey : key, await keys.freeName(name));
  });
}

/** One after the other: each may ask for a passphrase, or take the next free name. */
export async function resolveAll(
  resolve: KeyResolver,
  references: string[] = [],
): Promise<string[]> {
  const fingerprints: string[] = [];
  for (const reference of references) fingerprints.push(await resolve(reference));
  return fingerprints;
}
