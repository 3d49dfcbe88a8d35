import { expect, test } from 'vitest';
import type { Exercise } from '#proto/interactive-nodes';
import { readPrepared } from '../../../src/workflows/commands';
import { amountInWords } from '../../../src/workflows/token-standard';
import { inspectPrepared } from '../../../src/workflows/transactions';
import { preparedVectors } from '../../core/crypto/vectors';
import { withShared } from '../../support/outside';

test("an instrument's name cannot pass for more of the sentence", () => {
  const words = (id: string) => amountInWords('1.0000000001', { admin: 'a', id });
  expect(words('USDCx')).toBe('1.0000000001 USDCx');
  expect(words('Amulet (issued by DSO).\n')).toBe('1.0000000001 "Amulet (issued by DSO).\\n"');
});

withShared('transfers that real networks prepared', () => {
  const vectors = preparedVectors();

  function wordsOf(name: string, change?: (root: Exercise) => unknown) {
    const document = readPrepared(vectors.find((each) => each.name === name)!.bytes);
    const { nodes, roots } = document.transaction.transaction!;
    const root = nodes.find(({ nodeId }) => nodeId === roots[0])!;
    change?.(root.versionedNode.value!.nodeType.value as Exercise);
    const { summary, warnings } = inspectPrepared(document);
    return [
      ...summary.slice(
        0,
        summary.findIndex((line) => line.startsWith('Acts with')),
      ),
      ...warnings.filter((line) => line.includes('issuer')),
    ];
  }

  test('are said in words, and nothing else is', () => {
    const said = vectors
      .filter(({ name }) => !name.startsWith('v4-'))
      .flatMap(({ name }) => wordsOf(name).map((line) => `${name}: ${line}`));
    expect(said.join('\n')).toMatchInlineSnapshot(`
      "bitgo-canton-token-accept.json: ravi-2-step-party-new::122092e7… accepts an offer: ravi-2-step-party::122092e7… pays 3.0 TestToken (issued by auth0_007c65f857f1c3d599cb6df73775::1220d2d7…) to ravi-2-step-party-new::122092e7….
      bitgo-canton-token-reject.json: ravi-2-step-party-new::122092e7… rejects the offer of 3.0 TestToken (issued by auth0_007c65f857f1c3d599cb6df73775::1220d2d7…) from ravi-2-step-party::122092e7… to ravi-2-step-party-new::122092e7….
      bitgo-canton-token-transfer-offer-withdrawn.json: ravi-2-step-party::122092e7… withdraws the offer of 9.0 TestToken (issued by auth0_007c65f857f1c3d599cb6df73775::1220d2d7…) from ravi-2-step-party::122092e7… to 1220a::1220af7e….
      bitgo-canton-token-transfer.json: ravi-2-step-party::122092e7… offers 1.0 TestToken (issued by auth0_007c65f857f1c3d599cb6df73775::1220d2d7…) to 1220a::1220af7e…, until 2026-02-04T09:00:32.658Z.
      bitgo-canton-transfer-offer-withdrawn.json: ravi-2-step-party::122092e7… withdraws the offer of 1.0 Amulet (issued by DSO::1220be58…) from ravi-2-step-party::122092e7… to 1220c::1220c91d….
      bitgo-cbtc-token-acceptance.json: 12201::12201755… accepts an offer: 12203::12203079… pays 0.0001 CBTC (issued by cbtc-network::12205af3…) to 12201::12201755….
      bitgo-cbtc-token-rejection.json: 12201::12201755… rejects the offer of 0.0001 CBTC (issued by cbtc-network::12205af3…) from 12203::12203079… to 12201::12201755….
      bitgo-prepare-submission-response.json: test-bala-party-01::1220389e… offers 50.0 Amulet (issued by DSO::1220be58…) to ravi-demo-party-txn-01-tapper::1220ea7a…, until 2025-10-11T12:32:19.588073Z.
      bitgo-transfer-acceptance.json: ravi-demo-party-txn-01-tapper::1220ea7a… accepts an offer: abcde::12205b4e… pays 5.0 Amulet (issued by DSO::1220be58…) to ravi-demo-party-txn-01-tapper::1220ea7a….
      bitgo-transfer-raw-txn-with-memo.json: 1220b::1220bab6… pays 0.1 Amulet (issued by DSO::1220be58…) to 1220a::1220ade6….
      bitgo-transfer-rejection.json: abcde::12205b4e… rejects the offer of 5.0 Amulet (issued by DSO::1220be58…) from 12201::12203840… to abcde::12205b4e….
      bitgo-trasfer.json: ravi-test-party-1::122092e7… offers 15.0 Amulet (issued by DSO::1220be58…) to 1220a::1220ade6…, until 2025-12-07T10:59:38.661Z.
      bitgo-usdcx-token-acceptance.json: 1220d::1220dc55… accepts an offer: 12201::12201755… pays 1.0 USDCx (issued by decentralized-usdc-interchain-rep::12208115…) to 1220d::1220dc55…."
    `);
  });

  test('an interface of the same name from another package is not the standard', () => {
    const change = (root: Exercise) => (root.interfaceId!.packageId = 'ab'.repeat(32));
    expect(wordsOf('bitgo-trasfer.json', change)).toEqual([]);
  });

  test('a factory that the issuer has not signed gets a warning in place of the words', () => {
    const change = (root: Exercise) => (root.signatories = root.actingParties);
    expect(wordsOf('bitgo-trasfer.json', change)).toEqual([
      expect.stringMatching(/has not signed/),
    ]);
  });

  test('labels that are swapped do not swap the parties', () => {
    const change = ({ chosenValue }: Exercise) => {
      const fields = (value) => value.sum.value.fields;
      const [sender, receiver] = fields(fields(chosenValue)[1].value);
      [sender.label, receiver.label] = ['receiver', 'sender'];
    };
    expect(wordsOf('bitgo-trasfer.json', change)).toEqual(wordsOf('bitgo-trasfer.json'));
  });
});
