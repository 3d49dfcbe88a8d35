// A small Daml model that reaches privacy, interfaces, keys, time and upgrades.
import { e, PackageBuilder, t } from '../../src/daml/builder';

export function buildModel(name: string, version = '1.0.0', upgraded = false) {
  const api = new PackageBuilder({ name: `${name}-api`, version: '1.0.0' });
  const view = api.module('Api').record('View', { amount: t.int64 });
  const holding = api.module('Holding').interface('Holding', { view });

  holding.choice('Amount', {
    fields: { who: t.party },
    returns: t.int64,
    consuming: false,
    controllers: ({ arg }) => e.get(arg, 'who'),
    body: ({ contract }) => e.pure(e.get(holding.view(contract), 'amount')),
  });

  const pkg = new PackageBuilder({ name, version, lfVersion: '2.3', dependencies: [api.build()] });
  const main = pkg.module('Main');
  const coin = main.template('Coin', {
    fields: {
      issuer: t.party,
      owner: t.party,
      amount: t.int64,
      ...(upgraded && { note: t.optional(t.text) }),
    },
    signatories: (self) => e.get(self, 'issuer'),
    observers: (self) => e.get(self, 'owner'),
  });
  coin.implement(holding, { view: (self) => e.record(view, { amount: e.get(self, 'amount') }) });
  const give = coin.choice('Give', {
    fields: { to: t.party },
    returns: t.contractId(coin),
    controllers: ({ contract }) => e.get(contract, 'owner'),
    body: ({ contract, arg }) => e.create(e.set(contract, { owner: e.get(arg, 'to') })),
  });
  coin.choice('Peek', {
    fields: { who: t.party },
    returns: t.int64,
    consuming: false,
    controllers: ({ arg }) => e.get(arg, 'who'),
    body: ({ contract }) => e.pure(e.get(contract, 'amount')),
  });
  coin.choice('Stamp', {
    returns: t.timestamp,
    consuming: false,
    controllers: ({ contract }) => e.get(contract, 'owner'),
    body: () => e.getTime,
  });

  const deal = main.template('Deal', {
    fields: { seller: t.party, buyer: t.party },
    signatories: (self) => e.get(self, 'seller'),
    observers: (self) => e.get(self, 'buyer'),
  });
  deal.choice('Settle', {
    fields: { coin: t.contractId(coin) },
    returns: t.contractId(coin),
    controllers: ({ contract }) => e.get(contract, 'buyer'),
    body: ({ contract, arg }) =>
      e.block((run) => {
        run(e.fetch(e.get(arg, 'coin')));
        const to = e.record(give.argument, { to: e.get(contract, 'seller') });
        return e.exercise(e.get(arg, 'coin'), give, to);
      }),
  });

  const account = main.template('Account', {
    fields: { owner: t.party, label: t.text },
    signatories: (self) => e.get(self, 'owner'),
    key: { of: (self) => e.get(self, 'owner'), maintainers: (key) => key },
  });
  account.choice('Close', {
    returns: t.text,
    controllers: ({ contract }) => e.get(contract, 'owner'),
    body: ({ contract }) => e.pure(e.get(contract, 'label')),
  });
  return pkg.build();
}
