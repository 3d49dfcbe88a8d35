import { e, PackageBuilder, t, type PackageSpec } from '../../src/daml/builder';
import { BUILTINS } from '../../src/daml/lf/builtins';
import { SIGNATURES } from '../../src/daml/builder/signatures';

const ONLY_IN_2_3 = ['SECP256K1_VALIDATE_KEY'];

/** Uses each part of the builder. With keys, from 2.3, it needs the standard library's tuples. */
export function everyConstruct(spec: PackageSpec) {
  const withKeys = spec.lfVersion === '2.3';
  const base = new PackageBuilder({ name: `${spec.name}-api`, lfVersion: spec.lfVersion });
  const api = base.module('Api');
  const view = api.record('View', { owner: t.party });
  const owned = api.interface('Owned', { view, methods: { size: t.int64 } });
  const measure = owned.choice('Measure', {
    consuming: false,
    returns: t.int64,
    controllers: ({ contract }) => e.get(owned.view(contract), 'owner'),
    body: ({ contract }) => e.pure(owned.call('size', contract)),
  });

  const pkg = new PackageBuilder({
    ...spec,
    dependencies: [base.build(), ...(spec.dependencies ?? [])],
  });
  const main = pkg.module(
    'Main',
    'module Main where\n\ntemplate Box\n  choice Run\n    do  pure\n',
  );
  for (const name of Object.keys(BUILTINS) as (keyof typeof BUILTINS)[]) {
    if (withKeys || !ONLY_IN_2_3.includes(name))
      main.value(name, SIGNATURES[name], () => e.builtin(name));
  }
  const colour = main.enum('Colour', ['Red', 'Green']);
  const a = t.variable('a');
  const tree = main.variant('Tree', () => ({ Leaf: a, Branch: t.list(t.apply(tree, a)) }), ['a']);
  const oops = main.exception('Oops', { why: t.text }, (value) => e.get(value, 'why'));
  const factorial = main.value('factorial', t.fn(t.int64, t.int64), (self) =>
    e.lambda({ n: t.int64 }, (n) =>
      e.ifElse(
        e.call('LESS', n, e.int(2)),
        e.int(1),
        e.call('MUL_INT64', n, e.apply(self, e.call('SUB_INT64', n, e.int(1)))),
      ),
    ),
  );
  const vars = t.typeVars(['a', 'b']);
  const first = main.value('first', t.forall(vars, t.fn(a, t.variable('b'), a)), () =>
    e.typeLambda(
      vars,
      e.lambda({ x: a, y: t.variable('b') }, (x) => x),
    ),
  );
  const box = main.template('Box', {
    fields: { owner: t.party, size: t.int64 },
    signatories: (contract) => e.get(contract, 'owner'),
    ensure: (contract) => e.call('GREATER', e.get(contract, 'size'), e.int(-1)),
    key: withKeys
      ? { of: (contract) => e.get(contract, 'owner'), maintainers: (key) => key }
      : undefined,
  });
  box.implement(owned, {
    view: (contract) => e.record(view, { owner: e.get(contract, 'owner') }),
    methods: { size: (contract) => e.apply(factorial, e.get(contract, 'size')) },
  });
  const result = main.record('Result', {
    measured: t.int64,
    caught: t.text,
    product: t.decimal,
    tree: t.apply(tree, t.date),
    colour,
    time: t.timestamp,
    late: t.bool,
    kept: t.optional(t.int64),
  });
  box.choice('Run', {
    returns: result,
    controllers: ({ contract }) => e.get(contract, 'owner'),
    body: ({ contract }) =>
      e.block((run) => {
        const bigger = e.toInterface(owned, e.set(contract, { size: e.int(5) }));
        const cid = run(e.create(bigger), 'cid');
        const measured = run(e.exercise(cid, measure), 'measured');
        run(e.pure(e.fromInterface(box, run(e.fetch(cid), 'fetched'))));
        if (withKeys) {
          const owner = e.get(contract, 'owner');
          run(e.fetch(e.get(run(e.fetchByKey(box, owner), 'found'), '_1')));
          run(e.queryNByKey(box, e.int(2), owner));
          run(e.exerciseByKey(owner, box.archive));
        }
        const failing = e.embed(e.raise(t.update(t.text), e.record(oops, { why: e.text('né') })));
        const caught = run(
          e.tryCatch(failing, (exception) =>
            e.match(e.fromAnyException(oops, exception), {
              Some: (found) => e.some(e.pure(e.get(found, 'why'))),
              None: () => e.none(t.update(t.text)),
            }),
          ),
          'caught',
        );
        run(e.getTime);
        const late = run(e.ledgerTimeLt(e.timestamp(-1n)), 'late');
        const pair = e.record(t.struct({ left: t.int64, right: t.typeRep }), {
          left: e.int(1),
          right: e.typeRep(box),
        });
        const leaf = e.variant(t.apply(tree, t.date), 'Leaf', e.date(-1));
        const value = e.record(result, {
          measured,
          caught: e.apply(first, caught, e.toAnyException(e.record(oops, { why: caught }))),
          product: e.call('MUL_NUMERIC', e.numeric('1'), e.numeric('1.5', 1), e.numeric('-3', 0)),
          tree: e.match(leaf, {
            Leaf: () => e.variant(leaf.type, 'Branch', e.list(leaf)),
            _: () => leaf,
          }),
          colour: e.match(e.enumValue(colour, 'Red'), {
            Red: () => e.enumValue(colour, 'Green'),
            Green: () => e.failWithStatus(colour, 'never', e.text('Not reached')),
          }),
          time: e.match(e.list(e.timestamp(-1n)), {
            Cons: (head) => head,
            Nil: () => e.timestamp(0n),
          }),
          late,
          kept: e.bind('left', e.get(e.set(pair, { left: e.int(-(2n ** 63n)) }), 'left'), (left) =>
            e.match(e.fromAny(box, e.toAny(contract)), {
              Some: () => e.some(left),
              None: () => e.none(t.int64),
            }),
          ),
        });
        return e.at(main.locate('pure'), e.pure(value));
      }),
  });
  return pkg.build();
}
