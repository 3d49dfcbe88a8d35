// Open panels while the ledger changes under them, is restored or reset, or gives way to another.
import { afterAll, expect, test } from 'vitest';
import { UserManagementService } from '#proto/ledger-admin';
import { SimulatorService } from '#proto/workbench';
import type { Network } from '../../src/core/client';
import { unvetPackage } from '../../src/workflows/packages';
import { sampleDar } from '../../src/workflows/packages/sample';
import { allocateLocalParty } from '../../src/workflows/parties';
import { readDar } from '../../src/daml/dar/read-dar';
import { NetworkManager } from '../../src/networks/manager/manager';
import { restoreSnapshot, saveSnapshot } from '../../src/networks/manager/snapshots';
import { setUpNotes, type Notes } from '../workflows/contracts/support';
import { eventually } from './editor';
import { inEditor } from './in-editor';
import { button, choose, fill, press, sees } from './main-job';

let manager: NetworkManager;
let network: Network;
let notes: Notes;

async function prepare({ home }: { home: string }) {
  manager = new NetworkManager({ home });
  await manager.up('default', { kind: 'embedded', participants: 2 });
  await manager.up('other', { kind: 'embedded' });
  network = await manager.open('default');
  notes = await setUpNotes(network);
}

const gone = (panel, text) => panel.getByText(text).first().waitFor({ state: 'detached' });
const valueOf = (panel, role, name) => panel.getByRole(role, { name, exact: true }).inputValue();

