// `npm run screenshots`: the README's pictures, taken in real VS Code on the embedded ledger.
// With `--review`, every screen in every theme, wide and narrow, goes to test-results/ instead.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import type { Frame } from 'playwright-core';
import { installedFile } from '../src/installation';
import { Editor, type Theme } from '../test/editor/editor';
import { MAIN_JOB } from '../test/editor/main-job';
import { installCodeServer } from './code-server';

const IN_README = ['onboarding', 'compose', 'transaction', 'dars', 'completions', 'pruning'];
const [WIDE, NARROW, HEIGHT] = [1360, 480, 860];
const reviewing = process.argv.includes('--review');

async function settle(editor: Editor): Promise<void> {
  await editor.command('notifications.clearAll');
  await editor.page.mouse.move(0, HEIGHT / 2);
  await editor.page.waitForTimeout(800);
}

async function review(editor: Editor, screen: string, panel: Frame): Promise<void> {
  const looks: [Theme, number][] = [
    ['light', WIDE],
    ['contrast', NARROW],
    ['dark', WIDE],
  ];
  for (const [theme, width] of looks) {
    await editor.theme(theme);
    await editor.resize(width, HEIGHT);
    await settle(editor);
    await editor.screenshot(`review/${screen}-${theme}`);
    for (const line of await editor.accessibilityViolations(panel))
      console.log(screen, theme, line);
  }
}

installCodeServer();
const editor = await Editor.open({
  prepare: ({ workspace }) => cpSync(installedFile('sample'), workspace, { recursive: true }),
  settings: {
    'window.commandCenter': false,
    'workbench.layoutControl.enabled': false,
    'window.title': 'Canton Workbench',
  },
});
try {
  await editor.resize(WIDE, HEIGHT);
  await editor.command('canton.startNetwork');
  await editor.command(reviewing ? 'workbench.action.closeSidebar' : 'canton.networks.focus');
  const reached = async (screen: string, panel: Frame): Promise<void> => {
    if (reviewing) return review(editor, screen, panel);
    if (!IN_README.includes(screen)) return;
    await settle(editor);
    console.log(
      await editor.screenshot(join(installedFile('media', 'screenshots'), `${screen}.png`)),
    );
  };
  for (const step of Object.values(MAIN_JOB)) await step({ editor, assetName: 'Gold', reached });
} finally {
  await editor.close();
}
