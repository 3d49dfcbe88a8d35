// Order, maps, folds, dynamic types, the order of evaluation, and how commands' values are read.
import { e, t, type Term } from '../../../../src/daml/builder';
import type { Type } from '../../../../src/daml/lf/ast';
import { enumOf, genMap, none, numeric, raw, some } from '../../../support/daml/commands';
import { textMap, unlabelled, value, variant } from '../../../support/daml/commands';
import { builtin, pairs, probeScenario, singles, type Probe } from './probes';

const order = (a: Term, b: Term) =>
  e.call(
    'IMPLODE_TEXT',
    e.list(
      ...(Object.entries({
        LESS: '<',
        LESS_EQ: 'l',
        EQUAL: '=',
        GREATER_EQ: 'g',
        GREATER: '>',
      }).map(([name, sign]) =>
        e.ifElse(e.call(name as 'LESS', a, b), e.text(sign), e.text('')),
      ) as [Term]),
    ),
  );

const ordered = (name: string, type: Type, values: unknown[]): Probe => ({
  name: `Order${name}`,
  params: [type, type],
  body: order,
  cases: pairs(values),
});

/** How many of the terms each one is above. */
const ranks = (name: string, terms: Term[]): Probe => ({
  name,
  params: [],
  body: () => {
    const all = e.list(...(terms as [Term]));
    const rank = (term: Term) =>
      e.call(
        'FOLDL',
        e.lambda({ count: t.int64, other: term.type }, (count, other) =>
          e.ifElse(e.call('LESS', other, term), e.call('ADD_INT64', count, e.int(1)), count),
        ),
        e.int(0),
        all,
      );
    return e.list(...(terms.map(rank) as [Term]));
  },
  cases: [[]],
});

const once = (name: string, body: () => Term): Probe => ({ name, params: [], body, cases: [[]] });
const identity = (name: string, type: Type, cases: unknown[], fatal: unknown[]): Probe => ({
  name,
  params: [type],
  body: (given) => given,
  cases: singles(cases),
  fatal: singles(fatal),
});

/** An Int64 that throws an exception which names `n`. */
const boom = (n: number) => e.call('DIV_INT64', e.int(n), e.int(0));
const increment = e.lambda({ x: t.int64 }, (x) => e.call('ADD_INT64', x, e.int(1)));

