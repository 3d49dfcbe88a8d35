import { create, equals, fromBinary, toBinary } from '@bufbuild/protobuf';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CommandsSchema } from '#proto/ledger';
import { ValueSchema } from '#proto/value';
import { atOnce } from '../../src/core/base/turns';
import { decodingRequest, encoding } from '../../src/embedded/api/large-messages';
import { MAX_EMPTY_ELEMENTS } from '../../src/embedded/api/limits';
import { record } from '../conformance/stage';

const of = (kind: string, value: unknown) => ({ sum: { case: kind, value } });
const numbers = (count: number) =>
  of('list', { elements: Array.from({ length: count }, (_, at) => of('int64', BigInt(at))) });

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(of('unit', {}), of('bool', false), of('text', 'é'.repeat(20_000))),
    fc.constantFrom(0, 5, 4000).map(numbers),
    tie('value').map((inner) => of('optional', { value: inner })),
    fc.array(tie('value'), { maxLength: 3 }).map((elements) => of('list', { elements })),
    fc
      .tuple(tie('value'), tie('value'))
      .map(([key, value]) => of('genMap', { entries: [{ key, value }] })),
  ),
}));

const commandsWith = (values: unknown[]) => ({
  commandId: 'one',
  actAs: ['a', 'b'],
  deduplicationPeriod: { case: 'deduplicationDuration', value: { seconds: 5n } },
  minLedgerTimeAbs: { seconds: 1n },
  commands: values.map((choiceArgument) => ({
    command: { case: 'exercise', value: { choice: 'Do', choiceArgument } },
  })),
});

test('in pieces, a message is written and read as it is in one go', () => {
  const holds = (values: unknown[]) => {
    const message = create(CommandsSchema, commandsWith(values));
    const bytes = toBinary(CommandsSchema, message);
    expect(Buffer.compare(atOnce(encoding(CommandsSchema, commandsWith(values))), bytes)).toBe(0);
    expect(equals(CommandsSchema, atOnce(decodingRequest(CommandsSchema, bytes)), message)).toBe(
      true,
    );
  };
  fc.assert(fc.property(fc.array(value, { maxLength: 3 }), holds), { seed: 7, numRuns: 25 });
});

test('a large message has many pauses, and a small one has none', () => {
  const bytes = toBinary(ValueSchema, create(ValueSchema, numbers(30_000)));
  expect([...encoding(ValueSchema, numbers(30_000))].length).toBeGreaterThan(10);
  expect([...decodingRequest(ValueSchema, bytes)].length).toBeGreaterThan(5);
  expect([...encoding(ValueSchema, of('record', record({ n: 1n })))]).toEqual([]);
});

test('a field that comes twice is merged, and a message that is cut short is refused', () => {
  const once = toBinary(ValueSchema, create(ValueSchema, numbers(5000)));
  const twice = Buffer.concat([once, once]);
  const read = atOnce(decodingRequest(ValueSchema, twice));
  expect(equals(ValueSchema, read, fromBinary(ValueSchema, twice))).toBe(true);
  expect(() => atOnce(decodingRequest(ValueSchema, twice.subarray(0, -1)))).toThrow();
});

test('a request of empty commands is refused before it is read', () => {
  const empty = toBinary(CommandsSchema, create(CommandsSchema, { commands: [{}] }));
  const bytes = Buffer.alloc((MAX_EMPTY_ELEMENTS + 1) * empty.length, empty);
  expect(() => atOnce(decodingRequest(CommandsSchema, bytes))).toThrow('100000 empty elements');
});

test('a request may have any number of fields that mean something', () => {
  const some = toBinary(ValueSchema, create(ValueSchema, numbers(1000)));
  const read = atOnce(decodingRequest(ValueSchema, Buffer.concat(Array(260).fill(some))));
  expect(read.sum.value.elements.length).toBe(260_000);
});
