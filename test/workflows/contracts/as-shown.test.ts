// What the Contracts panel shows can be searched for, and acted on by the right party.
import { expect, test } from 'vitest';
import { e, PackageBuilder, t } from '../../../src/daml/builder';
import { summaryOf } from '../../../src/daml/values/summary';
import { shortId } from '../../../src/core/canton/ids';
import { textMatcher } from '../../../src/workflows/contracts/text-search';
import { controllersOf } from '../../../src/workflows/transactions/controllers';
import { composeCommand, uploadDar } from '../../../src/workflows/packages';
import { allocateLocalParty } from '../../../src/workflows/parties';
import { submit } from '../../../src/workflows/transactions/submit';
import { transactionView } from '../../../src/workflows/trees/transaction-view';
import { onEveryLedger, unique } from '../../support/ledgers';

const party = (hint) => `${hint}::1220${'ab'.repeat(32)}`;
const contractId = `00${'0123456789abcdef'.repeat(4)}`;
const tags = { map: ['red', 'ripe'].map((item) => [item, {}]) };
const argument = { issuer: party('bank'), owner: party('bob'), quantity: '10.0000000000', tags };

test.each([
  ['owner: bob', true],
  ['Owner:  Bob', true],
  ['issuer: bank, owner: bob, quantity: 10.0', true],
  [summaryOf(argument), true],
  [shortId(contractId), true],
  [shortId(contractId).replace('…', '...'), true],
  [shortId(party('bob')), true],
  ['Main:Asset ripe', true],
  ['issuer: bob', false],
  ['00012345…ffff', false],
  ['bob carol', false],
])('searching for %s finds the contract: %s', (text, found) => {
  expect(textMatcher(text)!({ contractId, template: 'Main:Asset', argument } as never)).toBe(found);
});

test('a set is shown by its items, and another map as it is', () => {
  expect(summaryOf({ tags })).toBe('tags: Set [red, ripe]');
  expect(summaryOf({ ranks: { map: [['red', '1']] } })).toBe('ranks: {map: [[red, 1]]}');
});

onEveryLedger('the controllers of a choice', (ledger) => {
  test('are found though the reader is not one, and the argument is not given yet', async () => {
    const [node] = ledger().participants;
    const pkg = new PackageBuilder({ name: 'controlled-offers', version: '1.0.0' });
    const offer = pkg.module('Offers').template('Offer', {
      fields: { seller: t.party, buyer: t.party },
      signatories: (it) => e.get(it, 'seller'),
      observers: (it) => e.get(it, 'buyer'),
    });
    const choice = (name, controllers) =>
      offer.choice(name, {
        fields: { agent: t.party, price: t.int64, day: t.date },
        returns: t.contractId(offer),
        controllers,
        body: ({ contract }) => e.create(contract),
      });
    choice('Accept', ({ contract }) => e.get(contract, 'buyer'));
    choice('Delegate', ({ arg }) => e.get(arg, 'agent'));
    await uploadDar(node, pkg.build().bytes);
    const seller = await allocateLocalParty(node, unique('seller'));
    const buyer = await allocateLocalParty(node, unique('buyer'));
    const template = '#controlled-offers:Offers:Offer';
    const commands = [await composeCommand(node, { template, payload: { seller, buyer } })];
    const [{ contractId }] = transactionView(
      await submit(node, { actAs: [seller], commands }),
    ).roots;

    const of = (choice, reader) =>
      controllersOf(node, { template, choice, contractId: contractId!, reader });
    expect(await of('Accept', seller)).toEqual([buyer]);
    expect(await of('Accept', buyer)).toEqual([buyer]);
    expect(await of('Archive', buyer)).toEqual([seller]);
    expect(await of('Delegate', seller)).toEqual([]);
  });
});
