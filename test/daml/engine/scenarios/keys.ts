import { e, PackageBuilder, t, type Term } from '../../../../src/daml/builder';
import { commandsOn, none, numeric, some } from '../../../support/daml/commands';
import { withContentNames, type Scenario } from '../../../support/daml/scenario';

function buildKeys(suffix: string) {
  const pkg = new PackageBuilder({ name: `keys${suffix}`, lfVersion: '2.3' });
  const module = pkg.module('Keys');
  const key = module.record('Key', {
    maintainers: t.list(t.party),
    amount: t.decimal,
    link: t.optional(t.contractId(t.unit)),
  });
  const entry = module.template('Entry', {
    fields: { owner: t.party, reader: t.party, key, label: t.text },
    signatories: (it) => e.get(it, 'owner'),
    observers: (it) => e.get(it, 'reader'),
    key: { of: (it) => e.get(it, 'key'), maintainers: (it) => e.get(it, 'maintainers') },
  });
  const read = entry.choice('Read', {
    returns: t.text,
    consuming: false,
    controllers: ({ contract }) => e.get(contract, 'reader'),
    body: ({ contract }) => e.pure(e.get(contract, 'label')),
  });

  const driver = module.template('Driver', {
    fields: { party: t.party },
    signatories: (it) => e.get(it, 'party'),
  });
  const labels = t.list(t.text);
  const labelOf = (pair: Term) => e.get(e.get(pair, '_2'), 'label');
  const query = (wanted: Term, count: Term) =>
    e.block((run) =>
      e.pure(
        e.match(run(e.queryNByKey(entry, count, wanted), 'found'), {
          None: () => e.list(e.text('none')),
          Some: (found) =>
            e.call(
              'FOLDR',
              e.lambda({ pair: t.pair(t.contractId(entry), entry), rest: labels }, (pair, rest) =>
                e.cons([labelOf(pair)], rest),
              ),
              e.nil(t.text),
              found,
            ),
        }),
      ),
    );
  const drive = (name: string, body: (wanted: Term, count: Term, me: Term) => Term) =>
    driver.choice(name, {
      fields: { key, count: t.int64 },
      returns: labels,
      consuming: false,
      controllers: ({ contract }) => e.get(contract, 'party'),
      body: ({ arg, contract }) =>
        body(e.get(arg, 'key'), e.get(arg, 'count'), e.get(contract, 'party')),
    });
  const make = (wanted: Term, me: Term, label: string) =>
    e.create(e.record(entry, { owner: me, reader: me, key: wanted, label: e.text(label) }));

  drive('Query', query);
  drive('Fetch', (wanted) =>
    e.block((run) => e.pure(e.list(labelOf(run(e.fetchByKey(entry, wanted), 'pair'))))),
  );
  drive('Exercise', (wanted) =>
    e.block((run) => e.pure(e.list(run(e.exerciseByKey(wanted, read), 'label')))),
  );
  drive('CreateThenQuery', (wanted, count, me) =>
    e.block(
      (run) => (
        run(make(wanted, me, 'local 1')),
        run(make(wanted, me, 'local 2')),
        query(wanted, count)
      ),
    ),
  );
  drive('ArchiveThenQuery', (wanted, count) =>
    e.block((run) => (run(e.exerciseByKey(wanted, entry.archive)), query(wanted, count))),
  );
  return pkg.build();
}

export const keys: Scenario = {
  name: 'keys',
  dars: withContentNames((suffix) => [buildKeys(suffix)]),
  async play(script, dar) {
    const [entry, driver] = ['Entry', 'Driver'].map((name) => commandsOn(dar, `Keys:${name}`));
    const keyOf = (amount: string, maintainers = ['@Alice'], link = none) => ({
      maintainers,
      amount: numeric(amount),
      link,
    });
    const one = keyOf('1');
    const step = script.step.bind(script);
    const create = (label: string, key = one, reader = '@Alice') =>
      entry.create({ owner: '@Alice', reader, key, label });
    const [alices] = await step('A driver', driver.create({ party: '@Alice' }));
    const bobAlone = { actAs: ['@Bob'], readAs: [] };
    const [bobs] = await step('Another', driver.create({ party: '@Bob' }), bobAlone);
    const drive = (choice: string, key = one, count = 9n, id = alices) =>
      driver.exercise(id, choice, { key, count });

    await step('Nothing has the key', drive('Query'));
    await step('to fetch', drive('Fetch'));
    await step('or to exercise', entry.exerciseByKey(one, 'Read'));
    const [first] = await step('The first', create('first', one, '@Bob'));
    const [second] = await step('Keys need not be unique', create('second'));
    await step('The third', create('third', keyOf('1.000')));
    await step('Another key', create('other', keyOf('2')));
    await step('All of them', drive('Query'));
    await step('Two of them', drive('Query', one, 2n));
    await step('None of them', drive('Query', one, 0n));
    await step('Fetch', drive('Fetch'));
    await step('Exercise', drive('Exercise'));
    await step(
      'A command by key',
      entry.exerciseByKey({ amount: numeric('1'), maintainers: ['@Alice'] }, 'Read'),
    );
    await step('Disclosed contracts come first', drive('Query'), { disclose: [first, second] });
    await step('A query needs the maintainers', drive('Query', one, 9n, bobs), bobAlone);
    await step('An observer finds what it can see', entry.exerciseByKey(one, 'Read'), bobAlone);
    await step('and fetches it', drive('Fetch', one, 1n, bobs), bobAlone);
    await step('A stranger finds nothing', entry.exerciseByKey(one, 'Read'), {
      actAs: ['@Carol'],
      readAs: [],
    });
    await step('New contracts come first', drive('CreateThenQuery', one, 4n));
    await step('Consumed ones are passed over', drive('ArchiveThenQuery'));
    await step('What is left', drive('Query'));
    await step('A maintainer that does not sign', create('bad', keyOf('1', ['@Bob'])));
    await step('No maintainers', create('bad', keyOf('1', [])));
    await step('No maintainers in a query', drive('Query', keyOf('1', [])));
    await step('A contract id in a key', create('bad', keyOf('1', ['@Alice'], some(first))));
    await step('A contract id in a query', drive('Query', keyOf('1', ['@Alice'], some(first))));
    await step(
      'A contract id in a command',
      entry.exerciseByKey(keyOf('1', ['@Alice'], some(first)), 'Read'),
    );
  },
};
