// The transaction panel off the main path: files, tampering, outside keys, reloads and every type.
import { fromBinary, toBinary } from '@bufbuild/protobuf';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { PreparedTransactionSchema } from '#proto/interactive';
import { fromHex, toBase64, toHex } from '../../src/core/base/bytes';
import type { Network } from '../../src/core/client';
import { KeyStore } from '../../src/workflows/keys/key-store';
import { disclosureOf } from '../../src/workflows/contracts';
import { uploadDar } from '../../src/workflows/packages';
import { SAMPLE_TEMPLATE, sampleDar } from '../../src/workflows/packages/sample';
import { onboardParty } from '../../src/workflows/parties';
import {
  executePrepared,
  hashToSign,
  prepareTransaction,
  signPrepared,
} from '../../src/workflows/transactions';
import {
  writePrepared,
  type PreparedDocument,
} from '../../src/workflows/commands/prepared-document';
import { readCommands } from '../../src/workflows/commands/read-commands';
import { readTransaction } from '../../src/core/client/read-transaction';
import { transactionView } from '../../src/workflows/trees/transaction-view';
import { e, PackageBuilder, t } from '../../src/daml/builder';
import { NetworkManager } from '../../src/networks/manager/manager';
import { stageOn, type Stage } from '../debugger/stage';
import { expectSound, MARKUP } from './checks';
import { fileUri } from './editor';
import { inEditor } from './in-editor';
import { button, choose, fill, press, sees } from './main-job';

const templateId = SAMPLE_TEMPLATE;
let network: Network;
let keys: KeyStore;
let elsewhere: KeyStore;
let alice: string;
let carol: string;

function everyTypeDar() {
  const pkg = new PackageBuilder({ name: 'every-type', version: '1.0.0' });
  const module = pkg.module('Main');
  const colour = module.enum('Colour', ['Red', 'Green']);
  const shape = module.variant('Shape', { Dot: t.unit, Square: t.int64 });
  module.template('Box', {
    fields: {
      owner: t.party,
      big: t.int64,
      flag: t.bool,
      day: t.date,
      moment: t.timestamp,
      maybe: t.optional(t.optional(t.text)),
      items: t.list(t.text),
      labels: t.textMap(t.text),
      ranks: t.genMap(t.int64, t.party),
      colour,
      shape,
    },
    signatories: (contract) => e.get(contract, 'owner'),
  });
  return pkg.build();
}

function keyedDar() {
  const pkg = new PackageBuilder({ name: 'keyed-notes', lfVersion: '2.3' });
  const owner = (contract) => e.get(contract, 'owner');
  const note = pkg.module('Notes').template('Note', {
    fields: { owner: t.party, title: t.text },
    signatories: owner,
    key: { of: owner, maintainers: (key) => key },
  });
  note.choice('Read', {
    consuming: false,
    fields: { reader: t.party },
    returns: t.text,
    controllers: ({ arg }) => e.get(arg, 'reader'),
    body: ({ contract }) => e.pure(e.get(contract, 'title')),
  });
  return pkg.build();
}

async function prepare({ home }: { home: string }) {
  const manager = new NetworkManager({ home });
  await manager.up('default', { kind: 'embedded' });
  network = await manager.open();
  [keys, elsewhere] = [new KeyStore(home), new KeyStore(join(home, 'elsewhere'))];
  alice = (await onboardParty({ network, keys }, { hint: 'alice' })).partyId;
  carol = (await onboardParty({ network, keys: elsewhere }, { hint: 'carol' })).partyId;
  for (const dar of [sampleDar(), everyTypeDar()]) await uploadDar(network.participants, dar.bytes);
}

async function prepared(party: string, command: object) {
  const read = await readCommands(network, { actAs: [party], commands: [command] });
  return prepareTransaction(read.participant, read.commands);
}

const preparedAsset = (party: string) => {
  const createArguments = { issuer: party, owner: party, name: MARKUP, quantity: '100' };
  return prepared(party, { CreateCommand: { templateId, createArguments } });
};

async function commit(document: PreparedDocument) {
  const context = { network, keys };
  const { transaction } = await executePrepared(context, await signPrepared(context, document));
  return transaction!.roots[0].contractId!;
}

async function preparedTransfer() {
  const contractId = await commit(await preparedAsset(alice));
  const choiceArgument = { newOwner: alice, amount: '30' };
  const command = {
    ExerciseCommand: { templateId, contractId, choice: 'Transfer', choiceArgument },
  };
  return { document: await prepared(alice, command), command };
}

