import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { NetworkManager } from '../../src/networks/manager/manager';
import { expectSound } from './checks';
import { eventually, type Editor } from './editor';
import { inEditor } from './in-editor';
import { press, sees } from './main-job';

const declare =
  (project: object) =>
  ({ workspace }: { workspace: string }) =>
    writeFileSync(join(workspace, 'canton-workbench.json'), JSON.stringify(project));

const statusBar = (editor: Editor, text: string) =>
  editor.page.locator('.statusbar-item', { hasText: text }).waitFor();
const row = (editor: Editor, text: string) =>
  editor.page.locator('.part.sidebar .monaco-list-row', { hasText: text }).first();

inEditor(
  'networks',
  { prepare: declare({ networks: { dev: {} }, parties: ['Alice'] }) },
  (editor) => {
    test("the project's network starts, is called a simulator, and is found again after a reload", async () => {
      await editor().page.locator('.statusbar-item', { hasText: 'Start Canton' }).click();
      await statusBar(editor(), 'Canton: dev (simulator)');
      await editor().reload();
      await editor().command('canton.networks.focus');
      await row(editor(), 'simulator · running').waitFor();
      await row(editor(), 'Parties').click();
      await row(editor(), 'Alice').hover();
      await row(editor(), 'Alice').getByRole('button', { name: 'Copy' }).click();
      expect(await eventually('the copy', () => editor().clipboard())).toMatch(
        /^Alice::1220[0-9a-f]{64}$/,
      );
    });

    test('a snapshot is saved under a name of its own, and restored', async () => {
      const saved = editor().command('canton.saveSnapshot');
      await editor().type('before');
      await saved;
      const again = editor().command('canton.saveSnapshot');
      await editor().type('before');
      await editor().page.getByText('A snapshot has that name already.').first().waitFor();
      await editor().page.keyboard.press('Escape');
      await again;
      void editor().command('canton.restoreSnapshot');
      await editor().pick('before');
      await editor().answer('Restore');
      await statusBar(editor(), 'Restored the snapshot "before"');
    });

    test("the doctor's findings are shown, and copied as text", async () => {
      await editor().command('canton.doctor', { network: 'dev' });
      const panel = await editor().panel('doctor');
      await sees(panel, 'GiB free');
      await expectSound(editor(), panel, 'the doctor');
      await press(panel, 'Copy as text');
      await expect
        .poll(() => editor().clipboard(), { timeout: 60_000 })
        .toMatch(/ Disk .*GiB free/);
    });

    test('it stops from the status bar, and an open panel says so', async () => {
      await editor().command('canton.showContracts');
      const panel = await editor().panel('contracts');
      await sees(panel, 'No active contracts');
      await editor().page.locator('.statusbar-item', { hasText: 'Canton: dev' }).click();
      await editor().pick('Stop');
      await statusBar(editor(), 'Canton: dev (simulator, stopped)');
      await expect
        .poll(() => row(editor(), 'dev').innerText(), { timeout: 60_000 })
        .toContain('stopped');
      await sees(panel, 'The network dev is stopped');
    });

    test('New Network can go back a question', async () => {
      const asks = (question: string) => editor().page.getByPlaceholder(question).waitFor();
      const created = editor().command('canton.newNetwork');
      for (const [question, answer] of [
        ['What should run?', 'Embedded simulator'],
        ['How many nodes?', 'Three participants'],
        ['Where is the data kept?', undefined],
        ['How many nodes?', 'Two participants'],
        ['Where is the data kept?', 'Files'],
        ['Should it ask for tokens?', 'No auth'],
      ] as const) {
        await asks(question);
        if (answer) await editor().pick(answer);
        else await editor().page.locator('.codicon-quick-input-back').click();
      }
      await editor().page.getByText("The network's name.").first().waitFor();
      await editor().type('second');
      await created;
      const { spec } = await new NetworkManager({ home: editor().home }).get('second');
      expect(spec).toMatchObject({ kind: 'embedded', participants: 2, synchronizers: 1 });
      await statusBar(editor(), 'Canton: second (simulator)');
    });
  },
);

const untrusted = {
  untrusted: true,
  prepare: declare({ networks: { theirs: { kind: 'local', cantonHome: '.' } } }),
};

inEditor('an untrusted workspace', untrusted, (editor) => {
  test('its project file is not used', async () => {
    await editor().command('canton.startNetwork');
    await editor().page.getByText('is not used until you trust this workspace').first().waitFor();
    await statusBar(editor(), 'Canton: default (simulator)');
    expect(existsSync(join(editor().home, 'networks/theirs'))).toBe(false);
  });
});
