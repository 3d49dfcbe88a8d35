// Scripts for what the public DARs leave out. Each gives the lines that it said.
import { e, PackageBuilder, t } from '../../../src/daml/builder';
import {
  anyChoice,
  anyId,
  createCommand,
  exerciseCommand,
  make,
  ScriptTerms,
  typeRepOf,
} from '../../../src/daml/builder/script-terms';
import { join, libraryIn, shower } from './linking';
import { probeApi, probeModel } from './probe-model';

/** `host` is any DAR that was built with the daml-script of SDK 3.5. */
export function probesDar(host) {
  const library = libraryIn(host);
  const { type } = library;
  const s = new ScriptTerms(library);
  const api = probeApi(library.archives);
  const [m, newer] = [probeModel(1, api), probeModel(2, api)];
  const pkg = new PackageBuilder({
    name: 'probes',
    lfVersion: '2.3',
    dependencies: [m.dar, newer.dar],
  });
  const module = pkg.module('Probes');
  const known = {
    Note: m.note,
    Note2: newer.note,
    Other: m.other,
    Other2: newer.other,
    Labelled: api.labelled,
    Copy: m.copy.argument,
  };
  const show = shower(module, known, api.oops);
  const [ID, LINES] = [t.contractId(t.unit), t.list(t.text)];
  const tuple = (...types) => t.apply(type(`Tuple${types.length}`), ...types);
  const either = (left, right) => t.apply(type('Either'), left, right);

  let variables = 0;
  /** A `do` block, of a generator that yields scripts and returns a term. */
  const block = (steps, given?) => {
    const { done, value } = steps.next(given);
    return done
      ? s.pure(value)
      : s.bind(`v${variables++}`, value, (result) => block(steps, result));
  };
  function probe(name, body) {
    const lines = [];
    function* say(label, action) {
      const result = action.type.ref?.entityName === 'Script' ? yield action : action;
      lines.push(join(`${label}: `, show(result)));
      return result;
    }
    const script = block(
      (function* () {
        const [alice, bob] = [yield party('Alice'), yield party('Bob')];
        yield* body(say, alice, bob);
        return make(LINES, lines);
      })(),
    );
    module.value(name, script.type, () => script);
  }

  const party = (idHint) => s.ask('AllocateParty', { requestedName: '', idHint }, t.party, 2);
  const note = (owner, label, readers = [], model = m) =>
    e.record(model.note, { owner, label: e.text(label), readers: make(t.list(t.party), readers) });
  const submit = (hd, command, { exact = true, ...more } = {}) =>
    s.submit({
      sActAs: { hd },
      sErrorBehaviour: 'Try',
      sCommands: [{ command, explicitPackageId: e.bool(exact) }],
      ...more,
    });
  const only = (value, constructor, result, use) =>
    e.match(value, {
      [constructor]: use,
      _: () => e.apply(e.builtin('ERROR', result), e.text(`not ${constructor}`)),
    });
  function* resultOf(sent, constructor, result) {
    const within = (value, name, use) => only(value, name, result, use);
    return within(yield sent, 'Cons', (verdict) =>
      within(verdict, 'Right', (pair) =>
        within(e.get(pair, '_1'), 'Cons', (first) =>
          within(first, constructor, (value) => s.cast(value, result)),
        ),
      ),
    );
  }
  const create = (by, payload) =>
    resultOf(submit(by, createCommand(payload)), 'CreateResult', t.contractId(payload.type));
  const thunk = (action) => ({
    act: e.lambda({ nothing: t.unit }, () => s.cast(action, type('LedgerValue'))),
  });
  const attempt = (action) =>
    s.ask('Catch', thunk(action), either(t.anyException, action.type.args[0]));
  const tryStatus = (action) =>
    s.ask('TryFailureStatus', thunk(action), either(type('FailureStatus'), action.type.args[0]));
  function* tryCommands(action) {
    const answer = either(tuple(t.text, t.text, t.text), action.type.args[0]);
    return e.match(
      yield s.ask('TryCommands', { act: s.cast(action, type('LedgerValue')) }, answer),
      {
        Left: (failed) => join(e.get(failed, '_1'), ' ', e.get(failed, '_2')),
        Right: () => e.text('no failure'),
      },
    );
  }
  const keyOf = (owner, label) => ({
    getAnyContractKey: s.cast(
      e.record(m.key, { owner, label: e.text(label) }),
      type('LedgerValue'),
    ),
    getAnyContractKeyTemplateTypeRep: typeRepOf(m.note),
  });
  const FOUND = tuple(ID, type('AnyTemplate'));
  const query = (by, template) =>
    s.ask('QueryACS', { parties: [by], tplId: typeRepOf(template) }, t.list(FOUND));
  const setTime = (micros) => s.ask('SetTime', { time: e.timestamp(micros) }, t.unit);
  const byId = (by, id) =>
    s.ask(
      'QueryContractId',
      { parties: [by], tplId: typeRepOf(m.note), cid: anyId(id) },
      t.optional(tuple(type('AnyTemplate'), type('TemplateTypeRep'), t.text)),
    );

  probe('modelErrors', function* (say, alice, bob) {
    const id = yield* create(alice, note(alice, 'a'));
    for (const name of ['fail', 'raise', 'abort', 'undo', 'twice', 'unhex', 'copy']) {
      yield* say(name, submit(alice, exerciseCommand(id, m[name])));
    }
    yield* say('authority', submit(bob, createCommand(note(alice, 'a'))));
    yield* say('no maintainers', submit(alice, createCommand(note(alice, 'orphan'))));
    const other = yield* create(alice, e.record(m.other, { owner: alice }));
    yield* say('wrong type', submit(alice, exerciseCommand(other, m.copy)));
    yield* say('no instance', submit(alice, exerciseCommand(other, api.labelled.archive)));
    const both = {
      tplArgCE: { getAnyTemplate: e.toAny(note(alice, 'c')) },
      choiceArgCE: anyChoice(m.copy),
    };
    yield* say('create and exercise', submit(alice, { CreateAndExercise: both }));
  });

  // The official runner crashes on an error with no fields, so this one is not in its transcript.
  probe('unrecorded', function* (say, alice) {
    yield* say('ensure', submit(alice, createCommand(note(alice, 'bad'))));
  });

  probe('visibility', function* (say, alice, bob) {
    yield setTime(5_000_000n);
    const id = yield* create(alice, note(alice, 'a'));
    const peek = (more?) => submit(bob, exerciseCommand(id, m.peek, { by: bob }), more);
    const outcome = function* (label, sent) {
      const first = (verdict) => e.match(verdict, { Left: show, Right: () => e.text('committed') });
      yield* say(label, only(yield sent, 'Cons', t.text, first));
    };
    yield* outcome('unseen', peek());
    const blob = only(yield byId(alice, id), 'Some', t.text, (found) => e.get(found, '_3'));
    const sDisclosures = [{ templateId: typeRepOf(m.note), contractId: anyId(id), blob }];
    yield* outcome('disclosed', peek({ sDisclosures }));
    yield* outcome('only witnessed', peek());
    yield* outcome('read as', peek({ sReadAs: [alice] }));
    yield setTime(1_000_000n);
    yield* say('time', s.ask('GetTime', {}, t.timestamp));
    yield* outcome('too early', peek({ sReadAs: [alice] }));
    yield* say('query too early', query(alice, m.note));
    yield setTime(5_000_000n);
    yield submit(alice, exerciseCommand(id, m.note.archive));
    yield* outcome('archived', peek({ sReadAs: [alice] }));
    yield* outcome(
      'unused disclosure',
      submit(alice, createCommand(note(alice, 'b')), { sDisclosures }),
    );
    const stranger = only(
      e.call('TEXT_TO_PARTY', e.text('Nobody')),
      'Some',
      t.party,
      (each) => each,
    );
    yield* outcome(
      'unallocated observer',
      submit(alice, createCommand(note(alice, 'b', [stranger]))),
    );
    yield* outcome('unallocated actor', submit(stranger, createCommand(note(stranger, 'b'))));
  });

  probe('keysAndViews', function* (say, alice, bob) {
    const first = yield* create(alice, note(alice, 'k', [bob]));
    yield* create(alice, note(alice, 'k'));
    const blind = yield* create(alice, note(alice, 'blind'));
    const asked = (by) => ({ parties: [by], tplId: typeRepOf(m.note) });
    const many = (by, limit) =>
      s.ask(
        'QueryNByKey',
        { ...asked(by), contractKey: keyOf(alice, 'k'), limit: e.int(limit) },
        t.list(FOUND),
      );
    const one = (by, label) =>
      s.ask('QueryByKey', { ...asked(by), key: keyOf(alice, label) }, t.optional(FOUND), 2);
    yield* say('newest', one(alice, 'k'));
    yield* say('newest is unseen', one(bob, 'k'));
    yield* say('none', one(alice, 'x'));
    yield* say('all', many(alice, 5));
    yield* say('all that Bob sees', many(bob, 5));
    yield* say('zero', many(alice, 0));
    const views = { parties: [alice], interfaceId: typeRepOf(api.labelled) };
    yield* say('views', s.ask('QueryInterface', views, t.list(tuple(ID, t.optional(api.view)))));
    for (const id of [first, blind]) {
      yield* say(
        'view',
        s.ask('QueryInterfaceContractId', { ...views, cid: anyId(id) }, t.optional(api.view)),
      );
    }
    for (const label of ['k', 'x', 'orphan']) {
      const command = {
        tplId: typeRepOf(m.note),
        keyE: keyOf(alice, label),
        argE: anyChoice(m.copy),
      };
      yield* say(`by key ${label}`, submit(alice, { ExerciseByKey: command }));
    }
  });

  probe('vetting', function* (say, alice) {
    const id = yield* create(alice, note(alice, 'a'));
    const version = (more) =>
      resultOf(submit(alice, exerciseCommand(id, m.version), more), 'ExerciseResult', t.int64);
    yield* say('by name', yield* version({ exact: false }));
    yield* say('exact', yield* version({}));
    yield* say(
      'preferred',
      yield* version({ exact: false, sPackagePreference: [{ unpack: m.dar.main.id }] }),
    );
    yield* say('create by name', submit(alice, createCommand(note(alice, 'b')), { exact: false }));
    yield* say('query the old', query(alice, m.note));
    yield* say('query the new', query(alice, newer.note));
    const packages = [{ name: 'probe-model', version: '2.0.0' }];
    function* count(question) {
      const add = e.lambda({ sum: t.int64, each: type('PackageName') }, (sum, each) =>
        e.ifElse(
          e.call('EQUAL', e.get(each, 'name'), e.text('probe-model')),
          e.call('ADD_INT64', sum, e.int(1)),
          sum,
        ),
      );
      yield* say(
        question,
        e.call('FOLDL', add, e.int(0), yield s.ask(question, {}, t.list(type('PackageName')))),
      );
    }
    yield s.ask('UnvetPackages', { packages }, t.unit);
    yield* count('ListVettedPackages');
    yield* count('ListAllPackages');
    yield* say('unvetted', submit(alice, createCommand(note(alice, 'c', [], newer))));
    yield* say('still vetted', yield* version({}));
    yield s.ask('VetPackages', { packages }, t.unit);
    yield* say('vetted again', yield* version({ exact: false }));
    yield* say(
      'unknown',
      yield* tryCommands(
        s.ask('VetPackages', { packages: [{ name: 'x', version: '1.0.0' }] }, t.unit),
      ),
    );
  });

  probe('users', function* (say, alice, bob) {
    const [zoe, amy] = ['zoe', 'amy'].map((unpack) => ({ userId: { unpack } }));
    const RIGHTS = t.optional(t.list(type('UserRight')));
    const add = (user, rights) => s.ask('CreateUser', { user, rights }, t.optional(t.unit));
    for (const name of ['fine', 'not fine', ''])
      yield* say('valid', s.ask('ValidateUserId', { name }, t.optional(t.text)));
    yield* say('create', add({ ...zoe, primaryParty: e.some(alice) }, [{ CanActAs: alice }]));
    yield* say('again', add(zoe, []));
    yield* say('missing', s.ask('GetUser', amy, t.optional(type('User'))));
    yield* say('missing', s.ask('GrantUserRights', { ...amy, rights: [] }, RIGHTS));
    yield add(amy, []);
    yield* say('list', s.ask('ListAllUsers', {}, t.list(type('User'))));
    const rights = [{ CanActAs: alice }, { CanReadAs: bob }, { ParticipantAdmin: undefined }];
    yield* say('grant', s.ask('GrantUserRights', { ...zoe, rights }, RIGHTS));
    yield* say(
      'revoke',
      s.ask(
        'RevokeUserRights',
        { ...zoe, rights: [{ CanReadAs: bob }, { CanActAs: bob }] },
        RIGHTS,
      ),
    );
    yield* say('rights', s.ask('ListUserRights', zoe, RIGHTS));
    for (const label of ['delete', 'again'])
      yield* say(label, s.ask('DeleteUser', zoe, t.optional(t.unit)));
    yield* say('parties', s.ask('ListKnownParties', {}, t.list(type('PartyDetails'))));
  });

  probe('catching', function* (say, alice, bob) {
    const oops = e.record(api.oops, { why: e.text('thrown') });
    const throwing = s.ask('Throw', { exc: e.toAnyException(oops) }, t.unit);
    const after = (first, makeNext) => s.bind(`v${variables++}`, first, makeNext);
    const pure = (makeTerm) => after(s.pure(e.unit), () => s.pure(makeTerm()));
    const category = e.failureCategory('INVALID_INDEPENDENT_OF_SYSTEM_STATE');
    const status = {
      errorId: 'mine',
      category,
      message: 'Said.',
      meta: e.builtin('TEXTMAP_EMPTY', t.text),
    };
    const failing = s.ask('FailWithStatus', { status }, t.unit);
    const must = (sErrorBehaviour, by, command) =>
      after(submit(by, command, { sErrorBehaviour }), () => s.pure(e.unit));
    yield* say('nothing', attempt(s.pure(e.int(1))));
    yield* say(
      'throw',
      attempt(after(submit(alice, createCommand(note(alice, 'kept'))), () => throwing)),
    );
    yield* say('is not undone', query(alice, m.note));
    yield* say('pure throw', attempt(pure(() => e.raise(t.unit, oops))));
    yield* say('as a status', tryStatus(throwing));
    yield* say('arithmetic', tryStatus(pure(() => e.call('DIV_INT64', e.int(1), e.int(0)))));
    yield* say('status', tryStatus(attempt(failing)));
    yield* say(
      'pure status',
      tryStatus(pure(() => e.failWithStatus(t.unit, 'pure', e.text('Said.')))),
    );
    yield* say('inner catch', tryStatus(attempt(throwing)));
    const id = yield* create(alice, note(alice, 'a'));
    const failed = {
      rejected: attempt(tryStatus(must('MustSucceed', alice, exerciseCommand(id, m.fail)))),
      unauthorized: must('MustSucceed', bob, createCommand(note(alice, 'a'))),
      unseen: must('MustSucceed', bob, exerciseCommand(id, m.copy)),
      succeeded: must('MustFail', alice, createCommand(note(alice, 'stays'))),
      'party twice': party('Alice'),
      'bad party': party('A!'),
    };
    for (const [label, action] of Object.entries(failed))
      yield* say(label, yield* tryCommands(action));
    yield* say('committed all the same', query(alice, m.note));
    yield* say(
      'id as text',
      e.match(e.call('CONTRACT_ID_TO_TEXT', id), {
        Some: () => e.text('Some'),
        None: () => e.text('None'),
      }),
    );
  });

  probe('crypto', function* (say) {
    const pair = yield s.ask('Secp256k1GenerateKeyPair', {}, type('Secp256k1KeyPair'));
    const [privateKey, publicKey] = ['privateKey', 'publicKey'].map((name) => e.get(pair, name));
    yield* say('valid', e.call('SECP256K1_VALIDATE_KEY', publicKey));
    for (const question of ['Secp256k1Sign', 'Secp256k1WithEcdsaSign']) {
      for (const message of ['ab'.repeat(32), 'cafe']) {
        const sign = () => s.ask(question, { privateKey, message }, t.text);
        const [signature, again] = [yield sign(), yield sign()];
        yield* say(`${question} is deterministic`, e.call('EQUAL', signature, again));
        for (const check of ['SECP256K1_BOOL', 'SECP256K1_WITH_ECDSA_BOOL'] as const) {
          yield* say(check, e.call(check, signature, e.text(message), publicKey));
        }
      }
    }
  });

  return pkg.build();
}
