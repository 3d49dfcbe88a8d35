// Choices that work as long, and nest as deep, as their argument says.
import { fromJson } from '@bufbuild/protobuf';
import { CommandSchema } from '#proto/ledger';
import { e, PackageBuilder, t, type Term } from '../../../src/daml/builder';
import { once } from '../../../src/daml/lf/interned';
import { commandsOn, raw } from './commands';

const minusOne = (n: Term) => e.call('SUB_INT64', n, e.int(1));
const unlessZero = (n: Term, zero: Term, otherwise: Term) =>
  e.ifElse(e.call('EQUAL', n, e.int(0)), zero, otherwise);

export const loopsDar = once(() => {
  const pkg = new PackageBuilder({ name: 'loops' });
  const module = pkg.module('Loops');
  const { int64 } = t;
  const recursive = (name: string, body: (self: Term, n: Term) => Term, result = int64) =>
    module.value(name, t.fn(int64, result), (self) => e.lambda({ n: int64 }, (n) => body(self, n)));

  const nested = recursive('nested', (self, n) =>
    unlessZero(n, n, e.call('ADD_INT64', n, e.apply(self, minusOne(n)))),
  );
  const sum = module.value('sum', t.fn(int64, int64, int64), (self) =>
    e.lambda({ n: int64, total: int64 }, (n, total) =>
      unlessZero(n, total, e.apply(self, minusOne(n), e.call('ADD_INT64', total, n))),
    ),
  );
  const range = recursive(
    'range',
    (self, n) => unlessZero(n, e.nil(int64), e.cons([n], e.apply(self, minusOne(n)))),
    t.list(int64),
  );
  const doubled = recursive(
    'doubled',
    (self, n) =>
      unlessZero(
        n,
        e.text('x'),
        e.bind('half', e.apply(self, minusOne(n)), (half) => e.call('APPEND_TEXT', half, half)),
      ),
    t.text,
  );
  const tree = module.record('Tree', () => ({ branches: t.list(tree) }));
  const shared = recursive(
    'shared',
    (self, n) =>
      e.record(tree, {
        branches: unlessZero(
          n,
          e.nil(tree),
          e.bind('one', e.apply(self, minusOne(n)), (one) => e.list(one, one)),
        ),
      }),
    tree,
  );
  const chatter = recursive('chatter', (self, n) =>
    unlessZero(n, n, e.apply(self, e.call('TRACE', e.text('again'), minusOne(n)))),
  );
  const numbers = t.list(int64);
  const hoard = module.value('hoard', t.fn(int64, t.list(numbers), int64), (self) =>
    e.lambda({ n: int64, kept: t.list(numbers) }, (n, kept) =>
      unlessZero(n, n, e.apply(self, minusOne(n), e.cons([e.list(...Array(20).fill(n))], kept))),
    ),
  );
  const replaceable = module.value('replaceable', int64, () => e.int(0));

  const loops = module.template('Loops', {
    fields: { party: t.party },
    signatories: (it) => e.get(it, 'party'),
  });
  const choice = (
    name: string,
    body: (n: Term, self: Term, party: Term) => Term,
    returns = int64,
  ) =>
    loops.choice(name, {
      fields: { n: int64 },
      returns,
      consuming: false,
      controllers: ({ contract }) => e.get(contract, 'party'),
      body: ({ arg, self, contract }) => body(e.get(arg, 'n'), self, e.get(contract, 'party')),
    });
  const counts = t.genMap(int64, int64);
  const insert = e.lambda({ map: counts, key: int64 }, (map, key) =>
    e.call('GENMAP_INSERT', key, key, map),
  );

  choice('Sum', (n) => e.pure(e.apply(sum, n, e.int(0))));
  choice('Nest', (n) => e.pure(e.apply(nested, n)));
  choice('Fold', (n) =>
    e.pure(e.call('FOLDR', e.builtin('ADD_INT64'), e.int(0), e.apply(range, n))),
  );
  choice('Fill', (n) =>
    e.pure(
      e.call(
        'GENMAP_SIZE',
        e.call('FOLDL', insert, e.builtin('GENMAP_EMPTY', int64, int64), e.apply(range, n)),
      ),
    ),
  );
  choice('Double', (n) => e.pure(e.call('SHA256_TEXT', e.apply(doubled, n))), t.text);
  choice('Share', (n) => e.pure(e.apply(shared, n)), tree);
  choice('Compare', (n) =>
    e.pure(e.ifElse(e.call('EQUAL', e.apply(shared, n), e.apply(shared, n)), n, e.int(0))),
  );
  choice('Chatter', (n) => e.pure(e.apply(chatter, n)));
  choice('Hoard', (n) => e.pure(e.apply(hoard, n, e.nil(numbers))));
  choice('Range', (n) => e.pure(e.apply(range, n)), numbers);
  choice('Replaceable', () => e.pure(replaceable));
  const descend: ReturnType<typeof choice> = choice('Descend', (n, self) =>
    unlessZero(
      n,
      e.pure(n),
      e.exercise(self, descend, e.record(descend.argument, { n: minusOne(n) })),
    ),
  );
  const copies = module.value('copies', t.fn(t.party, int64, t.update(int64)), (self) =>
    e.lambda({ party: t.party, n: int64 }, (party, n) =>
      unlessZero(
        n,
        e.pure(n),
        e.block((run) => {
          run(e.create(e.record(loops, { party })));
          return e.apply(self, party, minusOne(n));
        }),
      ),
    ),
  );
  choice('Copy', (n, _self, party) => e.apply(copies, party, n));
  return pkg.build();
});

export const loop = (choice: string, n: number) =>
  commandsOn(loopsDar(), 'Loops:Loops').createAndExercise({ party: '@Alice' }, choice, {
    n: BigInt(n),
  });

/** The same for a ledger, whose parties have full ids. */
export const loopAs = (party: string, choice: string, n: number) =>
  fromJson(
    CommandSchema,
    commandsOn(loopsDar(), 'Loops:Loops').createAndExercise({ party: raw({ party }) }, choice, {
      n: BigInt(n),
    }),
  );
