import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PackageBuilder, t } from '../../src/daml/builder';
import type { Type } from '../../src/daml/lf/ast';
import { blankJson } from '../../src/daml/values/blank';
import { describeType } from '../../src/daml/values/describe';
import { valueFromJson } from '../../src/daml/values/from-json';
import { valueToJson } from '../../src/daml/values/untyped';
import { WorkbenchError } from '../../src/core/base/errors';

const pkg = new PackageBuilder({ name: 'shop' });
const main = pkg.module('Main');
const a = t.variable('a');
const colour = main.enum('Colour', ['Red', 'Green']);
const tree = main.variant(
  'Tree',
  () => ({ Branch: t.list(t.apply(tree, a)), Leaf: a, Bare: t.unit }),
  ['a'],
);
const nest = main.record('Nest', () => ({ inner: t.optional(t.apply(nest, t.list(a))) }), ['a']);
const line = main.record('Line', { price: t.decimal, colour, note: t.optional(t.text) });
const order = main.record('Order', {
  buyer: t.party,
  lines: t.list(line),
  tree: t.apply(tree, t.int64),
});
const { packages } = pkg.build();

const read = (type: Type, json: unknown) => valueFromJson(packages, type, json);
const maybeMaybe = t.optional(t.optional(t.optional(t.int64)));
const anOrder = {
  buyer: 'alice::1220abcdef012345',
  lines: [{ price: '1.5', colour: 'Red' }],
  tree: { tag: 'Leaf', value: 1 },
};

describe('Daml JSON', () => {
  test.for([
    [t.int64, '-9223372036854775808', '-9223372036854775808'],
    [t.int64, 42, '42'],
    [
      t.decimal,
      '9999999999999999999999999999.9999999999',
      '9999999999999999999999999999.9999999999',
    ],
    [t.decimal, 0.1, '0.1000000000'],
    [t.numeric(2), '-1.2300e1', '-12.30'],
    [t.numeric(2), '-0', '0.00'],
    [t.timestamp, '2026-01-31T13:00:00.000001+01:00', '2026-01-31T12:00:00.000001Z'],
    [t.date, '0001-01-01', '0001-01-01'],
    [maybeMaybe, null, null],
    [maybeMaybe, [], []],
    [maybeMaybe, [[]], [[]]],
    [maybeMaybe, [[7]], [['7']]],
    [t.genMap(t.text, t.bool), { a: true }, [['a', true]]],
    [t.textMap(t.unit), JSON.parse('{"__proto__":{}}'), JSON.parse('{"__proto__":{}}')],
    [line, ['1', 'Red'], { price: '1.0000000000', colour: 'Red', note: null }],
    [t.apply(tree, t.text), { tag: 'Bare' }, { tag: 'Bare', value: {} }],
  ] as const)('%#: is read exactly', ([type, json, expected]) => {
    expect(valueToJson(read(type, json))).toEqual(expected);
  });

  test.for([
    [t.int64, '9223372036854775808', 'fits 64 bits'],
    [t.int64, 2 ** 53, 'a whole number'],
    [t.decimal, 0.1 + 0.2, 'a decimal number'],
    [t.decimal, '1,5', 'a decimal number'],
    [t.decimal, '0.00000000001', 'at most 10 digits after'],
    [t.decimal, '1e28', 'at most 28 digits before'],
    [t.date, '2026-02-30', 'a date such as'],
    [t.timestamp, '2026-01-31T12:00:00', 'a time such as'],
    [t.text, '\ud800', 'no broken character'],
    [maybeMaybe, 7, '[] or [value]'],
    [
      t.genMap(t.int64, t.unit),
      [
        [1, {}],
        ['1', {}],
      ],
      '[1].key is "1"',
    ],
    [order, { ...anOrder, buyer: '' }, 'Order.buyer is empty, but must be a party id.'],
    [order, { ...anOrder, lines: [{ price: '1' }] }, 'Order.lines[0].colour is missing.'],
    [order, { ...anOrder, lines: [{ prize: '1' }] }, 'Order.lines[0] has no field "prize".'],
    [
      order,
      { ...anOrder, tree: { tag: 'Branch', value: [{ tag: 'Twig' }] } },
      'Order.tree.value[0].tag is "Twig", but must be one of Branch, Leaf, Bare.',
    ],
  ] as const)('%#: is refused with its path and cause', ([type, json, cause]) => {
    expect(() => read(type, json)).toThrow(cause);
  });

  test('may not nest past the limit', () => {
    let json: unknown = { tag: 'Bare' };
    for (let depth = 0; depth < 5000; depth++) json = { tag: 'Branch', value: [json] };
    expect(() => read(t.apply(tree, t.text), json)).toThrow('limit of 100 levels');
  });

  test('of any shape is refused clearly, or reads the same after a round trip', () => {
    const types = fc.constantFrom(
      order,
      line,
      maybeMaybe,
      t.decimal,
      t.list(t.int64),
      t.textMap(t.text),
      t.genMap(t.text, t.bool),
      t.date,
    );
    fc.assert(
      fc.property(types, fc.jsonValue({ maxDepth: 2 }), (type, json) => {
        try {
          const value = read(type, json);
          expect(read(type, valueToJson(value))).toEqual(value);
        } catch (error) {
          if (!(error instanceof WorkbenchError)) throw error;
        }
      }),
      { seed: 4, numRuns: 1500 },
    );
  });
});

describe('a description for a form', () => {
  test('refers to a type that holds itself by its id', () => {
    const { root, data } = describeType(packages, t.apply(tree, t.party));
    expect(Object.values(data)).toMatchObject([
      {
        name: 'Tree Party',
        constructors: [
          { type: { kind: 'list', item: root } },
          { type: { kind: 'party' } },
          { name: 'Bare' },
        ],
      },
    ]);
  });

  test('ends for a type that grows as it recurses', () => {
    expect(JSON.stringify(describeType(packages, t.apply(nest, t.unit)))).toContain('"opaque"');
  });

  test('has a blank value', () => {
    const { root, data } = describeType(packages, order);
    expect(blankJson(root, data)).toEqual({
      buyer: '',
      lines: [],
      tree: { tag: 'Branch', value: [] },
    });
  });
});
