// `npm run screenshots`: the README's pictures, taken in real VS Code on the embedded ledger.
import { cpSync } from 'node:fs';
import { installedFile } from '../src/installation';
import { Editor } from '../test/editor/editor';
import { MAIN_JOB } from '../test/editor/main-job';
import { installCodeServer } from './code-server';

const IN_README = ['onboarding', 'compose', 'transaction', 'dars', 'completion', 'pruning'];
const [WIDTH, HEIGHT] = [1360, 860];

installCodeServer();
const editor = await Editor.open({
  prepare: ({ workspace }) => cpSync(installedFile('sample'), workspace, { recursive: true }),
  settings: {
    'window.commandCenter': false,
    'window.title': 'Canton Workbench',
    'workbench.layoutControl.enabled': false,
  },
});

/** The screens that the README does not show go to test-results/, for a look. */
async function capture(screen: string): Promise<void> {
  await editor.command('notifications.clearAll');
  await editor.page.mouse.move(WIDTH / 2, HEIGHT - 10);
  await editor.page.waitForTimeout(800);
  const inReadme = IN_README.includes(screen);
  console.log(
    await editor.screenshot(inReadme ? installedFile(`media/screenshots/${screen}.png`) : screen),
  );
}

try {
  await editor.resize(WIDTH, HEIGHT);
  await editor.command('canton.startNetwork');
  await editor.command('canton.networks.focus');
  for (const step of Object.values(MAIN_JOB))
    await step({ editor, assetName: 'Gold', reached: capture });
} finally {
  await editor.close();
}
