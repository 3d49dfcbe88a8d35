// Contracts, the timeline, reassignment and repair, click by click on the embedded ledger.
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import type { Network } from '../../src/core/client';
import { NetworkManager } from '../../src/networks/manager/manager';
import { setUpNotes, type Notes } from '../workflows/contracts/support';
import { eventually } from '../support/eventually';
import { expectSound, MARKUP } from './checks';
import { inEditor } from './in-editor';
import { choose, fill, press, sees, turnTo } from './main-job';

let network: Network;
let notes: Notes;

async function prepare({ home }: { home: string }) {
  const manager = new NetworkManager({ home });
  await manager.up('default', { kind: 'embedded', participants: 2, synchronizers: 2 });
  network = await manager.open();
  notes = await setUpNotes(network);
}

inEditor('operating the ledger', { prepare }, (editor) => {
  afterAll(() => network?.close());

  test('contracts are seen through time, by a party, and copied', async () => {
    const first = await notes.note('Groceries', notes.bob, 'milk');
    const second = await notes.edit(first.id, MARKUP);
    await notes.tags('private');
    const panel = await editor().show('canton.showContracts', 'contracts');
    await sees(panel, /\b2 contracts at offset/);
    await panel.getByText('marquee').click();
    await press(panel, 'Show which contracts have held it');
    await sees(panel, 'This one');
    await expectSound(editor(), panel, 'a contract');
    await press(panel, 'Copy as disclosed contract');
    await eventually(async () =>
      expect(JSON.parse(await editor().clipboard()).contractId).toBe(second.id),
    );

    await fill(panel, 'At offset', `${first.offset}`);
    await panel.getByRole('textbox', { name: 'At offset' }).press('Enter');
    await sees(panel, 'body: milk');
    await press(panel, 'Latest');
    await choose(panel, 'View as', 'bob');
    await sees(panel, /\b1 contract at offset/);
    await turnTo(panel, 'Changes');
    await sees(panel, '1 added, 0 removed, 0 moved · 1 contract came and went');
    await expectSound(editor(), panel, 'changes');
  });

  test('a held race is decided by hand, and the loser points at the winner', async () => {
    const { id } = await notes.note('Contested', notes.bob);
    const panel = await editor().show('canton.showTimeline', 'timeline');
    await press(panel, 'Hold synchronizer1');
    await sees(panel, 'synchronizer1 is held');
    const first = notes.edit(id, 'one').catch(() => 'lost');
    await sees(panel, '1 submission waiting');
    const second = notes.edit(id, 'two');
    await sees(panel, 'races with');
    for (const text of ['text: one', 'text: two']) await sees(panel, text);
    await editor().screenshot('held');
    await expectSound(editor(), panel, 'held');
    await panel
      .getByRole('button', { name: /Release/ })
      .last()
      .click();
    const { updateId } = await second;
    await press(panel, 'Resume');
    expect(await first).toBe('lost');
    await press(panel, 'Lost to Note.Edit');
    await sees(panel, updateId.slice(0, 8));
    await expectSound(editor(), panel, 'the winner');
  });

  test('a narrow timeline gives its room to what happened, and keeps its entry over a reload', async () => {
    await editor().command('workbench.action.closeSidebar');
    await editor().resize(450);
    await editor().reload();
    const panel = await editor().panel('timeline');
    await sees(panel, 'Who saw what');
    const what = await panel.getByRole('columnheader', { name: 'What happened' }).boundingBox();
    expect(what!.width).toBeGreaterThan(200);
    await expectSound(editor(), panel, 'narrow');
    await editor().resize(1280);
  });

  test('a contract is unassigned, then completed', async () => {
    const panel = await editor().show('canton.showReassignments', 'reassignments');
    await panel.locator('vscode-checkbox').first().click();
    await press(panel, 'Unassign only');
    await sees(panel, 'Reassignment id');
    await expectSound(editor(), panel, 'in flight');
    await press(panel, 'Complete');
    await sees(panel, 'Moved 1 contract from synchronizer1 to synchronizer2.');
  });

  test('a purge shows its effect, asks, and can be undone', async () => {
    const panel = await editor().show('canton.showRepair', 'repair');
    await choose(panel, 'Operation', 'Purge');
    await panel.locator('vscode-checkbox').first().click();
    await press(panel, 'Show the effect');
    await sees(panel, 'An export of 1 contract is saved first.');
    await expectSound(editor(), panel, 'the effect');
    await press(panel, 'Purge…');
    await editor().answer('Purge');
    await sees(panel, 'It has reconnected to synchronizer1 and synchronizer2.');
    await press(panel, 'Import…');
    await sees(panel, /\bImport 1 contract/);
    await press(panel, 'Import…');
    await editor().answer('Import');
    await sees(panel, /Imported 1 contract/);
  });

  test('an export is written where the user says, and is chosen for an import', async () => {
    const panel = await editor().show('canton.showRepair', 'repair');
    const file = join(editor().workspace, 'participant1.acs.gz');
    const dialog = editor().page.locator('.quick-input-widget');
    await choose(panel, 'Operation', 'Export');
    await press(panel, 'Show the effect');
    await press(panel, 'Export…');
    await eventually(async () =>
      expect(await dialog.locator('input[type=text]').inputValue()).toBe(file),
    );
    await dialog.getByRole('button', { name: 'OK' }).click();
    await sees(panel, `contracts to ${file}`);
    await choose(panel, 'Operation', 'Import');
    await press(panel, 'Choose a file…');
    await dialog.getByText('participant1.acs.gz').click();
    await press(panel, 'Show the effect');
    await sees(panel, 'every contract in it is active on participant1');
  });
});
