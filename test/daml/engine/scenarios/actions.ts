// Authorization, visibility, disclosure, exceptions and rollback.
import { e, PackageBuilder, t, type Term } from '../../../../src/daml/builder';
import type { Type } from '../../../../src/daml/lf/ast';
import { commandsOn, time } from '../../../support/daml/commands';
import { withContentNames, type Scenario } from '../../../support/daml/scenario';

export function buildActions(suffix: string) {
  const pkg = new PackageBuilder({ name: `actions${suffix}` });
  const module = pkg.module('Actions');
  const oops = module.exception('Oops', { why: t.text }, (it) =>
    e.call('APPEND_TEXT', e.text('Oops: '), e.get(it, 'why')),
  );
  const raise = (type: Type, why: string) => e.raise(type, e.record(oops, { why: e.text(why) }));
  const other = module.exception('Other', {}, () => raise(t.text, 'in a message'));
  const fail = (why: string, type = t.unit) => e.embed(raise(t.update(type), why));
  const failIf = (mode: Term, wanted: string, otherwise: Term) =>
    e.ifElse(e.call('EQUAL', mode, e.text(wanted)), raise(otherwise.type, wanted), otherwise);
  const parties = t.list(t.party);

  const note = module.template('Note', {
    fields: { signers: parties, readers: parties, mode: t.text },
    signatories: (it) => failIf(e.get(it, 'mode'), 'signatories', e.get(it, 'signers')),
    observers: (it) => e.get(it, 'readers'),
    ensure: (it) =>
      failIf(e.get(it, 'mode'), 'ensure', e.call('LESS', e.get(it, 'mode'), e.text('z'))),
  });
  const byActors = {
    fields: { actors: parties },
    controllers: ({ arg }: { arg: Term }) => e.get(arg, 'actors'),
  };
  const peek = note.choice('Peek', { ...byActors, consuming: false, body: () => e.pure(e.unit) });
  const burst = note.choice('Burst', {
    ...byActors,
    consuming: false,
    body: ({ self }) => e.block((run) => (run(e.fetch(self)), fail('in a choice'))),
  });
  const unsure = note.choice('Unsure', {
    controllers: () => raise(parties, 'controllers'),
    body: () => e.pure(e.unit),
  });
  note.choice('Spawn', {
    fields: { actors: parties, child: note },
    returns: t.contractId(note),
    consuming: false,
    controllers: byActors.controllers,
    body: ({ arg }) => e.create(e.get(arg, 'child')),
  });
  note.choice('FetchSelf', { ...byActors, returns: note, body: ({ self }) => e.fetch(self) });

  const driver = module.template('Driver', {
    fields: { party: t.party },
    signatories: (it) => e.get(it, 'party'),
  });
  const drive = (
    name: string,
    body: (scope: { id: Term; me: Term; make: (mode?: string) => Term }) => Term,
  ) => {
    const scope = (contract: Term, arg: Term) => {
      const me = e.list(e.get(contract, 'party'));
      const make = (mode = '') =>
        e.create(e.record(note, { signers: me, readers: e.nil(t.party), mode: e.text(mode) }));
      return { id: e.get(arg, 'id'), me, make };
    };
    driver.choice(name, {
      fields: { id: t.contractId(note) },
      returns: t.text,
      consuming: false,
      controllers: ({ contract }) => e.get(contract, 'party'),
      body: ({ contract, arg }) => body(scope(contract, arg)),
    });
  };
  const inOrder = (...steps: Term[]) =>
    e.block((run) => (steps.forEach((step) => run(step)), e.pure(e.text('done'))));
  const caught = (...steps: Term[]) =>
    e.tryCatch(inOrder(...steps), (exception) =>
      e.some(e.pure(e.call('ANY_EXCEPTION_MESSAGE', exception))),
    );
  const only = (type: Type, body: Term) =>
    e.tryCatch(body, (exception) =>
      e.match(e.fromAnyException(type, exception), {
        None: () => e.none(body.type),
        Some: () => e.some(e.pure(e.text('matched'))),
      }),
    );
  const on = (id: Term, choice: typeof peek, me: Term) =>
    e.exercise(id, choice, e.record(choice.argument, { actors: me }));

  drive('Fetch', ({ id }) => inOrder(e.fetch(id)));
  drive('Transient', ({ make }) =>
    e.block((run) => inOrder(e.exercise(run(make(), 'made'), note.archive))),
  );
  drive('ArchiveTwice', ({ id }) =>
    inOrder(e.exercise(id, note.archive), e.exercise(id, note.archive)),
  );
  drive('Throw', () => inOrder(fail('plain')));
  drive('ThrowBadMessage', () => e.raise(t.update(t.text), e.record(other)));
  drive('Catch', () => caught(fail('plain')));
  drive('CatchNothing', ({ make }) => caught(make()));
  drive('CatchByType', () => only(oops, only(other, inOrder(fail('typed')))));
  drive('CatchOtherType', () => only(other, inOrder(fail('typed'))));
  drive('ThrowInHandler', () => caught(e.tryCatch(fail('first'), () => e.some(fail('second')))));
  drive('RollBackReads', ({ id, me, make }) =>
    inOrder(caught(e.fetch(id), on(id, peek, me), on(id, burst, me)), make()),
  );
  drive('RollBackNested', ({ id, me }) =>
    inOrder(
      caught(
        caught(e.fetch(id), fail('a')),
        e.fetch(id),
        caught(on(id, peek, me), fail('b')),
        fail('c'),
      ),
      caught(fail('empty')),
      on(id, peek, me),
    ),
  );
  drive('RollBackLast', ({ id }) => inOrder(e.fetch(id), caught(e.fetch(id), fail('last'))));
  drive('RollBackCreate', ({ make }) => caught(make(), fail('late')));
  drive('RollBackArchive', ({ id }) => caught(e.exercise(id, note.archive), fail('late')));
  drive('EffectsBeforeTry', ({ make }) => inOrder(make(), caught(fail('late'))));
  drive('CatchEnsure', ({ make }) => caught(make('ensure')));
  drive('CatchSignatories', ({ make }) => caught(make('signatories')));
  drive('CatchFalseEnsure', ({ make }) => caught(make('zzz')));
  drive('CatchControllers', ({ id }) => caught(e.exercise(id, unsure)));
  drive('CatchError', () => caught(e.apply(e.builtin('ERROR', t.update(t.unit)), e.text('fatal'))));
  for (const [name, category] of [
    ['FailByState', 'INVALID_GIVEN_CURRENT_SYSTEM_STATE_OTHER'],
    ['FailAlways', 'INVALID_INDEPENDENT_OF_SYSTEM_STATE'],
  ] as const) {
    const metadata = e.call(
      'TEXTMAP_INSERT',
      e.text('model_colour'),
      e.text('red'),
      e.builtin('TEXTMAP_EMPTY', t.text),
    );
    drive(name, () =>
      caught(
        e.failWithStatus(t.update(t.unit), 'example.com/nope', e.text('No.'), category, metadata),
      ),
    );
  }
  drive('RunActionTwice', ({ make }) =>
    e.bind('action', inOrder(make()), (action) => inOrder(action, action)),
  );
  driver.choice('Before', {
    fields: { deadline: t.timestamp },
    returns: t.list(t.bool),
    consuming: false,
    controllers: ({ contract }) => e.get(contract, 'party'),
    body: ({ arg }) =>
      e.block((run) => {
        const early = run(e.ledgerTimeLt(e.get(arg, 'deadline')), 'early');
        const now = run(e.getTime, 'now');
        return e.pure(e.list(early, run(e.ledgerTimeLt(now), 'beforeNow')));
      }),
  });
  return pkg.build();
}

