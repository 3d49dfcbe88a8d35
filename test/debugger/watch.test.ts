import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  DamlRecord,
  Enum,
  listOf,
  NONE,
  Numeric,
  Optional,
  Party,
  Timestamp,
  Variant,
} from '../../src/daml/engine';
import { WorkbenchError } from '../../src/core/base/errors';
import { summaryOf, typeOf } from '../../src/debugger/watch/summary';
import { parseExpression } from '../../src/debugger/watch/expressions';

const layout = (entityName: string, ...names: string[]) => ({
  ref: { packageId: 'p', moduleName: 'M', entityName },
  names,
});
const shapes = layout('Shape', 'Dot', 'Box');
const variables = Object.entries({
  amount: new Numeric(15_000n, 4),
  owner: new Party('Alice::1220ab'),
  items: listOf([1n, 2n]),
  note: NONE,
  limit: new Optional(3n),
  now: new Timestamp(0n),
  status: new Enum(layout('Status', 'Open', 'Closed'), 0),
  dot: new Variant(shapes, 0, 2n),
  box: new Variant(shapes, 1, new DamlRecord(layout('Shape.Box', 'wide', 'high'), [1n, 2n])),
}).map(([name, value]) => ({ name, value }));
const evaluate = (source: string) => parseExpression(source)({ variables, payloadOf: () => null });

test.each([
  ['amount > 1 && amount <= 1.5', 'True'],
  ['amount /= 1.50 || not (items[1] == 2)', 'False'],
  [`owner == "Alice" && 'Alice::1220ab' == owner`, 'True'],
  ['now < "1970-01-01T00:00:01Z"', 'True'],
  ['items[0]', '1'],
  ['10-items[1] - 3 * -2', '14'],
  ['-7 / 2', '-3'],
  ['7 % 4', '3'],
  ['amount * 3 + 0.25', '4.75'],
  ['2.0 / 3.0', '0.6666666667'],
  ['amount / 7', '0.2143'],
  ['note == None && note < Some 0', 'True'],
  ['limit == Some (1 + 2) && limit /= Some 4 && limit == Some', 'True'],
  ['status == Open && status < Closed', 'True'],
  ['dot == Dot 2 && dot /= Dot 3 && dot < box && box == Box', 'True'],
  ['box == Box {high = 2, wide = 1} && box < (Box with high = 0; wide = 2)', 'True'],
  ['items == [1, 2.0] && items > [1] && (1, owner) == (1, "Alice")', 'True'],
  ['Some [(amount, Pair {a = ()})]', 'Some [(1.5, Pair {a = ()})]'],
])('the watch %s', (source, shown) => expect(summaryOf(evaluate(source))).toBe(shown));

test.each([
  ['1 / 0', 'divides by zero'],
  ['9223372036854775807 + 1', 'overflows'],
  ['owner + 1', 'is not a number'],
  ['status == Opne', 'Open cannot be compared with Opne'],
  ['box == Box {wide = 1}', 'cannot be compared'],
  ['Asset', 'is not a variable'],
])('the watch %s is refused', (source, why) => expect(() => evaluate(source)).toThrow(why));

test.each([
  ['(amount, 1.0, now, box)', '(Numeric 4, Decimal, Time, Shape)'],
  ['Some limit', 'Optional (Optional Int)'],
  ['[note]', '[Optional _]'],
  ['Some []', 'Optional [_]'],
])('the type of %s', (source, type) =>
  expect(typeOf(evaluate(source), () => undefined)).toBe(type),
);

test('any text gives a value or an error for the user', () => {
  const words =
    'amount owner items note box . , [ ] ( ) { } = == < && + - * / % not with 0 1 2.5 "a" " None Some Box constructor';
  const isAnswered = (parts: string[]) => {
    try {
      return summaryOf(evaluate(parts.join(' '))) !== '';
    } catch (error) {
      return error instanceof WorkbenchError;
    }
  };
  const texts = fc.array(fc.constantFrom(...words.split(' ')), { maxLength: 7 });
  fc.assert(fc.property(texts, isAnswered), { seed: 5, numRuns: 5000 });
});
