import fc from 'fast-check';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  FORMAT_VERSION,
  Journal,
  readRecordFile,
  writeRecordFile,
} from '../../src/embedded/state/journal';
import { scratchFolder } from '../support/cli';

const path = join(scratchFolder(), 'ledger.journal');
const VALUES = [
  { first: new Map([['a', new Set([1n])]]) },
  { text: 'ünï 😀', none: undefined },
  { big: 2n ** 62n },
  ['last'],
];

function written() {
  writeRecordFile(path, VALUES[0]);
  const journal = new Journal(path);
  const ends = [readFileSync(path).length];
  for (const value of VALUES.slice(1)) {
    journal.append(value);
    ends.push(readFileSync(path).length);
  }
  journal.close();
  return { bytes: readFileSync(path), ends };
}

test('a journal that is cut anywhere keeps its whole records, and goes on after them', () => {
  const { bytes, ends } = written();
  for (let length = ends[0]; length <= bytes.length; length++) {
    writeFileSync(path, bytes.subarray(0, length));
    const whole = VALUES.slice(0, ends.filter((end) => end <= length).length);
    const { values, end } = readRecordFile(path)!;
    expect(values).toEqual(whole);
    if (length % 16 !== 0) continue;
    const journal = new Journal(path, end);
    journal.append('more');
    journal.close();
    expect(readRecordFile(path)).toMatchObject({ values: [...whole, 'more'], tornBytes: 0 });
  }
});

test('a changed byte is refused, unless it is in the last record, which is dropped', () => {
  const { bytes, ends } = written();
  const flips = fc.tuple(fc.nat(bytes.length - 1), fc.integer({ min: 1, max: 255 }));
  const holds = ([at, mask]) => {
    writeFileSync(
      path,
      bytes.map((byte, index) => (index === at ? byte ^ mask : byte)),
    );
    if (at >= ends.at(-2)!) expect(readRecordFile(path)!.values).toEqual(VALUES.slice(0, -1));
    else expect(() => readRecordFile(path)).toThrow(/is damaged at byte|has format/);
  };
  fc.assert(fc.property(flips, holds), { seed: 9, numRuns: 300 });
});

test('the zeros that a loss of power leaves at the end are dropped', () => {
  writeFileSync(path, Buffer.concat([written().bytes, Buffer.alloc(4096)]));
  expect(readRecordFile(path)).toMatchObject({ values: VALUES, tornBytes: 4096 });
});

test('a newer format is refused by name', () => {
  const { bytes } = written();
  bytes.writeUInt32BE(FORMAT_VERSION + 1, 8);
  writeFileSync(path, bytes);
  expect(() => readRecordFile(path)).toThrow(`has format ${FORMAT_VERSION + 1}`);
});

test('an object that is shared is still one object when it is read back', () => {
  const shared = { bytes: Uint8Array.of(1, 2) };
  writeRecordFile(path, {
    list: [shared],
    index: new Map([['key', shared]]),
    set: new Set([shared]),
  });
  const [{ list, index, set }] = readRecordFile(path)!.values;
  expect([...list[0].bytes]).toEqual([1, 2]);
  expect(index.get('key')).toBe(list[0]);
  expect(set.has(list[0])).toBe(true);
});