export const actions: Scenario = {
  name: 'actions',
  dars: withContentNames((suffix) => [buildActions(suffix)]),
  async play(script, dar) {
    const [note, driver] = ['Note', 'Driver'].map((name) => commandsOn(dar, `Actions:${name}`));
    const of = (signers: string[], readers: string[] = [], mode = '') => ({
      signers,
      readers,
      mode,
    });
    const bobAlone = { actAs: ['@Bob'], readAs: [] };
    const step = script.step.bind(script);

    const [id] = await step(
      'Parties are sets',
      note.create(of(['@Alice', '@Alice'], ['@Carol', '@Alice'])),
    );
    const [alices] = await step('A driver', driver.create({ party: '@Alice' }));
    const [bobs] = await step('Another', driver.create({ party: '@Bob' }), bobAlone);
    await step('A signatory has not agreed', note.create(of(['@Alice', '@Bob'])));
    await step('No signatories', note.create(of([])));
    await step('ensure is false', note.create(of(['@Alice'], [], 'zzz')));
    await step('No controllers', note.exercise(id, 'Peek', { actors: [] }));
    await step('A controller has not agreed', note.exercise(id, 'Peek', { actors: ['@Carol'] }));
    await step('Not visible', note.exercise(id, 'Peek', { actors: ['@Bob'] }), bobAlone);
    await step('Visible to a reader', note.exercise(id, 'Peek', { actors: ['@Bob'] }), {
      ...bobAlone,
      readAs: ['@Carol'],
    });
    await step('Disclosed', note.exercise(id, 'Peek', { actors: ['@Bob'] }), {
      ...bobAlone,
      disclose: [id],
    });
    await step('A fetch needs a stakeholder', driver.exercise(bobs, 'Fetch', { id }), {
      ...bobAlone,
      disclose: [id],
    });
    await step(
      'A choice has the authority of signatories and actors',
      note.exercise(id, 'Spawn', { actors: ['@Carol'], child: of(['@Alice', '@Carol']) }),
      { actAs: ['@Carol'] },
    );
    await step(
      'and not that of other submitters',
      note.exercise(id, 'Spawn', { actors: ['@Carol'], child: of(['@Bob']) }),
      { actAs: ['@Bob', '@Carol'] },
    );
    await step(
      'A choice consumes before its body',
      note.exercise(id, 'FetchSelf', { actors: ['@Alice'] }),
    );
    await step('The wrong template', note.exercise(alices, 'Peek', { actors: ['@Alice'] }));
    await step('No such choice', note.exercise(id, 'Nope'));
    await step('No such template', commandsOn(dar, 'Actions:Nope').create({}));
    await step('No such module', commandsOn(dar, 'Nope:Note').create({}));
    await step('No contract id', note.exercise('', 'Archive'));
    await step('A malformed contract id', note.exercise('nope', 'Archive'));
    await step('No key', note.exerciseByKey('@Alice', 'Archive'));
    await step('Create and exercise', note.createAndExercise(of(['@Alice']), 'Archive'));
    await step('Two commands', [
      note.create(of(['@Alice'])),
      driver.exercise(alices, 'Fetch', { id }),
    ]);
    await step('All commands are read before any runs', [
      driver.exercise(alices, 'Throw', { id }),
      note.create({}),
    ]);

    const { choices } = dar.main.modules.get('Actions')!.templates.get('Driver')!;
    for (const choice of choices.keys()) {
      if (choice !== 'Archive' && choice !== 'Before')
        await step(choice, driver.exercise(alices, choice, { id }));
    }
    await step(
      'A deadline that is past',
      driver.exercise(alices, 'Before', { deadline: time(-1n) }),
    );
    await step('and one to come', driver.exercise(alices, 'Before', { deadline: time(2n ** 57n) }));
    await step('Archive', note.exercise(id, 'Archive'));
    await step('and again', note.exercise(id, 'Archive'));
  },
};