/** The same transaction, with one text exchanged for another of its length. */
function altered(document: PreparedDocument, from: string, to: string): PreparedDocument {
  const bytes = Buffer.from(toBinary(PreparedTransactionSchema, document.transaction));
  const changed = Buffer.from(bytes.toString('latin1').replace(from, to), 'latin1');
  return { ...document, transaction: fromBinary(PreparedTransactionSchema, changed) };
}

inEditor('the transaction panel', { prepare }, (editor) => {
  afterAll(() => network?.close());

  async function paste(text: string) {
    await editor().command('canton.inspectTransaction');
    const panel = await editor().panel('transaction');
    await fill(panel, 'Prepared transaction', text);
    await press(panel, 'Inspect');
    return panel;
  }

  test("opens grpcurl's output as PowerShell saves it, and copies the whole hash", async () => {
    const document = await preparedAsset(alice);
    const { hash } = hashToSign(document);
    const response = {
      prepared_transaction: toBase64(toBinary(PreparedTransactionSchema, document.transaction)),
      prepared_transaction_hash: toBase64(hash),
      hashing_scheme_version: 'HASHING_SCHEME_VERSION_V3',
    };
    const file = join(editor().workspace, 'prepared.json');
    writeFileSync(
      file,
      `\uFEFF${JSON.stringify(response, null, 2).replaceAll('\n', '\r\n')}`,
      'utf16le',
    );
    await editor().command('canton.inspectTransaction', fileUri(file));
    const panel = await editor().panel('transaction');
    await sees(panel, 'The hash matches');
    await press(panel, toHex(hash));
    await expect.poll(() => editor().clipboard()).toBe(toHex(hash));
  });

  test('keeps a signed transaction when hidden and over a reload', async () => {
    await press(await editor().panel('transaction'), 'Sign');
    await button(await editor().panel('transaction'), 'Execute').waitFor();
    await editor().command('canton.showCompletions');
    await editor().panel('completions');
    await editor().reload();
    await editor()
      .page.getByRole('tab', { name: /^Transaction/ })
      .click();
    const panel = await editor().panel('transaction');
    await sees(panel, '1 of 1 signature');
    await press(panel, 'Execute');
    await sees(panel, 'Committed');
  });

  test('says why a text cannot be read, and keeps it', async () => {
    const panel = await paste(MARKUP);
    await panel.getByRole('alert').waitFor();
    expect(await panel.getByRole('textbox').inputValue()).toBe(MARKUP);
    await expectSound(editor(), panel, 'unreadable');
  });

  test('will not sign what is not the transaction of its hash', async () => {
    const panel = await paste(writePrepared(altered(await preparedAsset(alice), 'Gold', 'Lead')));
    await sees(panel, 'Do not sign it');
    expect(await button(panel, 'Sign').isEnabled()).toBe(false);
    await expectSound(editor(), panel, 'mismatch');
  });

  test('points at the node that the code does not yield, though the hash matches', async () => {
    const forged = altered((await preparedTransfer()).document, '70.00', '10.00');
    const claimedHash = hashToSign({ ...forged, claimedHash: undefined }).hash;
    const panel = await paste(writePrepared({ ...forged, claimedHash }));
    await sees(panel, 'The hash matches');
    await sees(panel, 'The Daml code does not yield this transaction');
    await panel.locator('.node', { hasText: 'quantity: 10.0' }).getByText('differs here').waitFor();
    await expectSound(editor(), panel, 'differs');
  });

  test('says that an input has been archived meanwhile', async () => {
    const { document, command } = await preparedTransfer();
    await commit(await prepared(alice, command));
    await sees(await paste(writePrepared(document)), 'An input contract has been archived');
  });

  test("takes an outside key's signature, after refusing a wrong one", async () => {
    const panel = await paste(writePrepared(await preparedAsset(carol)));
    await sees(panel, 'No key here can add a signature for carol');
    const hash = fromHex(await panel.locator('details .whole').innerText());
    const key = await elsewhere.privateKey(carol.split('::')[1]);
    await fill(panel, 'Signature', toHex(key.sign(hash.toReversed())));
    await press(panel, 'Add signature');
    await panel.getByRole('alert').waitFor();
    await expectSound(editor(), panel, 'outside signature');
    await fill(panel, 'Signature', toBase64(key.sign(hash)));
    await press(panel, 'Add signature');
    await press(panel, 'Execute');
    await sees(panel, 'Committed');
  });

  test('builds a form for every type, and sends each value exactly', async () => {
    await editor().command('canton.composeCommand', { template: 'Main:Box', actAs: [alice] });
    const panel = await editor().panel('transaction');
    await choose(panel, 'owner', 'alice');
    await fill(panel, 'big', '9223372036854775808');
    await sees(panel, 'fits 64 bits');
    await fill(panel, 'big', '9223372036854775807');
    await panel.getByRole('checkbox', { name: 'flag' }).press('Space');
    await fill(panel, 'day', '2026-02-28');
    await fill(panel, 'moment', '2026-01-31T12:00:00.000001Z');
    await press(panel, 'Set maybe');
    await press(panel, 'Add to items');
    await fill(panel, 'items[0]', MARKUP);
    await press(panel, 'Add to labels');
    await fill(panel, 'labels[0] key', '__proto__');
    await fill(panel, 'labels[0] value', 'kept');
    await press(panel, 'Add to ranks');
    await fill(panel, 'ranks[0] key', '1');
    await choose(panel, 'ranks[0] value', 'carol');
    await choose(panel, 'colour', 'Green');
    await choose(panel, 'shape', 'Square');
    await fill(panel, 'shape.Square', '-4');
    await expectSound(editor(), panel, 'every type');
    await editor().screenshot('every-type');
    for (const name of ['Prepare', 'Sign', 'Execute']) await press(panel, name);
    await sees(panel, 'Committed');

    await panel.getByTitle('copy the update id').click();
    await expect.poll(() => editor().clipboard()).toMatch(/^1220/);
    const committed = await readTransaction(network.participant(), {
      updateId: await editor().clipboard(),
    });
    expect(transactionView(committed).roots[0].argument).toEqual({
      owner: alice,
      big: '9223372036854775807',
      flag: true,
      day: '2026-02-28',
      moment: '2026-01-31T12:00:00.000001Z',
      maybe: [],
      items: [MARKUP],
      labels: { ['__proto__']: 'kept' },
      ranks: [['1', carol]],
      colour: 'Green',
      shape: { tag: 'Square', value: '-4' },
    });
  });

  describe('with a keyed note that only its owner sees', () => {
    let stage: Stage;
    const compose = async (choice: string, party: string) => {
      const input = { template: 'Notes:Note', choice, actAs: [party] };
      await editor().command('canton.composeCommand', input);
      return editor().panel('transaction');
    };
    beforeAll(async () => {
      stage = await stageOn(network, keyedDar(), 'Notes:Note');
    });

    test('finds it by its key, on a form that starts unmarked', async () => {
      await stage.contract({ owner: stage.alice, title: 'plan' });
      const panel = await compose('Read', stage.alice);
      await panel.getByRole('combobox', { name: 'reader' }).waitFor();
      expect(await panel.getByRole('alert').count()).toBe(0);
      await panel.getByRole('checkbox', { name: 'Find the contract by its key' }).press('Space');
      await choose(panel, 'Key', 'Alice-');
      await choose(panel, 'reader', 'Alice-');
      await press(panel, 'Submit');
      await sees(panel, 'Committed');
    });

    test('offers it to a stranger once it is disclosed', async () => {
      const contractId = await stage.contract({ owner: stage.bob, title: 'secret' }, [stage.bob]);
      const disclosure = await disclosureOf(stage.participant, contractId);
      const panel = await compose('Read', stage.alice);
      await panel.getByText('More options').click();
      await fill(panel, 'Disclosed contracts', JSON.stringify(disclosure));
      await sees(panel, ': disclosed contracts');
      await choose(panel, 'Contract', 'Note, disclosed');
      await press(panel, 'Prepare');
      await sees(panel, 'submit the command instead');
      await press(panel, 'Back');
      await press(panel, 'Submit');
      await sees(panel, /^secret$/);
    });

    test('completions pause, filter, and lead to the log', async () => {
      await editor().command('canton.showCompletions');
      const panel = await editor().panel('completions');
      await sees(panel, 'Note.Read');
      await press(panel, 'Pause');
      const forged = stage.create({ owner: stage.bob, title: 'forged' });
      const { traceId } = await stage.send(forged).catch((error) => error.rejection);
      await sees(panel, 'Paused, 1 new');
      await fill(panel, 'Filter', traceId);
      await sees(panel, 'Nothing matches');
      await press(panel, 'Resume');
      await panel.getByRole('row').filter({ hasText: 'Note' }).click();
      await panel.getByText('What the node said').click();
      await press(panel, 'Show in logs');
      await editor()
        .page.locator('.output-view .view-line', { hasText: traceId })
        .first()
        .waitFor();
    });
  });
});
