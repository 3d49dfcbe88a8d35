// `npm run screenshots`: the README's pictures, taken in real VS Code on the embedded ledger.
import { cpSync } from 'node:fs';
import { installedFile } from '../src/core/base/installation';
import { Editor } from '../test/editor/editor';
import { MAIN_JOB, press, sees } from '../test/editor/main-job';
import { installCodeServer } from './code-server';

const IN_DOCS = [
  'onboarding',
  'compose',
  'transaction',
  'dars',
  'completion',
  'pruning',
  'debugger',
];
const [WIDTH, HEIGHT] = [1360, 860];

installCodeServer();
const editor = await Editor.open({
  prepare: ({ workspace }) => cpSync(installedFile('sample'), workspace, { recursive: true }),
  settings: {
    'debug.toolBarLocation': 'docked',
    'editor.minimap.enabled': false,
    'window.commandCenter': false,
    'window.title': 'Canton Workbench',
    'workbench.layoutControl.enabled': false,
  },
});

/** The screens that the docs do not show go to test-results/, for a look. */
async function capture(screen: string): Promise<void> {
  await editor.command('notifications.clearAll');
  await editor.page.mouse.move(WIDTH / 2, HEIGHT - 10);
  await editor.page.waitForTimeout(800);
  const inDocs = IN_DOCS.includes(screen);
  console.log(
    await editor.screenshot(inDocs ? installedFile(`media/screenshots/${screen}.png`) : screen),
  );
}

async function debugTheRejection(): Promise<void> {
  await editor.command('workbench.action.closeAllEditors');
  await editor.command('canton.showCompletions');
  const completions = await editor.panel('completions');
  await completions.getByRole('row').filter({ hasText: 'Insufficient funds' }).click();
  await press(completions, 'Debug');
  await sees(await editor.panel('debug-tree'), 'failed here');
  await editor.command('workbench.action.closePanel');
  await capture('debugger');
}

try {
  await editor.resize(WIDTH, HEIGHT);
  await editor.command('canton.startNetwork');
  await editor.command('canton.networks.focus');
  for (const step of Object.values(MAIN_JOB))
    await step({ editor, assetName: 'Gold', reached: capture });
  await debugTheRejection();
} finally {
  await editor.close();
}
