import { cpSync, mkdtempSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { holdersOf, lockFolderOf, startTimeOf } from '../../src/embedded/state/folder-lock';
import { scratchFolder } from '../support/cli';
import { ledgerPerTest } from './support';

const scratch = scratchFolder();
const newFolder = () => mkdtempSync(join(scratch, 'ledger-'));
const { start } = ledgerPerTest();

test('a second ledger is refused while the first lives, and starts once that is killed', async () => {
  const folder = newFolder();
  const first = await start({ folder });
  await expect(start({ folder })).rejects.toThrow(`Another ledger, process ${first.pid}`);
  await first.stop('SIGKILL');
  const { pid, config } = await start({ folder });
  expect(await holdersOf(config.keepFolder!)).toMatchObject([{ pid }]);
});

test('of several that claim a folder at once, never two get it', async () => {
  const folder = newFolder();
  const claims = await Promise.allSettled([1, 2, 3, 4].map(() => lockFolderOf(folder)));
  const held = claims.filter(({ status }) => status === 'fulfilled').length;
  expect(held).toBeLessThan(2);
  expect(await holdersOf(folder)).toHaveLength(held);
});

test('a claim does not count in a copy of its folder, or for a later process with its id', async () => {
  const [folder, copy] = [newFolder(), newFolder()];
  await lockFolderOf(folder);
  cpSync(folder, copy, { recursive: true });
  expect([(await holdersOf(folder)).length, (await holdersOf(copy)).length]).toEqual([1, 0]);

  const [name] = readdirSync(join(folder, 'lock'));
  renameSync(join(folder, 'lock', name), join(folder, 'lock', name.replace(/-\w+-/, '-1000-')));
  expect((await lockFolderOf(folder)).isHeld()).toBe(true);
  expect(readdirSync(join(folder, 'lock'))).toHaveLength(1);
});

test('the start of a process is read as on macOS and Windows', async () => {
  const off = (await startTimeOf(process.pid)) - (Date.now() - process.uptime() * 1000);
  expect(Math.abs(off)).toBeLessThan(600_000);
});
