import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually, type Editor } from './editor';
import { inEditor } from './in-editor';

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

    test('it stops from the status bar', async () => {
      await editor().page.locator('.statusbar-item', { hasText: 'Canton: dev' }).click();
      await editor().pick('Stop');
      await statusBar(editor(), 'Canton: dev (simulator, stopped)');
      await expect
        .poll(() => row(editor(), 'dev').innerText(), { timeout: 60_000 })
        .toContain('stopped');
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
