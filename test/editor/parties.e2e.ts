import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Frame } from 'playwright-core';
import { afterAll, expect, test } from 'vitest';
import { fromHex, toBase64 } from '../../src/core/bytes';
import { PrivateKey } from '../../src/core/crypto';
import { KeyStore } from '../../src/core/keys/key-store';
import { attachNetwork } from '../support/attach';
import { startEmbeddedLedger } from '../support/embedded-ledger';
import { inEditor } from './in-editor';

let ledger: Awaited<ReturnType<typeof startEmbeddedLedger>> | undefined;
let home: string;

async function prepare(folders: { home: string }) {
  home = folders.home;
  ledger = await startEmbeddedLedger({ participants: 2, synchronizers: 1 });
  await attachNetwork(home, { ...ledger.endpoints, shared: true }, 'devnet');
}

const button = (panel: Frame, name: string) => panel.getByRole('button', { name, exact: true });
const choice = (panel: Frame, name: string) => panel.getByRole('combobox', { name, exact: true });

inEditor('the parties panel on a shared network', { prepare }, (editor) => {
  afterAll(() => ledger?.stop());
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
    await button(panel, 'Resume').click();
    await panel.getByText('treasury is onboarded').waitFor();

    expect((await new KeyStore(home).get('treasury@devnet')).storage).toBe('secret');
    const files = readdirSync(join(home, 'keys')).map((name) =>
      readFileSync(join(home, 'keys', name)),
    );
    expect(files.join()).not.toContain('PRIVATE KEY');
  });
});
