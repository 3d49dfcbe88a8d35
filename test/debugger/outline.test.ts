import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SourceMap } from '../../src/daml/source-map';
import { outlineOf } from '../../src/daml/syntax/outline';
import { armsOf, statementsOf } from '../../src/daml/syntax/statements';
import { SHOP_SOURCE, shopDar } from './shop';

/** The first line of each statement of `f`, indented by how deep it lies. */
function statementsIn(body: string) {
  const source = `module M where\nf = ${body}`;
  const lines = source.split('\n');
  const list = (terms, depth: number): string[] =>
    statementsOf(terms).flatMap(({ span, body, arms }) => [
      '> '.repeat(depth) +
        lines[span.line].slice(
          span.column,
          span.line === span.endLine ? span.endColumn : undefined,
        ),
      ...(arms ?? armsOf(body)).flatMap((arm) => list(arm.body, depth + 1)),
    ]);
  return list(outlineOf(source).declarations[0].clauses[0].body, 0);
}

describe('the layout rule', () => {
  test.each([
    ['do a; b', ['a', 'b']],
    ['do { a\n  ; b }', ['a', 'b']],
    ['do\n  a {- b\n  c -} d\n  -- e\n  g "-- do"', ['a {- b', 'g "-- do"']],
    ['do\n\ta\n        b', ['a', 'b']],
    ['do\n  x <- create T with\n    a\n    b = 1\n  pure x', ['x <- create T with', 'pure x']],
    ['do\n  let a = 1\n      b : Int\n      b = 2\n  c', ['a = 1', 'b = 2', 'c']],
    ['do\n  if a\n  then b\n  else c\n  d', ['if a', '> b', '> c', 'd']],
    [
      'if a then do b else if c then d else e',
      ['if a then do b else if c then d else e', '> b', '> if c then d else e', '> > d', '> > e'],
    ],
    [
      'case a of\n  A | p, q -> b\n    | otherwise -> c\n  _ -> d',
      ['case a of', '> b', '> c', '> d'],
    ],
    ['g (\\x -> do a, b) (T with c, d)', ['g (\\x -> do a, b) (T with c, d)', '> a']],
    ['do\n  try do a\n  catch\n    E -> b\n  c', ['try do a', '> a', '> b', 'c']],
    ['do a\n       b\n  where c = d', ['c = d', 'a', 'b']],
    ['let g x = y in \\case\n  A -> z', ['g x = y', '> y', '\\case', '> z']],
  ])('%j', (body, expected) => expect(statementsIn(body)).toEqual(expected));

  test('lists templates and their choices', () => {
    const { moduleName, entities } = outlineOf(SHOP_SOURCE);
    expect(moduleName).toBe('Shop');
    expect(entities).toMatchObject([{ name: 'Till', line: 7 }]);
    expect(entities[0].choices.map(({ name }) => name)).toEqual([
      'Count',
      'Give',
      'Relay',
      'Careful',
    ]);
  });

  test('whatever the source, the code is placed within it or not at all', () => {
    const dar = shopDar();
    const pieces = SHOP_SOURCE.split(/(?<=\s)(?=\S)/);
    const noise = fc.constantFrom(
      '',
      '(',
      ')',
      '"',
      '{-',
      'do ',
      'let ',
      'if ',
      '\\',
      '| ',
      'where ',
      '\n',
      '= ',
      '('.repeat(600),
    );
    const edits = fc.array(fc.tuple(fc.nat(pieces.length - 1), noise), { maxLength: 6 });
    const placesWithin = (changes: [number, string][]) => {
      const text = changes.reduce((all, [at, piece]) => all.with(at, piece), pieces).join('');
      const map = new SourceMap(dar.packages, () => ({ path: 'Shop.daml', text }));
      void map.get(dar.main.id)!.modules;
      const file = map.files()[0];
      const lines = text.split('\n');
      for (const line of lines.keys()) {
        for (const { span } of map.breakpointAt(file, line).stops)
          expect(span.endLine).toBeLessThan(lines.length);
      }
    };
    fc.assert(fc.property(edits, placesWithin), { seed: 5, numRuns: 80 });
  });

  test('a statement with no code falls back, and is not verified', () => {
    const dar = shopDar();
    const text = SHOP_SOURCE.replace(
      '        now <- getTime',
      '        let unused = "x"\n        now <- getTime',
    );
    const map = new SourceMap(dar.packages, () => ({ path: 'Shop.daml', text }));
    void map.get(dar.main.id)!.modules;
    const file = map.files()[0];
    expect(map.breakpointAt(file, 20)).toMatchObject({
      stops: [{ span: { line: 18 } }],
      doubt: expect.stringContaining('line 19'),
    });
    expect(map.breakpointAt(file, 21)).toMatchObject({ stops: [{ span: { line: 21 } }] });
  });
});
