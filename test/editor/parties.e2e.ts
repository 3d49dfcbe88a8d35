import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Frame } from 'playwright-core';
import { afterAll, expect, test } from 'vitest';
import { fromHex, toBase64 } from '../../src/core/base/bytes';
import { connect, type Network } from '../../src/core/client';
import { PrivateKey } from '../../src/core/crypto';
import { KeyStore } from '../../src/workflows/keys/key-store';
import { standInValidator } from '../workflows/parties/stand-in-validator';
import { attachNetwork } from '../support/attach';
import { startEmbeddedLedger } from '../support/embedded-ledger';
import { expectSound, MARKUP } from './checks';
import { inEditor } from './in-editor';
import { button, choose, fill, press, sees, turnTo } from './main-job';

let ledger: Awaited<ReturnType<typeof startEmbeddedLedger>> | undefined;
let validator: Awaited<ReturnType<typeof standInValidator>> | undefined;
let network: Network | undefined;
let home: string;

async function prepare(folders: { home: string }) {
  home = folders.home;
  ledger = await startEmbeddedLedger({ participants: 2, synchronizers: 1 });
  network = connect(ledger.endpoints);
  validator = await standInValidator(network);
  await attachNetwork(home, { ...validator.network.endpoints, shared: true }, 'devnet');
}

const choice = (panel: Frame, name: string) => panel.getByRole('combobox', { name, exact: true });

inEditor('the parties panel on a shared network', { prepare }, (editor) => {
  afterAll(() => {
    validator?.close();
    network?.close();
    return ledger?.stop();
  });
  const hsm = PrivateKey.generate('p256');

  /** Answers the native input box of that title. */
  async function answer(title: string, text: string) {
    await editor().page.locator('.quick-input-title', { hasText: title }).waitFor();
    await editor().type(text);
  }

  test('onboards on two hosts with a key in secret storage and one outside', async () => {
    await editor().command('canton.onboardParty');
    const panel = await editor().panel('onboarding');
    await panel.getByRole('textbox', { name: 'Party hint' }).fill('treasury');
    await button(panel, 'Import a key…').click();
    await editor().pick('Paste it');
    await answer('Paste the key', toBase64(hsm.publicKey.der));
    await answer('Name the key', 'hsm');
    await choice(panel, 'Key').getByText('hsm').waitFor({ state: 'attached' });
    await choice(panel, 'Key').selectOption('secp256k1');
    await panel.getByText('Several hosts', { exact: true }).click();
    await choice(panel, 'participant2').selectOption('observation');
    await panel.getByText('Several keys', { exact: true }).click();
    await choice(panel, 'More signing keys').selectOption(hsm.publicKey.fingerprint);
    await button(panel, 'Review topology').click();
    await button(panel, 'Sign with stored keys').click();
    await panel.getByText('Signatures are missing').waitFor();

    const hash = fromHex((await panel.locator('.whole').textContent())!);
    const paste = async (signature: Uint8Array) => {
      await panel
        .getByRole('textbox', { name: 'Signature made elsewhere' })
        .fill(toBase64(signature));
      await button(panel, 'Add signature').click();
    };
    await paste(hsm.sign(hash.subarray(2)));
    await panel.getByText('The signature does not hold').waitFor();
    await paste(hsm.sign(hash));
    await button(panel, 'Ask only participant1').click();
    await panel.getByText('Waiting for participant2 to approve').waitFor();
    await button(panel, 'Back').click();
    await panel.getByRole('table', { name: 'Unfinished changes' }).getByText('Resume').click();
    await panel.getByText('Waiting for participant2 to approve').waitFor();
    await button(panel, 'Ask participant2').waitFor();

    await turnTo(panel, 'Parties');
    await panel.getByRole('table', { name: 'Proposals' }).getByText('Review').click();
    await press(panel, 'Approve on participant2');
    await editor().answer('Approve');
    await sees(panel, 'Hosts that must confirm');
    await turnTo(panel, 'Onboard');
    await sees(panel, 'treasury is onboarded');

    expect((await new KeyStore(home).get('treasury@devnet')).storage).toBe('secret');
    const files = readdirSync(join(home, 'keys')).map((name) =>
      readFileSync(join(home, 'keys', name)),
    );
    expect(files.join()).not.toContain('PRIVATE KEY');
  });

  test('onboards through a validator, and names the key in what it signs', async () => {
    const panel = await editor().panel('onboarding');
    await press(panel, 'Onboard another');
    await fill(panel, 'Party hint', 'wallet');
    await panel.getByText(/^Route:/).click();
    await choose(panel, 'Route', 'Validator');
    await press(panel, 'Review topology');
    await sees(panel, /need a signature by the key\s+wallet@devnet/);
    await expectSound(editor(), panel, 'validator');
    await press(panel, 'Sign and allocate');
    await sees(panel, 'wallet is onboarded');
    expect(validator?.paths).toEqual(['/generate', '/submit']);
  });

  test("swaps a party's key", async () => {
    const panel = await editor().panel('onboarding');
    await press(panel, 'Show topology');
    await panel.getByText('Change its keys').click();
    await press(panel, 'Swap for a new key');
    await sees(panel, 'The key change of wallet is ready');
    await panel.getByRole('tab', { name: 'Parties', selected: true }).waitFor();
    await press(panel, 'Sign and send');
    await press(panel, 'Show topology');
    await panel.locator('dt:text-is("Signing keys") + dd').getByText('wallet@devnet-2').waitFor();
  });

  test('exports a key, deletes it after naming its party, and imports it again', async () => {
    const panel = await editor().panel('onboarding');
    const file = join(editor().workspace, 'wallet.pem');
    const { fingerprint } = await new KeyStore(home).get('wallet@devnet');
    await turnTo(panel, 'Keys');
    await press(panel, 'Export wallet@devnet');
    await editor().pick('Private key, encrypted');
    await answer('Choose a passphrase', 'open sesame');
    await answer('again', 'open sesame');
    await editor().chooseFile(file);
    await sees(panel, `is exported to ${file}`);

    await press(panel, 'Delete wallet@devnet');
    await editor().page.getByText('It owns wallet.').waitFor();
    await editor().answer('Delete');
    await button(panel, 'Delete wallet@devnet').waitFor({ state: 'detached' });

    await press(panel, 'Import…');
    await editor().pick('From a file');
    await editor().chooseFile(file);
    await answer('Passphrase', 'open sesame');
    await answer('Name the key', MARKUP);
    await sees(panel, MARKUP);
    await expectSound(editor(), panel, 'keys');
    expect((await new KeyStore(home).get(MARKUP)).fingerprint).toBe(fingerprint);
  });

  test("unvets only once the network's name is typed", async () => {
    await editor().command('canton.uploadSample');
    await editor().command('canton.showDars');
    const panel = await editor().panel('dars');
    await press(panel, 'asset-transfer-assembled 1.0.0');
    await press(panel, 'Unvet');
    await editor().answer('Unvet');
    await answer('Unvet asset-transfer', 'testnet');
    await editor().page.getByText('Type devnet.').first().waitFor();
    expect(await button(panel, 'Vet').count()).toBe(0);
    await editor().type('devnet');
    await button(panel, 'Vet').waitFor();
  });
});
