import { expect, test } from 'vitest';
import { NetworkManager } from '../../src/networks/manager/manager';
import { onboardParty } from '../../src/workflows/parties';
import { KeyStore } from '../../src/workflows/keys';
import { darFile, withDars } from '../support/outside';
import { expectSound, MARKUP } from './checks';
import { inEditor } from './in-editor';

withDars('with Canton Coin', () =>
  inEditor('the wallet', { env: { CANTON_SPLICE_DARS: darFile('') } }, (editor) => {
    const wallet = () => editor().show('canton.showWallet', 'wallet');
    const press = (panel, name: string) => panel.getByRole('button', { name, exact: true }).click();
    async function choose(panel, label: string, hint: string) {
      const list = panel.getByRole('combobox', { name: label, exact: true });
      await list.selectOption(
        await list.locator('option', { hasText: hint }).getAttribute('value'),
      );
    }
    async function pay(panel, to: string, amount: string, button: string) {
      await panel.getByRole('tab', { name: 'Pay' }).click();
      await choose(panel, 'To', to);
      await panel.getByRole('textbox', { name: 'Amount' }).fill(amount);
      await panel.getByRole('textbox', { name: 'Reason' }).fill(MARKUP);
      await press(panel, button);
    }

    test('starts, taps and pays', async () => {
      await editor().command('canton.startCoinNetwork');
      const panel = await wallet();
      await panel.getByRole('tab', { name: 'Tap' }).click();
      await press(panel, 'Tap');
      await panel.getByText('Tapped.').waitFor();
      await pay(panel, 'app_provider', '30.5', 'Pay');
      await panel.getByRole('table', { name: 'Pending offers' }).getByText(MARKUP).waitFor();
      expect(await panel.getByRole('table', { name: 'Holdings' }).innerText()).toMatch(
        /69\.5\s+30\.5/,
      );
      await editor().screenshot('wallet-dark');
      await expectSound(editor(), panel, 'wallet');
    });

    test("an external party's step opens in the review, in words", async () => {
      const { home } = editor();
      const network = await new NetworkManager({ home }).open();
      await onboardParty({ network, keys: new KeyStore(home) }, { hint: 'alice' }).finally(() =>
        network.close(),
      );
      const panel = await wallet();
      await pay(panel, 'alice', '2', 'Pay');
      await panel.getByText(/offers 2\.0 Amulet to alice\./).waitFor();
      await choose(panel, 'Party', 'alice');
      await panel.getByRole('button', { name: 'Accept' }).waitFor();
      await editor().theme('light');
      await editor().screenshot('wallet-light');
      await press(panel, 'Accept');
      const review = await editor().panel('transaction');
      await review.getByText(/accepts an offer: app_user.* pays 2\.0 Amulet .* to alice/).waitFor();
      await editor().screenshot('wallet-review');
    });

    test('the payment opens in the debugger', async () => {
      await editor().command('canton.walkthrough.debugPayment');
      await editor().page.locator('[aria-label^="Stack Frame"]').first().waitFor();
      await editor().screenshot('wallet-debug');
    });
  }),
);
