// The model of sample/daml/Asset.daml, statement for statement. Change the two together.
import { e, PackageBuilder, t, type Term } from '.';
import type { Dar } from '../dar/read-dar';

/** Not the Daml project's name, so that a compiled build can be vetted beside it. */
export const SAMPLE_PACKAGE_NAME = 'asset-transfer-assembled';

/** Fails as the standard library's does. Its module has no source, so a debugger steps over it. */
function declareAssertMsg(pkg: PackageBuilder): Term {
  const module = pkg.module('DA.Exception.AssertionFailed');
  const failed = module.exception('AssertionFailed', { message: t.text }, (value) =>
    e.get(value, 'message'),
  );
  const done = t.update(t.unit);
  return module.value('assertMsg', t.fn(t.text, t.bool, done), () =>
    e.lambda({ message: t.text, holds: t.bool }, (message, holds) =>
      e.ifElse(holds, e.pure(e.unit), e.embed(e.raise(done, e.record(failed, { message })))),
    ),
  );
}

export function declareAssetModule(
  pkg: PackageBuilder,
  source: string,
): { asset: t.DataTypeHandle; transfer: e.ChoiceHandle } {
  const assertMsg = declareAssertMsg(pkg);
  const module = pkg.module('Asset', source);
  const at = (text: string, term: Term, after?: string): Term =>
    e.at(module.locate(text, after), term);
  const check = (message: string, written: string, holds: Term): Term =>
    at(`assertMsg "${message}" (${written})`, e.apply(assertMsg, e.text(message), holds));
  const zero = e.numeric('0');

  const asset = module.template('Asset', {
    fields: { issuer: t.party, owner: t.party, name: t.text, quantity: t.decimal },
    signatories: (contract) => at('issuer', e.get(contract, 'issuer'), 'signatory'),
    observers: (contract) => at('owner', e.get(contract, 'owner'), 'observer'),
    ensure: (contract) =>
      at('quantity > 0.0', e.call('GREATER', e.get(contract, 'quantity'), zero)),
  });
  const assetId = t.contractId(asset);
  const result = module.record('TransferResult', { sent: assetId, change: t.optional(assetId) });

  const keep = (original: Term, quantity: Term): Term =>
    e.block((run) => {
      const create = e.create(e.set(original, { quantity }));
      const kept = run(at('create asset with quantity = remaining', create), 'kept');
      return at('pure (Some kept)', e.pure(e.some(kept)));
    });
  const keepChange = module.value(
    'keepChange',
    t.fn(asset, t.decimal, t.update(t.optional(assetId))),
    () =>
      e.lambda({ asset, remaining: t.decimal }, (original, remaining) =>
        e.ifElse(
          at('remaining == 0.0', e.call('EQUAL', remaining, zero)),
          at('pure None', e.pure(e.none(assetId))),
          keep(original, remaining),
        ),
      ),
  );

  const split = (contract: Term, arg: Term, remaining: Term): Term =>
    e.block((run) => {
      run(check('Insufficient funds', 'remaining >= 0.0', e.call('GREATER_EQ', remaining, zero)));
      const moved = e.set(contract, {
        owner: e.get(arg, 'newOwner'),
        quantity: e.get(arg, 'amount'),
      });
      const sent = run(
        at('create this with owner = newOwner, quantity = amount', e.create(moved)),
        'sent',
      );
      const change = run(
        at('keepChange this remaining', e.apply(keepChange, contract, remaining)),
        'change',
      );
      return at('pure (TransferResult sent change)', e.pure(e.record(result, { sent, change })));
    });
  const transfer = asset.choice('Transfer', {
    fields: { newOwner: t.party, amount: t.decimal },
    returns: result,
    controllers: ({ contract }) => e.get(contract, 'owner'),
    body: ({ contract, arg }) =>
      e.block((run) => {
        const amount = e.get(arg, 'amount');
        run(check('The amount must be positive', 'amount > 0.0', e.call('GREATER', amount, zero)));
        const difference = e.call('SUB_NUMERIC', e.get(contract, 'quantity'), amount);
        return e.bind('remaining', at('quantity - amount', difference), (remaining) =>
          split(contract, arg, remaining),
        );
      }),
  });
  return { asset, transfer };
}

export function assembleSample(source: string): Dar {
  const pkg = new PackageBuilder({ name: SAMPLE_PACKAGE_NAME });
  declareAssetModule(pkg, source);
  return pkg.build();
}
