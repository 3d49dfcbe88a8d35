import fc from 'fast-check';
import {
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { writeRecordFile } from '../../src/embedded/state/draft';
import { Journal } from '../../src/embedded/state/journal';
import { FORMAT_VERSION, readRecords } from '../../src/embedded/state/records';
import { scratchFolder } from '../support/cli';

const folder = mkdtempSync(join(scratchFolder(), 'journal-'));
const path = join(folder, 'ledger.journal');
const VALUES = [
  { first: new Map([['a', new Set([1n])]]) },
  { text: 'ünï 😀', none: undefined },
  { big: 2n ** 62n },
  ['last'],
];

async function read() {
  const values: unknown[] = [];
  return { values, ...(await readRecords(path, (value) => void values.push(value)))! };
}

async function opened(watch = {}) {
  await writeRecordFile(path, [VALUES[0]]);
  return new Journal(path, undefined, watch);
}

async function written() {
  const journal = await opened();
  const ends = [readFileSync(path).length];
  for (const value of VALUES.slice(1)) {
    journal.append(value);
    ends.push(readFileSync(path).length);
  }
  journal.close();
  return { bytes: readFileSync(path), ends };
}

test('a journal that is cut anywhere keeps its whole records, and goes on after them', async () => {
  const { bytes, ends } = await written();
  for (let length = ends[0]; length <= bytes.length; length++) {
    writeFileSync(path, bytes.subarray(0, length));
    const whole = VALUES.slice(0, ends.filter((end) => end <= length).length);
    const { values, end } = await read();
    expect(values).toEqual(whole);
    if (length % 16 !== 0) continue;
    const journal = new Journal(path, end);
    journal.append('more');
    journal.close();
    expect(await read()).toMatchObject({ values: [...whole, 'more'], tornBytes: 0 });
  }
});

test('a changed byte is refused, unless it is in the last record, which is dropped', async () => {
  const { bytes, ends } = await written();
  const flips = fc.tuple(fc.nat(bytes.length - 1), fc.integer({ min: 4, max: 255 }));
  const holds = async ([at, mask]) => {
    writeFileSync(
      path,
      bytes.map((byte, index) => (index === at ? byte ^ mask : byte)),
    );
    if (at >= ends.at(-2)!) expect((await read()).values).toEqual(VALUES.slice(0, -1));
    else await expect(read()).rejects.toThrow(/is damaged at byte|has format/);
  };
  await fc.assert(fc.asyncProperty(flips, holds), { seed: 9, numRuns: 300 });
});

test('a journal of over 2 GiB is read, and the zeros at its end are dropped', async () => {
  const { bytes } = await written();
  truncateSync(path, bytes.length + 2 ** 31);
  expect(await read()).toMatchObject({ values: VALUES, tornBytes: 2 ** 31 });
}, 120_000);

test('a newer format is refused by name', async () => {
  const { bytes } = await written();
  bytes.writeUInt32BE(FORMAT_VERSION + 1, 8);
  writeFileSync(path, bytes);
  await expect(read()).rejects.toThrow(`has format ${FORMAT_VERSION + 1}`);
});

test('what is appended while the journal is written anew comes after it, once', async () => {
  const journal = await opened();
  const appended: unknown[] = [];
  let done = false;
  const compacting = journal.compact(['all so far'], journal.mark()).finally(() => (done = true));
  while (!done) {
    const value = [appended.length, 'x'.repeat(appended.length === 1 ? 300_000 : 0)];
    journal.append(value);
    appended.push(value);
    await new Promise(setImmediate);
  }
  await compacting;
  journal.close();
  expect((await read()).values).toEqual(['all so far', ...appended]);
});

test('a mark holds until the journal is cut back beyond it, or written anew', async () => {
  const journal = await opened();
  const first = journal.mark();
  journal.append('undone');
  const second = journal.mark();
  expect(journal.cutBackTo(first)).toBe(true);
  journal.append('second');
  expect(journal.cutBackTo(second)).toBe(false);
  expect((await read()).values).toEqual([VALUES[0], 'second']);
  await journal.replace(['other'], () => {});
  expect(journal.cutBackTo(first)).toBe(false);
  journal.close();
});

test('a rewriting that fails leaves the journal as it was, and no draft', async () => {
  const journal = await opened();
  function* failing() {
    yield 'a part';
    throw Object.assign(new Error('no space'), { code: 'ENOSPC', syscall: 'write' });
  }
  await expect(journal.compact(failing(), journal.mark())).rejects.toThrow('is on a full disk');
  journal.append('more');
  journal.close();
  expect((await read()).values).toEqual([VALUES[0], 'more']);
  expect(readdirSync(folder)).toEqual(['ledger.journal', 'ledger.journal.length']);
});

test.for([
  ['was deleted', true],
  ['is no longer locked', false],
] as const)('a journal that %s takes no more changes', async ([cause, locked]) => {
  const onFailure = vi.fn();
  const journal = await opened({ isLocked: () => locked, onFailure });
  if (locked) rmSync(path);
  journal.append('first');
  await vi.waitFor(() => expect(onFailure).toHaveBeenCalled(), 20_000);
  expect(() => journal.append('second')).toThrow(cause);
  journal.close();
});
