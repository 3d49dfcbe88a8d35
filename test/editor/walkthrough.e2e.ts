import { expect, test } from 'vitest';
import manifest from '../../package.json';
import type { Editor } from './editor';
import { inEditor } from './in-editor';
import { choose, fill, press, sees } from './main-job';

const [{ steps }] = manifest.contributes.walkthroughs;

/** What is left to do by hand once a step's button is pressed. */
const BY_HAND: Record<string, (editor: Editor) => Promise<unknown>> = {
  async onboard(editor) {
    const panel = await editor.panel('onboarding');
    await fill(panel, 'Party hint', 'local');
    await choose(panel, 'Kind', /local/i);
    await press(panel, 'Allocate');
    await sees(panel, 'local is allocated');
    await choose(panel, 'Kind', /external/i);
    await fill(panel, 'Party hint', 'alice');
    const step = editor.page.locator('.getting-started-step', { hasText: 'Onboard a party' });
    expect(await step.locator('.codicon.complete').count()).toBe(0);
    await press(panel, 'Review topology');
    await press(panel, 'Sign and allocate');
    await sees(panel, 'Compose a command');
  },
  async prepare(editor) {
    const panel = await editor.panel('transaction');
    await press(panel, 'Prepare');
    await sees(panel, 'The hash matches');
  },
  inspect: async (editor) => sees(await editor.panel('transaction'), 'yields this very tree'),
  async sign(editor) {
    const panel = await editor.panel('transaction');
    await press(panel, 'Sign');
    await press(panel, 'Execute');
    await sees(panel, 'Committed');
    await editor.command('canton.walkthrough.showTransaction');
    await sees(panel, 'Committed');
  },
  completion: async (editor) => sees(await editor.panel('completions'), 'quantity: 60.0'),
  async privacy(editor) {
    const panel = await editor.panel('completions');
    await choose(panel, 'View as', 'Bob');
    await sees(panel, /What Bob \(\w+\) sees/);
  },
  async debug(editor) {
    await editor.page.locator('[aria-label^="Stack Frame Asset.Transfer, line 27,"]').waitFor();
    await sees(await editor.panel('debug-tree'), 'Insufficient funds');
    await editor.screenshot('walkthrough-debugger');
    await editor.command('workbench.action.debug.stop');
  },
  async test(editor) {
    await editor.page.locator('[aria-label^="Stack Frame paysBack, line 33,"]').waitFor();
    await sees(await editor.panel('debug-tree'), 'Transaction 3');
    await editor.command('workbench.action.debug.stop');
  },
  async prune(editor) {
    const panel = await editor.panel('pruning');
    await press(panel, 'Prune…');
    await editor.answer('Prune');
    await sees(panel, /participant1 is pruned up to offset [1-9]/);
  },
};

inEditor('the walkthrough', {}, (editor) => {
  async function open(title: string) {
    await editor().command('canton.openWalkthrough');
    const step = editor().page.locator('.getting-started-step', { hasText: title }).first();
    await step.locator('.step-title').click();
    return step;
  }

  test.each(steps)('$title', async ({ id, title }) => {
    const step = await open(title);
    // A transaction is shown for review as soon as it is prepared.
    if (id !== 'inspect') expect(await step.locator('.codicon.complete').count()).toBe(0);
    await step.locator('.monaco-button').click();
    await BY_HAND[id]?.(editor());
    await editor().screenshot(`walkthrough-${id}`);
    // Only source code takes the walkthrough's place.
    if (id === 'debug' || id === 'test') await editor().command('canton.openWalkthrough');
    await step.locator('.codicon.complete').waitFor();
  });

  test("a step's page can be read where there is no room for it", async () => {
    await (await open('Onboard a party')).getByText('read how it works').click();
    await editor()
      .page.getByRole('tab', { name: /^Preview onboard/ })
      .waitFor();
    await expect
      .poll(async () => {
        const headings = editor()
          .page.frames()
          .map((frame) =>
            frame
              .locator('.markdown-body h1')
              .allInnerTexts()
              .catch(() => []),
          );
        return (await Promise.all(headings)).flat();
      })
      .toContain('A party that holds its own key');
    await editor().screenshot('walkthrough-page');
  });

  test('a step shows its grpcurl', async () => {
    await editor().command('canton.startNetwork');
    await (await open('Onboard a party')).getByText('with grpcurl').click();
    await editor().page.locator('.view-line', { hasText: 'openssl genpkey' }).waitFor();
    await editor().screenshot('walkthrough-grpcurl');
  });
});
