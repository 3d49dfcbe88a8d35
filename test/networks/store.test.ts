import fc from 'fast-check';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { WorkbenchError } from '../../src/core/base/errors';
import { workbenchHome } from '../../src/networks/host/home';
import { NetworkManager } from '../../src/networks/manager/manager';
import { nameFor } from '../../src/networks/up';
import { testHosts } from './support';

const newHost = testHosts();

async function defined() {
  const manager = new NetworkManager(newHost());
  await manager.define('dev', { kind: 'local' });
  return { manager, file: join(manager.store.folder('dev'), 'network.json') };
}

test("the state folder is CANTON_WORKBENCH_HOME, or the platform's", () => {
  expect(workbenchHome({ CANTON_WORKBENCH_HOME: join(process.cwd(), 'x') })).toBe(
    join(process.cwd(), 'x'),
  );
  expect(workbenchHome({}, 'u', 'linux')).toBe(join('u', '.local/share/canton-workbench'));
  expect(workbenchHome({}, 'u', 'darwin')).toBe(
    join('u', 'Library/Application Support/canton-workbench'),
  );
  expect(workbenchHome({ LOCALAPPDATA: 'l' }, 'u', 'win32')).toBe(join('l', 'canton-workbench'));
});

test.each(['', '..', '../x', 'a/b', 'a b', '-a', 'NUL', 'a'.repeat(49), 'é'])(
  '"%s" is no name',
  async (name) => {
    await expect(async () =>
      new NetworkManager(newHost()).define(name, { kind: 'local' }),
    ).rejects.toMatchObject({
      kind: 'input',
    });
  },
);

test('a record of a newer format is listed, but neither used nor removed', async () => {
  const { manager, file } = await defined();
  writeFileSync(file, '{"format": 2}');
  expect(await manager.list()).toMatchObject([
    { state: 'failed', problem: { code: 'NEWER_FORMAT' } },
  ]);
  await expect(manager.up('dev')).rejects.toThrow('has format 2; this version reads up to 1');
  await expect(manager.remove('dev')).rejects.toMatchObject({ code: 'NEWER_FORMAT' });
  expect(readFileSync(file, 'utf8')).toBe('{"format": 2}');
});

test('a damaged record is refused in words, and can be removed', async () => {
  const { manager, file } = await defined();
  const whole = JSON.parse(readFileSync(file, 'utf8'));
  const damage = fc.tuple(fc.constantFrom(...Object.keys(whole)), fc.jsonValue());
  await fc.assert(
    fc.asyncProperty(damage, async ([key, value]) => {
      writeFileSync(file, JSON.stringify({ ...whole, [key]: value }));
      await manager.store.read('dev').then(
        (record) => expect(record!.spec.name).toBe('dev'),
        (error) => expect(error).toBeInstanceOf(WorkbenchError),
      );
    }),
    { seed: 8, numRuns: 150 },
  );
  writeFileSync(file, '{"format": 1, "sett');
  await manager.remove('dev');
  expect(await manager.list()).toEqual([]);
});

test('without a name, up means the only network, the default, or one named after its kind', async () => {
  const { manager } = await defined();
  expect(await nameFor(manager, {})).toBe('dev');
  expect(await nameFor(manager, { settings: { participants: 2 } })).toBe('default');
  await manager.define('default', { kind: 'local' });
  expect(await nameFor(manager, {})).toBe('default');
  expect(await nameFor(manager, { settings: { kind: 'docker' } })).toBe('docker');
});

test('a setting that the kind would ignore is refused, and no network is made', async () => {
  const manager = new NetworkManager(newHost());
  await expect(manager.up('dev', { version: '3.7' })).rejects.toThrow(
    'kind embedded has no use for "version"',
  );
  await expect(manager.up('dev', { storage: 'postgres' })).rejects.toMatchObject({
    wayOut: 'Use the kind docker or local.',
  });
  expect(await manager.list()).toEqual([]);
});

test('a setting that is not given again is remembered', async () => {
  const { manager } = await defined();
  await manager.define('dev', { memoryMb: 900, postgres: { queueSize: 9 } });
  const { spec } = await manager.define('dev', { postgres: { poolSize: 4 } });
  expect(spec).toMatchObject({
    kind: 'local',
    memoryMb: 900,
    postgres: { queueSize: 9, poolSize: 4 },
  });
});
