// Interfaces, and two versions of a package that implements them.
import { e, PackageBuilder, t, type Term } from '../../../../src/daml/builder';
import type { Expr, Type } from '../../../../src/daml/lf/ast';
import { commandsOn, enumOf, none, some } from '../../../support/daml/commands';
import { withContentNames, type Scenario } from '../../../support/daml/scenario';

const term = (type: Type, expr: Expr): Term => ({ type, expr });
const PARTIES = t.list(t.party);

function buildApi(suffix: string) {
  const pkg = new PackageBuilder({ name: `api${suffix}`, lfVersion: '2.2' });
  const module = pkg.module('Api');
  const view = module.record('View', { owner: t.party, label: t.text });
  const named = module.interface('Named', { view });
  const token = module.interface('Token', {
    view,
    methods: { describe: t.fn(t.text, t.text) },
    requires: [named],
  });
  const report = module.record('Report', {
    view,
    said: t.text,
    signatories: PARTIES,
    observers: PARTIES,
  });
  const owned = {
    controllers: ({ contract }: { contract: Term }) => e.get(token.view(contract), 'owner'),
  };
  const link = { required: named.ref, requiring: token.ref };
  token.choice('Describe', {
    ...owned,
    returns: report,
    consuming: false,
    body: ({ contract }) => {
      const on = { interface: token.ref, expr: contract.expr };
      return e.pure(
        e.record(report, {
          view: named.view(
            term(named, { kind: 'toRequiredInterface', ...link, expr: contract.expr }),
          ),
          said: e.apply(token.call('describe', contract), e.text('I am ')),
          signatories: term(PARTIES, { kind: 'signatoryInterface', ...on }),
          observers: term(PARTIES, { kind: 'observerInterface', ...on }),
        }),
      );
    },
  });
  token.choice('Copy', {
    ...owned,
    returns: t.contractId(token),
    body: ({ contract }) => e.create(contract),
  });
  const byOwner = {
    consuming: false,
    controllers: ({ contract }: { contract: Term }) => e.get(named.view(contract), 'owner'),
  };
  named.choice('IsToken', {
    ...byOwner,
    returns: t.bool,
    body: ({ contract }) =>
      e.pure(
        e.match(
          term(t.optional(token), { kind: 'fromRequiredInterface', ...link, expr: contract.expr }),
          {
            None: () => e.bool(false),
            Some: () => e.bool(true),
          },
        ),
      ),
  });
  named.choice('AsToken', {
    ...byOwner,
    returns: view,
    body: ({ contract, self }) =>
      e.pure(
        token.view(
          term(token, {
            kind: 'unsafeFromRequiredInterface',
            ...link,
            cid: self.expr,
            expr: contract.expr,
          }),
        ),
      ),
  });
  return { dar: pkg.build(), view, named, token };
}

function buildCoins(suffix: string, version: 1 | 2, api: ReturnType<typeof buildApi>) {
  const pkg = new PackageBuilder({
    name: `coins${suffix}`,
    version: `${version}.0.0`,
    lfVersion: '2.2',
    dependencies: [api.dar],
  });
  const module = pkg.module('Coins');
  const newer = version === 2;
  const added: Record<string, Type> = newer ? { note: t.optional(t.text) } : {};
  const metal = module.enum('Metal', newer ? ['Gold', 'Tin'] : ['Gold']);
  const isMode = (it: Term, mode: string) => e.call('EQUAL', e.get(it, 'mode'), e.text(mode));
  const coin = module.template('Coin', {
    fields: { owner: t.party, friend: t.party, metal, mode: t.text, ...added },
    signatories: (it) => e.get(it, 'owner'),
    observers: (it) =>
      e.ifElse(
        newer ? isMode(it, 'hides') : e.bool(false),
        e.nil(t.party),
        e.list(e.get(it, 'friend')),
      ),
    ensure: (it) =>
      newer ? e.ifElse(isMode(it, 'outlawed'), e.bool(false), e.bool(true)) : e.bool(true),
  });
  const tag = module.template('Tag', {
    fields: { owner: t.party },
    signatories: (it) => e.get(it, 'owner'),
  });
  const view = (it: Term) =>
    e.record(api.view, { owner: e.get(it, 'owner'), label: e.text(`version ${version}`) });
  coin.implement(api.named, { view });
  coin.implement(api.token, {
    view,
    methods: {
      describe: (it) =>
        e.lambda({ prefix: t.text }, (prefix) => e.call('APPEND_TEXT', prefix, e.get(it, 'mode'))),
    },
  });
  if (newer) tag.implement(api.named, { view });
  const byOwner = {
    consuming: false,
    controllers: ({ contract }: { contract: Term }) => e.get(contract, 'owner'),
  };
  coin.choice('Show', {
    ...byOwner,
    fields: added,
    returns: coin,
    body: ({ contract }) => e.pure(contract),
  });
  tag.choice('Unwrap', {
    ...byOwner,
    fields: { id: t.contractId(api.named) },
    returns: t.optional(coin),
    body: ({ arg }) =>
      e.block((run) => e.pure(e.fromInterface(coin, run(e.fetch(e.get(arg, 'id')), 'named')))),
  });
  tag.choice('IsMyCoin', {
    ...byOwner,
    fields: { id: t.contractId(api.named) },
    returns: t.bool,
    body: ({ arg }) =>
      e.block((run) => {
        const { expr } = run(e.fetch(e.get(arg, 'id')), 'named');
        const actual = term(t.typeRep, {
          kind: 'interfaceTemplateTypeRep',
          interface: api.named.ref,
          expr,
        });
        return e.pure(e.call('EQUAL', actual, e.typeRep(coin)));
      }),
  });
  tag.choice('MintAndFetch', {
    ...byOwner,
    fields: { coin },
    returns: api.view,
    body: ({ arg }) =>
      e.block((run) => {
        const id = run(e.create(e.get(arg, 'coin')), 'id');
        const asToken = e.apply(e.builtin('COERCE_CONTRACT_ID', coin, api.token), id);
        return e.pure(api.token.view(run(e.fetch(asToken), 'token')));
      }),
  });
  return pkg.build();
}

