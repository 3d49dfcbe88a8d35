import fc from 'fast-check';
import { appendFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { framedLines } from '../../src/networks/kinds/docker/frames';
import { formatEntry, matches, readEntries } from '../../src/networks/logs/entries';
import { fileLines } from '../../src/networks/logs/lines';
import { scratchFolder } from '../support/cli';
import { collect } from './support';

const folder = scratchFolder();
const TRACE = '16a12f9b307d30eb30bb5735f9ec8338';

test('JSON and text lines read alike, and a stack stays with its entry', async () => {
  const logger = 'c.d.c.a.AuthInterceptor:participant=participant2/psid=x';
  const json = {
    '@timestamp': '2026-12-21T15:25:58.813Z',
    message: 'Refused',
    logger_name: logger,
    level: 'WARN',
    'trace-id': TRACE,
  };
  const entries = await collect(
    readEntries([
      JSON.stringify(json),
      'Error: Could not create the Java Virtual Machine.',
      `2026-12-21 15:25:58,813 [ec-1] WARN  ${logger} tid:${TRACE} - Refused`,
      '\tat Main.run',
    ]),
  );
  const line = `15:25:58.813 WARN  participant2 Refused [tid ${TRACE}]`;
  expect([formatEntry(entries[0]), formatEntry(entries[2])]).toEqual([line, line]);
  const matching = (filter: object) => entries.map((entry) => matches(entry, filter));
  expect(matching({ traceId: TRACE.slice(0, 8) })).toEqual([true, false, true, true]);
  expect(matching({ level: 'ERROR' })).toEqual([false, true, false, false]);
  expect(matching({ node: 'participant2', text: 'REFUSED' })).toEqual([true, false, true, false]);
});

test('any line gives one entry that can be shown', async () => {
  const fields = fc.dictionary(
    fc.constantFrom('message', 'level', '@timestamp', 'logger_name', 'trace-id'),
    fc.jsonValue(),
  );
  const line = fc.oneof(
    fc.string({ unit: 'binary' }),
    fields.map((each) => JSON.stringify(each)),
  );
  await fc.assert(
    fc.asyncProperty(
      line.filter((text) => text.trim() !== ''),
      async (text) => {
        expect((await collect(readEntries([text]))).map(formatEntry)).toEqual([
          expect.stringMatching(/TRACE|DEBUG|INFO|WARN|ERROR/),
        ]);
      },
    ),
    { seed: 8, numRuns: 500 },
  );
});

test("Docker's frames may be cut anywhere: in a header, in a character, between outputs", async () => {
  const frame = (output: number, bytes: Uint8Array) =>
    Buffer.concat([Buffer.of(output, 0, 0, 0, 0, 0, 0, bytes.length), bytes]);
  const text = Buffer.from('größe 🎉\nzwei\n');
  await fc.assert(
    fc.asyncProperty(fc.nat(text.length), fc.integer({ min: 1, max: 12 }), async (cut, size) => {
      const stream = Buffer.concat([
        frame(1, text.subarray(0, cut)),
        frame(2, Buffer.from('é!\n')),
        frame(1, text.subarray(cut)),
      ]);
      const chunks = Array.from({ length: Math.ceil(stream.length / size) }, (_, at) =>
        stream.subarray(at * size, (at + 1) * size),
      );
      expect((await collect(framedLines(chunks))).sort()).toEqual(['größe 🎉', 'zwei', 'é!']);
    }),
    { seed: 8, numRuns: 200 },
  );
});

test('a file is followed over a half-written line and a rotation', async () => {
  const path = join(folder, 'canton.log');
  writeFileSync(path, 'one\r\ntw');
  const stop = new AbortController();
  const lines = fileLines(path, { follow: true, signal: stop.signal });
  expect((await lines.next()).value).toBe('one');
  appendFileSync(path, 'o\n');
  expect((await lines.next()).value).toBe('two');
  renameSync(path, `${path}.old`);
  writeFileSync(path, 'three, which is longer\n');
  expect((await lines.next()).value).toBe('three, which is longer');
  stop.abort();
  expect((await lines.next()).done).toBe(true);
});
