// The embedded network when its files are damaged, its disk is full, or its starter is killed.
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { PartyManagementService } from '#proto/ledger-admin';
import { StateService } from '#proto/ledger';
import { holdersOf } from '../../src/embedded/state/folder-lock';
import { endLedgersIn } from '../../src/networks/kinds/embedded/holders';
import { NetworkManager } from '../../src/networks/manager/manager';
import { resetEffect } from '../../src/networks/records/reset-effect';
import { restoreSnapshot, saveSnapshot } from '../../src/networks/manager/snapshots';
import { scratchFolder } from '../support/cli';

const scratch = scratchFolder();
const cleanups: (() => unknown)[] = [];
afterEach(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
});

async function running(settings = {}, home = fs.mkdtempSync(join(scratch, 'home-'))) {
  const manager = new NetworkManager({ home });
  const folder = manager.store.folder('dev');
  cleanups.push(() => endLedgersIn(folder));
  await manager.up('dev', settings);
  async function call(service, method: string, request = {}) {
    const network = await manager.open('dev');
    const { ledger } = network.participant();
    const client = ledger.service(service);
    return client[method](request).finally(() => network.close());
  }
  const add = (partyIdHint: string) =>
    call(PartyManagementService, 'allocateParty', { partyIdHint });
  const parties = async () =>
    (await call(PartyManagementService, 'listKnownParties')).partyDetails
      .map(({ party }) => party.split('::')[0])
      .filter((name) => name !== 'participant1');
  await add('alice');
  const [{ pid }] = await holdersOf(join(folder, 'embedded'));
  const file = (name: string) => join(folder, name);
  return { manager, call, add, parties, file, pid, journal: file('data/ledger.journal') };
}

const runs = (pid: number) => {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
};

test('whoever starts it is told of bytes that were dropped, and of a journal that is missing', async () => {
  const { manager, add, parties, journal, file } = await running();
  const whole = fs.statSync(journal).size;
  await add('bob');
  await manager.down('dev');
  const bytes = fs.readFileSync(journal).fill(0, whole + 20);
  fs.writeFileSync(journal, bytes);
  const { warnings } = await manager.up('dev');
  const [copy] = fs.readdirSync(file('embedded/dropped'));
  expect(warnings.join()).toContain(file(`embedded/dropped/${copy}`));
  expect(fs.readFileSync(file(`embedded/dropped/${copy}`))).toEqual(bytes.subarray(whole));
  expect(await parties()).toEqual(['alice']);

  await manager.down('dev');
  fs.rmSync(journal);
  expect((await manager.up('dev')).warnings.join()).toContain('is missing');
});

test('a damaged journal gives way to a snapshot, and a reset keeps what can be read', async () => {
  const { manager, add, parties, journal, file } = await running();
  await saveSnapshot(manager, 'dev', 'one');
  await manager.down('dev');
  fs.writeFileSync(journal, 'garbled');
  await expect(manager.up('dev')).rejects.toThrow('is damaged');
  await restoreSnapshot(manager, 'dev', 'one');
  await manager.up('dev');
  const at = fs.statSync(journal).size;
  await add('bob');
  await add('carol');
  fs.writeFileSync(journal, fs.readFileSync(journal).fill(1, at, at + 20));
  const { warnings, spec } = await manager.reset('dev');
  expect([warnings.join(), await parties()]).toEqual([
    expect.stringContaining('damaged'),
    ['alice'],
  ]);
  expect(resetEffect(spec!)).toContain('parties and users are kept');

  fs.rmSync(journal);
  fs.writeFileSync(file('embedded/after-reset.journal'), 'garbled');
  expect((await manager.reset('dev')).warnings.join()).toContain('after-reset.journal.damaged');
  expect(await parties()).toEqual([]);
});

test('with a garbled record, reset, down and remove still reach the ledger', async () => {
  const { manager, parties, file, pid } = await running();
  const garble = () => fs.writeFileSync(file('network.json'), '{"form');
  garble();
  expect((await manager.reset('dev')).warnings.join()).toContain('could not be read');
  expect([runs(pid), await parties()]).toEqual([false, ['alice']]);
  garble();
  expect((await manager.down('dev')).state).toBe('stopped');
  expect(await holdersOf(file('embedded'))).toEqual([]);

  await manager.up('dev');
  const [last] = await holdersOf(file('embedded'));
  garble();
  fs.rmSync(file('network.json.spare'));
  expect(await manager.remove('dev')).toEqual([]);
  await expect.poll(() => runs(last.pid)).toBe(false);
});

test('a ledger that its record does not know of is stopped before another starts', async () => {
  const { manager, parties, file, pid } = await running();
  await (await manager.get('dev')).save({ phase: 'starting', notes: {} });
  await manager.up('dev');
  expect([runs(pid), await parties()]).toEqual([false, ['alice']]);
  expect(await holdersOf(file('embedded'))).toHaveLength(1);
});

test('a stopped network in memory is left running by a restore, with its old ids', async () => {
  const { manager, call, parties } = await running({ storage: 'memory' });
  const idOf = async () => (await manager.status('dev')).endpoints!.synchronizers[0].id;
  const id = await idOf();
  await saveSnapshot(manager, 'dev', 'one');
  await manager.down('dev');
  expect(await restoreSnapshot(manager, 'dev', 'one')).toMatchObject({ started: true });
  const { connectedSynchronizers } = await call(StateService, 'getConnectedSynchronizers');
  expect([await parties(), await idOf()]).toEqual([['alice'], id]);
  expect(connectedSynchronizers[0].synchronizerId).toBe(id);
});

test('on a full disk the ledger refuses changes and lives, and can be stopped, reset and removed', async ({
  skip,
}) => {
  const home = fs.mkdtempSync(join(scratch, 'disk-'));
  try {
    execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=4m', 'tmpfs', home], { stdio: 'ignore' });
  } catch {
    skip('It needs the right to mount a tmpfs.');
  }
  cleanups.push(() => execFileSync('umount', ['-l', home]));
  const fill = () =>
    expect(() => fs.appendFileSync(join(home, 'filler'), Buffer.alloc(2 ** 23))).toThrow('ENOSPC');
  const { manager, add, parties, file } = await running({}, home);
  for (let at = 0; at < 30; at++) await add(`early${at}`);
  fill();
  const addMany = async () => {
    for (let at = 0; at < 100; at++) await add(`late${at}`);
  };
  await expect(addMany()).rejects.toThrow('is on a full disk');
  await expect(saveSnapshot(manager, 'dev', 'one')).rejects.toThrow('full disk');
  expect(fs.readdirSync(file('embedded/snapshots'))).toEqual([]);
  const before = await parties();

  expect(await manager.down('dev')).toMatchObject({ state: 'stopped', warnings: [] });
  expect((await manager.status('dev')).state).toBe('stopped');
  fill();
  expect((await manager.reset('dev')).warnings).toEqual([]);
  fs.rmSync(join(home, 'filler'));
  await manager.up('dev');
  expect(await parties()).toEqual(before);
  fill();
  expect(await manager.remove('dev')).toEqual([]);
  expect(await manager.list()).toEqual([]);
});