export const data = probeScenario('data', (module) => {
  const colour = module.enum('Colour', ['Red', 'Green', 'Blue']);
  const shape = module.variant('Shape', { Square: t.int64, Circle: t.unit });
  const point = module.record('Point', { y: t.int64, x: t.int64 });
  const sparse = module.record('Sparse', {
    a: t.optional(t.int64),
    b: t.int64,
    c: t.optional(t.int64),
  });
  const chain: Type = module.variant('Chain', () => ({ End: t.unit, Link: chain }));
  const [dotted, dollar] = ['Shape.Z', 'Shape$A'].map((name) => module.record(name, {}));
  const blue = e.enumValue(colour, 'Blue');
  const counts = t.genMap(t.int64, t.text);
  const names = t.textMap(t.int64);
  const MAPS = [genMap(), genMap([2n, 'b'], [-1n, 'a'], [2n, 'c'])];
  const TEXT_MAPS = [textMap(), textMap(['😀', 1n], ['\uffff', 2n], ['', 3n], ['__proto__', 4n])];
  const struct = t.struct({ z: t.int64, a: t.int64 });
  const linked = module.value('linked', t.fn(t.int64, chain), (self) =>
    e.lambda({ n: t.int64 }, (n) =>
      e.ifElse(
        e.call('EQUAL', n, e.int(0)),
        e.variant(chain, 'End'),
        e.variant(chain, 'Link', e.apply(self, e.call('SUB_INT64', n, e.int(1)))),
      ),
    ),
  );
  const digits = (name: 'FOLDL' | 'FOLDR'): Probe => ({
    name,
    params: [t.list(t.text)],
    body: (list) =>
      e.call(
        name,
        e.lambda({ a: t.text, b: t.text }, (a, b) =>
          e.call('IMPLODE_TEXT', e.list(e.text('('), a, b, e.text(')'))),
        ),
        e.text('0'),
        list,
      ),
    cases: singles([[], ['a', 'b', 'c']]),
  });

  return [
    ordered('Bool', t.bool, [false, true]),
    ordered('Unit', t.unit, [null]),
    ordered('Party', t.party, ['@Alice', '@Bob']),
    ordered('Decimal', t.decimal, ['-1', '0.5', '0.50'].map(numeric)),
    ordered('Enum', colour, ['Red', 'Blue'].map(enumOf)),
    ordered('Variant', shape, [variant('Square', 1n), variant('Square', 2n), variant('Circle')]),
    ordered('Record', point, [unlabelled(1n, 2n), unlabelled(2n, 1n)]),
    ordered('Optional', t.optional(t.optional(t.unit)), [none, some(none), some(some(null))]),
    ordered('List', t.list(t.int64), [[], [1n], [1n, 0n], [2n]]),
    ordered('Map', counts, [
      genMap(),
      genMap([1n, 'z']),
      genMap([1n, 'a'], [2n, 'a']),
      genMap([2n, 'a']),
    ]),
    ranks('OrderStruct', [
      e.record(struct, { z: e.int(1), a: e.int(2) }),
      e.record(struct, { z: e.int(2), a: e.int(1) }),
    ]),
    ranks('OrderTypes', [shape, colour, dotted, dollar, point].map(e.typeRep)),
    ranks('OrderAny', [e.variant(shape, 'Circle'), blue, e.enumValue(colour, 'Red')].map(e.toAny)),
    once('FromAny', () =>
      e.list(...([blue, e.record(dotted)].map((it) => e.fromAny(colour, e.toAny(it))) as [Term])),
    ),
    once('CompareFunctions', () => e.call('EQUAL', increment, increment)),
    once('CompareBeforeFunctions', () => e.call('LESS', e.none(increment.type), e.some(increment))),
    once('FunctionAsKey', () =>
      e.call('GENMAP_LOOKUP', increment, e.builtin('GENMAP_EMPTY', increment.type, t.unit)),
    ),

    builtin(
      'GENMAP_INSERT',
      [t.int64, t.text, counts],
      pairs([2n, 0n], MAPS).map(([k, map]) => [k, 'new', map]),
    ),
    ...(['GENMAP_LOOKUP', 'GENMAP_DELETE'] as const).map((name) =>
      builtin(name, [t.int64, counts], pairs([2n, 0n], MAPS)),
    ),
    ...(['GENMAP_KEYS', 'GENMAP_VALUES', 'GENMAP_SIZE'] as const).map((name) =>
      builtin(name, [counts], singles(MAPS)),
    ),
    builtin(
      'TEXTMAP_INSERT',
      [t.text, t.int64, names],
      pairs(['', 'b'], TEXT_MAPS).map(([k, map]) => [k, 9n, map]),
    ),
    ...(['TEXTMAP_LOOKUP', 'TEXTMAP_DELETE'] as const).map((name) =>
      builtin(name, [t.text, names], pairs(['', 'b'], TEXT_MAPS)),
    ),
    builtin('TEXTMAP_SIZE', [names], singles(TEXT_MAPS), [
      [textMap(['a', 1n], ['a', 2n])],
      [textMap(['\0', 1n])],
    ]),
    {
      name: 'TEXTMAP_TO_LIST',
      params: [names],
      body: (map) =>
        e.call(
          'FOLDR',
          e.lambda(
            { entry: t.struct({ key: t.text, value: t.int64 }), rest: t.list(t.text) },
            (entry, rest) =>
              e.cons([e.get(entry, 'key'), e.call('INT64_TO_TEXT', e.get(entry, 'value'))], rest),
          ),
          e.nil(t.text),
          e.call('TEXTMAP_TO_LIST', map),
        ),
      cases: singles(TEXT_MAPS),
    },
    digits('FOLDL'),
    digits('FOLDR'),
    {
      name: 'EQUAL_LIST',
      params: [t.list(t.int64), t.list(t.int64)],
      body: (a, b) => e.call('EQUAL_LIST', e.builtin('LESS', t.int64), a, b),
      cases: pairs([[], [1n], [2n], [2n, 3n]]),
    },
    once('Updates', () => {
      const changed = e.set(e.record(struct, { z: e.int(1), a: e.int(2) }), { z: e.int(3) });
      const made = e.record(point, { y: e.get(changed, 'z'), x: e.int(0) });
      return e.set(made, { x: e.get(changed, 'a') });
    }),
    once('PartialBuiltin', () =>
      e.bind('minus', e.call('SUB_INT64', e.int(10)), (minus) =>
        e.list(e.apply(minus, e.int(1)), e.apply(minus, e.int(2))),
      ),
    ),
    once('TooManyArguments', () =>
      e.apply(e.builtin('TRACE', increment.type), e.text(''), increment, e.int(1)),
    ),

    once('FirstOfArguments', () => e.call('ADD_INT64', boom(1), boom(2))),
    once('FirstOfFunctionAndArgument', () =>
      e.apply(
        e.bind('x', boom(1), () => increment),
        boom(2),
      ),
    ),
    once('FirstOfFields', () => e.record(point, { y: boom(1), x: boom(2) })),
    once('FirstOfStructFields', () => e.get(e.record(struct, { z: boom(1), a: boom(2) }), 'z')),
    once('FirstOfElements', () => e.list(boom(1), boom(2))),
    once('FirstOfUpdates', () =>
      e.set(e.record(point, { y: boom(1), x: e.int(0) }), { y: boom(2), x: boom(3) }),
    ),
    once('FirstOfBindings', () => e.bind('a', boom(1), () => e.bind('b', boom(2), () => e.unit))),
    once('PureIsStrict', () => e.bind('unused', e.pure(boom(1)), () => e.unit)),
    once('EmbedIsLazy', () => e.bind('unused', e.embed(e.pure(boom(1))), () => e.unit)),
    once('BlockEvaluatesItsFirst', () =>
      e.bind(
        'unused',
        e.block((run) => e.pure(run(e.pure(boom(1)), 'a'))),
        () => e.unit,
      ),
    ),
    once('BlockDelaysTheRest', () =>
      e.bind(
        'unused',
        e.block((run) => (run(e.pure(e.unit)), e.pure(boom(1)))),
        () => e.unit,
      ),
    ),

    {
      name: 'DeepResult',
      params: [t.int64],
      body: (n) => e.apply(linked, n),
      cases: [[1n]],
      fatal: [[98n], [50_000n]],
    },
    {
      name: 'DeepCompare',
      params: [t.int64],
      body: (n) => order(e.apply(linked, n), e.apply(linked, e.call('ADD_INT64', n, e.int(1)))),
      cases: [[50_000n]],
    },
    identity(
      'ReadRecord',
      sparse,
      [
        { c: some(3n), b: 2n },
        { b: 2n, extra: none },
        unlabelled(none, 2n),
        unlabelled(some(1n), 2n, none, none),
        raw({
          record: {
            recordId: { packageId: 'other', moduleName: 'Probes', entityName: 'Sparse' },
            fields: value({ b: 1n }).record.fields,
          },
        }),
      ],
      [
        {},
        { b: 'text' },
        { b: 2n, extra: some(1n) },
        { b: 2n, extra: 1n },
        { 'not a label': 1n },
        unlabelled(2n),
        raw({
          record: {
            fields: [
              { label: 'b', value: value(1n) },
              { label: 'b', value: value(1n) },
            ],
          },
        }),
        raw({ record: { fields: [{ label: 'b', value: value(1n) }, { value: value(1n) }] } }),
        raw({ record: { fields: [{ label: 'b' }] } }),
        raw({
          record: {
            recordId: { packageId: 'other', moduleName: 'Probes', entityName: 'Point' },
            fields: value({ b: 1n }).record.fields,
          },
        }),
        raw({
          record: {
            recordId: { moduleName: 'Probes', entityName: 'Sparse' },
            fields: value({ b: 1n }).record.fields,
          },
        }),
        raw({}),
      ],
    ),
    identity(
      'ReadVariant',
      shape,
      [],
      [
        variant('Oval'),
        variant(''),
        variant('no name'),
        enumOf('Circle'),
        raw({ variant: { constructor: 'Circle' } }),
      ],
    ),
    identity('ReadEnum', colour, [], [enumOf('Pink'), enumOf('')]),
    identity(
      'ReadParty',
      t.party,
      [raw({ party: 'not allocated' })],
      [raw({ party: '' }), raw({ party: 'é' })],
    ),
    identity(
      'ReadContractId',
      t.contractId(t.unit),
      [],
      ['', 'xyz', `00${'ab'.repeat(32)}`, `00${'AB'.repeat(40)}`, `00${'ab'.repeat(127)}`].map(
        (contractId) => raw({ contractId }),
      ),
    ),
  ];
});