inEditor('a ledger that changes under open panels', { prepare }, (editor) => {
  afterAll(() => network?.close());
  const statusBar = (text) => editor().page.locator('.statusbar-item', { hasText: text }).waitFor();
  const row = (text) =>
    editor().page.locator('.part.sidebar .monaco-list-row', { hasText: text }).first();

  test("another client's party and contract reach the form", async () => {
    const input = { template: 'Notes:Note', choice: 'Edit', actAs: [notes.alice] };
    await editor().command('canton.composeCommand', input);
    const panel = await editor().panel('transaction');
    await fill(panel, 'text', 'typed by hand');
    await allocateLocalParty(notes.one, 'latecomer');
    await notes.note('Fresh');
    await choose(panel, 'Contract', 'Fresh');
    await choose(panel, 'Act as', 'latecomer');
    expect(await valueOf(panel, 'textbox', 'text')).toBe('typed by hand');
  });

  test("a DAR's card takes back its word when the package is unvetted elsewhere", async () => {
    const panel = await editor().show('canton.showDars', 'dars');
    await press(panel, 'Use the sample');
    await press(panel, 'Upload');
    await sees(panel, 'Uploaded and vetted');
    await unvetPackage(network.participants, readDar(sampleDar().bytes).main);
    await gone(panel, 'Uploaded and vetted');
  });

  test('a double click revokes one right', async () => {
    const users = notes.one.ledger.service(UserManagementService);
    const parties = await Promise.all(
      ['p', 'q', 'r'].map((hint) => allocateLocalParty(notes.one, hint)),
    );
    const rights = parties.map((party) => ({
      kind: { case: 'canActAs' as const, value: { party } },
    }));
    const panel = await editor().show('canton.showUsers', 'users');
    await users.createUser({ user: { id: 'app' }, rights });
    const crosses = panel.getByRole('button', { name: /^Revoke from app/ });
    await crosses.first().click();
    await expect.poll(() => crosses.count()).toBe(2);
    // Its second half, which now lands on the next right.
    await crosses.first().hover();
    await editor().page.mouse.down({ clickCount: 2 });
    await editor().page.mouse.up({ clickCount: 2 });
    await fill(panel, 'User id', 'after');
    await press(panel, 'Create');
    await sees(panel, 'Created the user after.');
    expect((await users.listUserRights({ userId: 'app' })).rights).toHaveLength(2);
  });

  test('a restore from the command line takes away what it undid, and keeps the search', async () => {
    await saveSnapshot(manager, 'default', 'before');
    await notes.note('Undone');
    const panel = await editor().show('canton.showContracts', 'contracts');
    await fill(panel, 'Text', 'owner: alice');
    await panel.getByText('title: Undone').click();
    await button(panel, 'Copy as disclosed contract').last().waitFor();
    await restoreSnapshot(manager, 'default', 'before');
    // The same offset again, with another contract at it.
    await notes.note('Instead');
    await sees(panel, 'title: Instead');
    await gone(panel, 'Undone');
    expect(await valueOf(panel, 'textbox', 'Text')).toBe('owner: alice');
  });

  test("an app's own revert starts the timeline afresh", async () => {
    const simulator = notes.one.admin.service(SimulatorService);
    await simulator.saveSnapshot({ name: 'clean' });
    await notes.tags('passing');
    const panel = await editor().show('canton.showTimeline', 'timeline');
    await sees(panel, /create Tag/i);
    await simulator.revert({ name: 'clean' });
    await notes.edit((await notes.note('Lasting')).id);
    await sees(panel, 'Note.Edit');
    await gone(panel, /create Tag/i);
    expect(await panel.getByRole('alert').count()).toBe(0);
  });

  test('a reset closes the transaction that Completions had open', async () => {
    const { updateId } = await notes.note('Deleted');
    await editor().command('canton.showCompletions', { updateId, party: notes.alice });
    const panel = await editor().panel('completions');
    await sees(panel, 'Deleted');
    void editor().command('canton.resetNetwork');
    await editor().answer('Reset');
    await sees(panel, 'No completions yet');
    expect(await panel.locator('completion-detail').count()).toBe(0);
  });

  test("a second network gets none of the first's parties, and what was typed stays", async () => {
    const completions = await editor().panel('completions');
    expect(await valueOf(completions, 'combobox', 'Acting party')).toBe(notes.alice);
    await fill(completions, 'Filter', 'mine');
    await editor().command('canton.selectNetwork', { network: 'other' });
    await completions.locator('.network', { hasText: 'other' }).waitFor();
    expect(await valueOf(completions, 'combobox', 'Acting party')).toBe('');
    expect(await valueOf(completions, 'textbox', 'Filter')).toBe('mine');
  });

  test('the tree follows a network that is not in use', async () => {
    await editor().command('canton.networks.focus');
    const expand = async (text) => {
      if ((await row(text).getAttribute('aria-expanded')) === 'false') await row(text).click();
    };
    // The rows of `default` come first, and only its participants show an address.
    await expand('default');
    await expand(/participant1\s*127/);
    await expect.poll(() => row(/participant2|Ledger API/).innerText()).toContain('Ledger API');
    await expand('Parties');
    await row('alice').waitFor();
    await allocateLocalParty(notes.one, 'aaron');
    await row('aaron').waitFor();
  });

  test('a stop does not turn to the network that still runs', async () => {
    await editor().command('canton.stopNetwork');
    await statusBar('Canton: other (simulator, stopped)');
    await sees(await editor().panel('completions'), 'The network other is stopped');
    await editor().reload();
    await statusBar('Canton: other (simulator, stopped)');
    await editor().command('canton.startNetwork');
    await statusBar('Canton: other (simulator)');
  });

  test("a row's menu that outlives its row acts on no other network", async () => {
    await sees(await editor().panel('completions'), 'Live');
    await editor().command('canton.networks.focus');
    const reset = editor().page.getByRole('menuitem', { name: /^Reset/ });
    // Just after a start, pages and rows are drawn anew, and that closes a menu.
    await eventually('a menu that stays open', async () => {
      await editor().page.keyboard.press('Escape');
      await row('default').click({ button: 'right' });
      await editor().page.waitForTimeout(2000);
      return reset.isVisible();
    });
    await manager.down('default');
    await expect.poll(() => row('default').innerText()).toContain('stopped');
    await reset.click();
    await editor().page.getByText('That row changed while its menu was open').first().waitFor();
    expect(await editor().page.locator('.monaco-dialog-box').count()).toBe(0);
  });
});
