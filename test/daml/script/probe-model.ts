import { e, PackageBuilder, t } from '../../../src/daml/builder';

/** The interface and the exception have a package of their own, so that the model can be upgraded. */
export function probeApi(dependencies) {
  const pkg = new PackageBuilder({ name: 'probe-api', lfVersion: '2.3', dependencies });
  const module = pkg.module('Api');
  const view = module.record('View', { label: t.text });
  const labelled = module.interface('Labelled', { view });
  const oops = module.exception('Oops', { why: t.text }, (value) => e.get(value, 'why'));
  return { view, labelled, oops, dar: pkg.build() };
}

export function probeModel(version: 1 | 2, api) {
  const pkg = new PackageBuilder({
    name: 'probe-model',
    version: `${version}.0.0`,
    lfVersion: '2.3',
    dependencies: [api.dar],
  });
  const module = pkg.module('Model');
  const owner = (contract) => e.get(contract, 'owner');
  const labelIs = (contract, label) => e.call('EQUAL', e.get(contract, 'label'), e.text(label));
  const oops = (type) => e.raise(type, e.record(api.oops, { why: e.text('on purpose') }));
  const key = module.record('Key', { owner: t.party, label: t.text });
  const note = module.template('Note', {
    fields: { owner: t.party, readers: t.list(t.party), label: t.text },
    signatories: owner,
    observers: (contract) => e.get(contract, 'readers'),
    ensure: (contract) => e.ifElse(labelIs(contract, 'bad'), e.bool(false), e.bool(true)),
    key: {
      of: (contract) => e.record(key, { owner: owner(contract), label: e.get(contract, 'label') }),
      maintainers: (value) =>
        e.ifElse(labelIs(value, 'orphan'), e.nil(t.party), e.list(owner(value))),
    },
  });
  note.implement(api.labelled, {
    view: (contract) =>
      e.ifElse(
        labelIs(contract, 'blind'),
        oops(api.view),
        e.record(api.view, { label: e.get(contract, 'label') }),
      ),
  });
  const other = module.template('Other', { fields: { owner: t.party }, signatories: owner });
  const done = t.update(t.unit);
  const choice = (name, body, spec = {}) =>
    note.choice(name, {
      consuming: false,
      controllers: ({ contract }) => owner(contract),
      body,
      ...spec,
    });
  const meta = e.call(
    'TEXTMAP_INSERT',
    e.text('hint'),
    e.text('none'),
    e.builtin('TEXTMAP_EMPTY', t.text),
  );
  const choices = {
    fail: choice('Fail', () =>
      e.failWithStatus(done, 'my/id', e.text('No.'), 'INVALID_INDEPENDENT_OF_SYSTEM_STATE', meta),
    ),
    raise: choice('Raise', () => oops(done)),
    abort: choice('Abort', () => e.apply(e.builtin('ERROR', done), e.text('stop'))),
    undo: choice('Undo', ({ contract }) =>
      e.tryCatch(
        e.block((run) => (run(e.create(contract)), e.embed(oops(done)))),
        () => e.some(e.pure(e.unit)),
      ),
    ),
    twice: choice('Twice', ({ self }) =>
      e.block((run) => (run(e.exercise(self, note.archive)), e.exercise(self, note.archive))),
    ),
    copy: choice(
      'Copy',
      ({ contract, self }) => e.block((run) => (run(e.fetch(self)), e.create(contract))),
      { returns: t.contractId(note) },
    ),
    version: choice('Version', () => e.pure(e.int(version)), { returns: t.int64 }),
    peek: choice('Peek', () => e.pure(e.unit), {
      fields: { by: t.party },
      controllers: ({ arg }) => e.get(arg, 'by'),
    }),
    unhex: choice('Unhex', () => e.pure(e.call('HEX_TO_TEXT', e.text('xyz'))), { returns: t.text }),
  };
  return { key, note, other, ...choices, dar: pkg.build() };
}
