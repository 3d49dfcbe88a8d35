import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PrivateKey } from '../../../src/core/crypto';
import { KeyStore } from '../../../src/workflows/keys/key-store';
import { scratchFolder } from '../../support/cli';
import { freshKeys, memoryVault, storeKey } from './support';

const folder = scratchFolder();

const fileOf = (keys: KeyStore, key: PrivateKey) =>
  join(keys.home, 'keys', `${key.publicKey.fingerprint}.json`);

test('a development key is in a file that only the user can read, and comes back whole', async () => {
  const keys = freshKeys(folder);
  const key = await storeKey(keys, 'alice', 'secp256k1');
  const later = new KeyStore(keys.home);
  const found = await later.get(key.publicKey.fingerprint.slice(0, 10));
  expect(JSON.stringify(found)).not.toContain('PRIVATE');
  expect((await later.privateKey(found.fingerprint)).revealSecret()).toEqual(key.revealSecret());
  if (process.platform === 'win32') return;
  const modes = [fileOf(keys, key), join(keys.home, 'keys')].map(
    (path) => statSync(path).mode & 0o777,
  );
  expect(modes).toEqual([0o600, 0o700]);
});

test('a secret key is in the vault alone, and the command line says where it is', async () => {
  const { vault, secrets } = memoryVault();
  const keys = freshKeys(folder, vault);
  const key = await storeKey(keys, 'prod');
  const stored = await keys.save(key, 'ignored', { secret: true });
  expect([stored.name, stored.storage]).toEqual(['prod', 'secret']);
  expect(readFileSync(fileOf(keys, key), 'utf8')).not.toContain('PRIVATE');
  expect((await keys.privateKey(stored.fingerprint)).revealSecret()).toEqual(key.revealSecret());

  const commandLine = new KeyStore(keys.home);
  expect(await commandLine.holds(stored.fingerprint)).toBe(false);
  await expect(commandLine.privateKey(stored.fingerprint)).rejects.toThrow(/secret storage/);
  await expect(commandLine.remove(stored)).rejects.toThrow(/secret storage/);
  await keys.remove(stored);
  expect([secrets.size, await keys.list()]).toEqual([0, []]);
});

test('a private half is gained, and never lost', async () => {
  const keys = freshKeys(folder);
  const key = await storeKey(keys, 'cold', 'p256', true);
  expect((await keys.get('cold')).storage).toBe('outside');
  await keys.save(key, 'other');
  expect(await keys.save(key.publicKey, 'third')).toMatchObject({ name: 'cold', storage: 'file' });
  await expect(storeKey(keys, 'cold')).rejects.toThrow(/Another key is named/);
  await expect(storeKey(keys, 'two\nlines')).rejects.toThrow(/one short line/);
});

test.each([
  [(text: string) => text.replace('"format": 1', '"format": 2'), /has format 2/],
  [(text: string) => text.slice(0, 200), /not valid JSON/],
  [(text: string) => text.replace('ed25519', 'rsa'), /is damaged/],
])(
  'a file that cannot be read is named and left alone, and the others still serve (%#)',
  async (damage, message) => {
    const keys = freshKeys(folder);
    const [broken] = [await storeKey(keys, 'broken'), await storeKey(keys, 'fine')];
    const content = damage(readFileSync(fileOf(keys, broken), 'utf8'));
    writeFileSync(fileOf(keys, broken), content);
    expect((await keys.get('fine')).name).toBe('fine');
    await expect(keys.get('broken')).rejects.toThrow(message);
    await expect(keys.save(broken, 'again')).rejects.toThrow(message);
    expect(readFileSync(fileOf(keys, broken), 'utf8')).toBe(content);
  },
);