export const upgrades: Scenario = {
  name: 'upgrades',
  dars: withContentNames((suffix) => {
    const api = buildApi(suffix);
    return [api.dar, buildCoins(suffix, 1, api), buildCoins(suffix, 2, api)];
  }),
  async play(script, api, one, two) {
    const [coin1, coin2, coin] = [one, two, `#${one.main.name}`].map((where) =>
      commandsOn(where, 'Coins:Coin'),
    );
    const [tag1, tag2] = [one, two].map((where) => commandsOn(where, 'Coins:Tag'));
    const [token, named] = ['Token', 'Named'].map((name) =>
      commandsOn(`#${api.main.name}`, `Api:${name}`),
    );
    const of = (mode: string, more = {}) => ({
      owner: '@Alice',
      friend: '@Bob',
      metal: enumOf('Gold'),
      mode,
      ...more,
    });
    const older = { prefer: [one.mainPackageId] };
    const step = script.step.bind(script);

    const [old] = await step('Version 1', coin1.create(of('old')));
    const [plain] = await step('A name means the highest version', coin.create(of('plain')));
    await step('unless another is preferred', coin.create(of('preferred', { note: none })), older);
    await step(
      'which cannot take a new field',
      coin.create(of('preferred', { note: some('x') })),
      older,
    );
    const [noted] = await step('A new field', coin2.create(of('noted', { note: some('x') })));
    const [tin] = await step(
      'A new constructor',
      coin2.create(of('tin', { metal: enumOf('Tin') })),
    );
    const [hides] = await step('Version 2 would change the observers', coin1.create(of('hides')));
    const [outlawed] = await step('Version 2 would fail ensure', coin1.create(of('outlawed')));
    const [tag] = await step('Only version 2 implements Named', tag1.create({ owner: '@Alice' }));

    await step('Upgrade', coin2.exercise(old, 'Show', { note: some('y') }));
    await step('Downgrade', coin1.exercise(plain, 'Show'));
    await step('Downgrade of a new field', coin1.exercise(noted, 'Show'));
    await step('Downgrade of a new constructor', coin1.exercise(tin, 'Show'));
    await step('Upgrade that changes the observers', coin2.exercise(hides, 'Show'));
    await step('Upgrade that fails ensure', coin2.exercise(outlawed, 'Show'));
    await step('Both versions in one transaction', [
      coin1.exercise(old, 'Show'),
      coin2.exercise(old, 'Show'),
    ]);

    await step('An interface uses the highest version', token.exercise(old, 'Describe'));
    await step('or the preferred one', token.exercise(plain, 'Describe'), older);
    await step('which must be able to read the contract', token.exercise(noted, 'Describe'), older);
    await step('Not implemented', token.exercise(tag, 'Describe'));
    await step('Implemented since', named.exercise(tag, 'IsToken'));
    await step('but not by the preferred version', named.exercise(tag, 'IsToken'), older);
    await step('From a required interface', named.exercise(old, 'IsToken'));
    await step('unchecked', named.exercise(old, 'AsToken'));
    await step('and wrongly', named.exercise(tag, 'AsToken'));
    await step('fromInterface downgrades', tag1.exercise(tag, 'Unwrap', { id: plain }));
    await step('if it can', tag1.exercise(tag, 'Unwrap', { id: noted }));
    await step('and upgrades', tag2.exercise(tag, 'Unwrap', { id: old }), older);
    await step('Another template is None', tag2.exercise(tag, 'Unwrap', { id: tag }));
    await step(
      'The type is that of the preferred version',
      tag2.exercise(tag, 'IsMyCoin', { id: old }),
    );
    await step('and no other', tag1.exercise(tag, 'IsMyCoin', { id: old }));
    await step(
      'A new contract upgrades too',
      tag1.exercise(tag, 'MintAndFetch', { coin: of('minted') }),
    );
    await step('Create through an interface', token.exercise(old, 'Copy'));
    await step('An interface cannot be created', token.create({}));
    await step('Archive through an interface', token.exercise(plain, 'Archive'));
  },
};
