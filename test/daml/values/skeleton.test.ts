import { expect, test } from 'vitest';
import type { DataDescriptions, TypeDescription } from '../../../src/daml/values/description';
import { skeletonOf } from '../../../src/daml/values/skeleton';
import { summaryOf, withShortNames } from '../../../src/daml/values/summary';

const data = (id: string): TypeDescription => ({ kind: 'data', id });
const fields = (types: Record<string, TypeDescription>) =>
  Object.entries(types).map(([name, type]) => ({ name, type, typeName: type.kind }));

test('a skeleton shows every shape, and ends where a type holds itself', () => {
  const all: DataDescriptions = {
    Color: { name: 'Color', kind: 'enum', constructors: ['Red', 'Green'] },
    Shape: {
      name: 'Shape',
      kind: 'variant',
      constructors: fields({ Circle: { kind: 'numeric', scale: 2 }, Dot: { kind: 'unit' } }),
    },
    Tree: {
      name: 'Tree',
      kind: 'record',
      fields: fields({
        children: { kind: 'list', item: data('Tree') },
        twice: { kind: 'optional', item: { kind: 'optional', item: { kind: 'int64' } } },
        colors: { kind: 'genMap', key: { kind: 'party' }, value: data('Color') },
        shapes: { kind: 'textMap', value: data('Shape') },
      }),
    },
  };
  expect(skeletonOf({ root: data('Tree'), data: all })).toEqual({
    json: {
      children: ['<Tree>'],
      twice: ['<Int>'],
      colors: [['<Party>', '<Red | Green>']],
      shapes: { '<Text>': { tag: 'Circle', value: '<Numeric 2>' } },
    },
    notes: ['twice may be null.', 'shapes.*.tag may also be Dot (unit).'],
  });
});

test('a type that doubles at each of 60 levels has a small skeleton', () => {
  const levels = Array.from({ length: 60 }, (_, at) => {
    const below = at < 59 ? data(`T${at + 1}`) : ({ kind: 'bool' } as const);
    return [`T${at}`, { name: `T${at}`, kind: 'record', fields: fields({ a: below, b: below }) }];
  });
  const { json } = skeletonOf({ root: data('T0'), data: Object.fromEntries(levels) });
  expect(JSON.stringify(json).length).toBeLessThan(20_000);
});

test('short names leave out no field or item, as a summary does', () => {
  const value = {
    inner: { counts: [...Array(100).keys()].map(String) },
    owner: `alice::1220${'a'.repeat(64)}`,
  };
  expect(withShortNames(value)).toMatch(/^inner: \{counts: \[0, 1, .* 99\]\}, owner: alice$/);
  expect(summaryOf(value)).not.toContain('99');
});
