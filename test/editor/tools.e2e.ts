// Users and tokens, message signatures, oracle reports and pruning, on a ledger that asks for tokens.
import { expect, test } from 'vitest';
import { Issuer } from '../../src/networks/auth/issuer';
import { NetworkManager } from '../../src/networks/manager/manager';
import { expectSound, MARKUP } from './checks';
import { inEditor } from './in-editor';
import { choose, fill, press, sees, turnTo } from './main-job';

const prepare = ({ home }: { home: string }) =>
  new NetworkManager({ home }).up('default', { kind: 'embedded', auth: { algorithm: 'HS256' } });

inEditor('the tools', { prepare }, (editor) => {
  test("a new user's token is accepted, and one for another audience is explained", async () => {
    const panel = await editor().show('canton.showUsers', 'users');
    await fill(panel, 'User id', 'app');
    await press(panel, 'Create');
    await sees(panel, 'Created the user app.');
    await press(panel, 'Copy a token for app');
    await sees(panel, 'on the clipboard');
    await expectSound(editor(), panel, 'users');

    await turnTo(panel, 'Why was a token refused?');
    await press(panel, 'Paste the token…');
    await editor().type(await editor().clipboard());
    await sees(panel, 'participant1 accepts the token.');

    const network = await new NetworkManager({ home: editor().home }).get('default');
    const foreign = await (await Issuer.require(network)).mint({ user: 'app', audience: MARKUP });
    await press(panel, 'Paste the token…');
    await editor().type(foreign);
    await sees(panel, `participant1 refuses the token. Its aud is "${MARKUP}"`);
    await expectSound(editor(), panel, 'a refusal');
  });

  test('a signed message verifies, and the answer to a challenge passes once', async () => {
    const parties = await editor().show('canton.onboardParty', 'onboarding');
    await fill(parties, 'Party hint', 'alice');
    await press(parties, 'Review topology');
    await press(parties, 'Sign and allocate');
    await sees(parties, 'Compose a command');

    const panel = await editor().show('canton.signMessage', 'signatures');
    await choose(panel, 'Party', 'alice');
    await fill(panel, 'Message', MARKUP);
    await press(panel, 'Sign');
    await press(panel, 'Verify it');
    await sees(panel, /^Verified$/);
    await expectSound(editor(), panel, 'verified');

    await turnTo(panel, 'Sign');
    await fill(panel, 'Message', 'I owe Bob five coins by Tuesday.');
    await press(panel, 'Sign');
    await editor().page.locator('.monaco-dialog-box').getByRole('button', { name: 'Sign' }).click();
    await press(panel, 'Verify it');
    await sees(panel, /^Verified$/);

    await turnTo(panel, 'Challenge');
    await press(panel, 'New challenge');
    await press(panel, 'Sign it here');
    await press(panel, 'Check');
    await sees(panel, /^Verified$/);
    await press(panel, 'Check');
    await sees(panel, 'No such challenge is open here');
    await expectSound(editor(), panel, 'not verified');
  });

  test("a local oracle's report holds for its oracles, and for no others", async () => {
    const panel = await editor().show('canton.showOracleReports', 'oracle');
    await turnTo(panel, 'Local oracle');
    await fill(panel, 'Price', '12.5');
    await press(panel, 'Sign report');
    await press(panel, 'Check it');
    await sees(panel, 'The signatures hold');
    await choose(panel, 'Check its signatures against', 'Addresses');
    await fill(panel, 'Oracles', ['1', '2', '3', '4'].map((digit) => digit.repeat(40)).join('\n'));
    await press(panel, 'Check');
    await sees(panel, 'The signatures do not hold');
    await expectSound(editor(), panel, 'a bad verdict');
  });

  test('the sequencer says how far it is pruned only once it has been', async () => {
    const panel = await editor().show('canton.showPruning', 'pruning');
    await turnTo(panel, 'Sequencer');
    await sees(panel, 'nothing yet');
    await press(panel, 'Prune…');
    await editor().answer('Prune');
    await sees(panel, /Removed \d+ event/);
    await expect.poll(() => panel.getByText('nothing yet').count(), { timeout: 60_000 }).toBe(0);
    await expectSound(editor(), panel, 'the sequencer');
  });
});
