import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { installedFile } from '../../src/core/base/installation';
import { fileUri } from './editor';
import { inEditor } from './in-editor';
import { press, sees } from './main-job';

const prepare = ({ workspace }) => cpSync(installedFile('sample'), workspace, { recursive: true });
const settings = { 'testing.automaticallyOpenPeekView': 'never' };

inEditor('Daml Script', { prepare, settings }, (editor) => {
  const inGutter = (icon: string) =>
    editor().page.locator(`.testing-run-glyph.codicon-testing-${icon}`);
  const count = (icon: string) => expect.poll(() => inGutter(icon).count(), { timeout: 120_000 });
  const file = () => join(editor().workspace, 'daml/AssetTest.daml');

  test('tests run from the gutter with coverage, and a failure shows on its line', async () => {
    await editor().command('vscode.open', fileUri(file()));
    await count('run-icon').toBe(3);
    await editor().command('testing.coverageAll');
    await count('passed-icon').toBe(2);
    await count('failed-icon').toBe(1);
    await editor().page.locator('.monaco-editor').getByText('Insufficient funds').first().waitFor();
    await editor().page.locator('.coverage-deco-hit').first().waitFor();
    await editor().screenshot('scripts-tests');
    await editor().command('testing.coverage.close');
  });

  test('the result view shows who sees what, and leads to the debugger', async () => {
    await editor().command('workbench.action.closePanel');
    const shown = editor().command('canton.showScriptResult');
    await editor().page.locator('.quick-input-title', { hasText: 'Daml Script' }).waitFor();
    await editor().pick('AssetTest:paysBack');
    await shown;
    const panel = await editor().panel('script-result');
    await sees(panel, /Transaction 3/);
    expect(await panel.getByRole('table').innerText()).toMatch(/Bob\S*\s+observer/);
    expect(await editor().accessibilityViolations(panel)).toEqual([]);
    await editor().screenshot('scripts-result');
    await editor().theme('light');
    await panel.getByRole('table').scrollIntoViewIfNeeded();
    await editor().screenshot('scripts-result-light');

    await press(panel, 'Debug');
    await editor().page.locator('[aria-label^="Stack Frame paysBack, line 33,"]').waitFor();
    await sees(await editor().panel('debug-tree'), /Transaction 3/);
    await editor()
      .page.getByRole('tab', { name: /^Transaction Tree/, selected: true })
      .waitFor();
    await editor().screenshot('scripts-debugger');
    await editor().command('workbench.action.debug.stop');
  });
});
