import { test } from 'vitest';
import { darFile, withDars } from '../support/outside';
import { inEditor } from './in-editor';

withDars('Canton Coin', () =>
  inEditor('in the editor', { env: { CANTON_SPLICE_DARS: darFile('.') } }, (editor) => {
    test('New Network starts Splice, whose wallets can be tapped', async () => {
      const { page } = editor();
      const created = editor().command('canton.newNetwork');
      await page.getByPlaceholder('What should run?').waitFor();
      await editor().screenshot('splice-new-network');
      await editor().pick('Canton Coin, embedded');
      await page.getByText("The network's name.").first().waitFor();
      await editor().type('coin');
      await created;
      await editor().command('canton.networks.focus');
      await page.locator('.part.sidebar .monaco-list-row', { hasText: 'Scan API' }).waitFor();
      const tapped = editor().command('canton.tapCoin');
      await page.getByPlaceholder('Whose wallet?').waitFor();
      await editor().pick('app-provider');
      await page.getByText("How many dollars' worth").first().waitFor();
      await editor().type('1');
      await tapped;
      await page.getByText('app-provider now has 200 CC.').first().waitFor();
      await editor().screenshot('splice-network');
    });
  }),
);
