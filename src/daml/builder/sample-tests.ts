// The tests of sample/daml/AssetTest.daml, statement for statement. Change the two together.
import { e, PackageBuilder, t, type Term } from '.';
import type { Dar } from '../dar/read-dar';
import type { Type } from '../lf/ast';
import { declareAssetModule, SAMPLE_PACKAGE_NAME } from './sample';
import { assembleScriptLibrary } from './script-library';
import { createCommand, exerciseCommand, make, type Data } from './script-terms';

type Parties = Record<string, Term>;

export function assembleSampleTests(modelSource: string, testSource: string): Dar {
  const { dar: libraryDar, terms } = assembleScriptLibrary();
  const { library } = terms;
  const pkg = new PackageBuilder({
    name: `${SAMPLE_PACKAGE_NAME}-tests`,
    dependencies: [libraryDar],
  });
  const { asset, transfer } = declareAssetModule(pkg, modelSource);
  const module = pkg.module('AssetTest', testSource);
  const assetId = t.contractId(asset);

  /** The first place in the definition of `owner` where this text stands. */
  const at = (owner: string, text: string, term: Term): Term =>
    e.at(module.locate(text, `\n${owner} `), term);
  const command = (data: Data): Term => make(library.type('Command'), data);
  const submit = (result: Type, party: Term, data: Data): Term =>
    e.apply(e.typeApply(library.value('submit'), result), party, command(data));
  const sending = (contractId: Term, newOwner: Term, amount: string): Data =>
    exerciseCommand(contractId, transfer, { newOwner, amount: e.numeric(amount) });

  const issueGold = module.value('issueGold', t.fn(t.party, t.party, terms.script(assetId)), () =>
    e.lambda({ bank: t.party, holder: t.party }, (issuer, owner) => {
      const gold = e.record(asset, {
        issuer,
        owner,
        name: e.text('Gold'),
        quantity: e.numeric('100'),
      });
      return at('issueGold', 'submit bank', submit(assetId, issuer, createCommand(gold)));
    }),
  );

  /** Each test allocates its parties, and has the bank issue gold to Alice. */
  function test(
    name: string,
    result: Type,
    names: string[],
    makeRest: (parties: Parties, gold: Term) => Term,
  ): void {
    const from = (index: number, parties: Parties): Term => {
      if (index === names.length) {
        const issued = at(
          name,
          'issueGold bank alice',
          e.apply(issueGold, parties.bank, parties.alice),
        );
        return terms.bind('gold', issued, (gold) => makeRest(parties, gold));
      }
      const variable = names[index].toLowerCase();
      const allocated = e.apply(library.value('allocateParty'), e.text(names[index]));
      return terms.bind(variable, at(name, `allocateParty "${names[index]}"`, allocated), (party) =>
        from(index + 1, { ...parties, [variable]: party }),
      );
    };
    module.value(name, terms.script(result), () => from(0, {}));
  }

  const lend = (name: string, { alice, bob }: Parties, gold: Term): Term =>
    at(name, 'submit alice', submit(transfer.returns, alice, sending(gold, bob, '30')));

  test('transfersPart', transfer.returns, ['Bank', 'Alice', 'Bob'], (parties, gold) =>
    lend('transfersPart', parties, gold),
  );
  test('onlyTheOwnerTransfers', t.unit, ['Bank', 'Alice'], ({ bank }, gold) =>
    at(
      'onlyTheOwnerTransfers',
      'submitMustFail bank',
      e.apply(library.value('submitMustFail'), bank, command(sending(gold, bank, '100'))),
    ),
  );
  test('paysBack', transfer.returns, ['Bank', 'Alice', 'Bob'], (parties, gold) =>
    terms.bind('loan', lend('paysBack', parties, gold), (loan) =>
      at(
        'paysBack',
        'submit bob',
        submit(transfer.returns, parties.bob, sending(e.get(loan, 'sent'), parties.alice, '33')),
      ),
    ),
  );
  return pkg.build();
}
