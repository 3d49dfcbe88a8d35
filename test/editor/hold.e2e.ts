// A hold that has outlived a restart, as the form, the side bar and Cancel show it.
import { afterAll, expect, test } from 'vitest';
import type { Network } from '../../src/core/client';
import { holdSynchronizer, resumeSynchronizer } from '../../src/workflows/simulator';
import { NetworkManager } from '../../src/networks/manager/manager';
import { up } from '../../src/networks/up';
import { setUpNotes, type Notes } from '../workflows/contracts/support';
import { testPort } from '../support/private-canton';
import { expectSound } from './checks';
import { inEditor } from './in-editor';
import { press, sees } from './main-job';

let network: Network;
let notes: Notes;

async function prepare({ home }: { home: string }) {
  const manager = new NetworkManager({ home });
  await manager.up('default', { kind: 'embedded', participants: 2, port: testPort() });
  network = await manager.open();
  notes = await setUpNotes(network);
  await holdSynchronizer(network);
  await manager.down('default');
  expect((await up(manager, { name: 'default' })).warnings.join()).toContain('is held');
}

inEditor('a hold', { prepare }, (editor) => {
  afterAll(() => network?.close());

  test('is shown, and Cancel says that the submission still waits', async () => {
    const { page } = editor();
    const argument = { owner: notes.alice, reader: notes.bob, title: 'Plan', body: '' };
    await editor().command('canton.composeCommand', {
      template: 'Notes:Note',
      actAs: [notes.alice],
      argument,
    });
    const panel = await editor().panel('transaction');
    await sees(panel, 'synchronizer1 is held');
    await page.getByText('(simulator, held)').waitFor();
    await press(panel, 'Submit');
    await sees(panel, 'Waiting as ticket 1');
    await expectSound(editor(), panel, 'waiting under a hold');
    await panel.getByText('Cancel', { exact: true }).click();
    await page.getByText('is still queued as ticket 1').first().waitFor();

    await resumeSynchronizer(network);
    await panel.getByText('is held').waitFor({ state: 'detached' });
    await press(panel, 'Submit');
    await sees(panel, 'Seen by at least');
    await expectSound(editor(), panel, 'a committed tree');
  });
});
