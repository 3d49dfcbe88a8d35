import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode, encode } from '../../webview/shared/wire';

const marked = fc
  .tuple(fc.constantFrom('\0', '\0n', '\0b', '\0s'), fc.string())
  .map((p) => p.join(''));
const { message } = fc.letrec((tie) => ({
  message: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      fc.string({ unit: 'binary' }),
      marked,
      fc.bigInt(),
      fc.uint8Array(),
      fc.boolean(),
      fc.integer(),
    ),
    fc.array(tie('message')),
    fc.dictionary(fc.string(), tie('message')),
  ),
}));

test('bigints, bytes and text that looks like either cross unchanged', () => {
  fc.assert(
    fc.property(message, (sent) => void expect(decode(encode(sent))).toEqual(sent)),
    { seed: 1, numRuns: 300 },
  );
});

test('a large Buffer arrives as its bytes', () => {
  const bytes = Buffer.alloc(300_000, 0xfe);
  expect(bytes.equals(decode<{ bytes: Uint8Array }>(encode({ bytes })).bytes)).toBe(true);
});
