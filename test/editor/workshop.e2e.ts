import { expect, test } from 'vitest';
import { newWorkshop } from '../../src/workflows/workshop/new-workshop';
import { NetworkManager } from '../../src/networks/manager/manager';
import { inEditor } from './in-editor';
import { sees } from './main-job';

// A running network is found at activation, before the editor has read the walkthrough.
async function prepare({ workspace, home }: { workspace: string; home: string }) {
  await newWorkshop(workspace);
  await new NetworkManager({ home }).up('default', { kind: 'embedded' });
}

inEditor("a workshop's folder, as an attendee opens it", { prepare, untrusted: true }, (editor) => {
  const networks = () => new NetworkManager({ home: editor().home }).store.names();

  test('opens the walkthrough, with what has happened ticked', async () => {
    const step = editor().page.locator('.getting-started-step', { hasText: 'Start a network' });
    await step.locator('.codicon.complete').waitFor();
  });

  test('uses nothing of the folder until it is trusted', async () => {
    const toasts = editor().page.locator('.notifications-toasts');
    await editor().command('canton.startNetwork');
    await toasts.getByText('canton-workbench.json is not used').waitFor();
    expect(await networks()).toEqual(['default']);
    await editor().command('canton.debug');
    await toasts.getByText('This needs a trusted workspace').waitFor();
    await editor().command('canton.showDars');
    await sees(await editor().panel('dars'), 'Trust this workspace to build it');
  });

  test("once trusted, F5 stops on the sample's failure, beside its tree", async () => {
    const { page } = editor();
    await editor().command('notifications.clearAll');
    await editor().command('workbench.trust.manage');
    await page
      .getByRole('button', { name: /^Trust/ })
      .first()
      .click();
    await page.getByText('You trust this folder').waitFor();
    await page.keyboard.press('Escape');
    await editor().command('workbench.action.closeAllEditors');
    await editor().command('canton.startNetwork');
    expect(await networks()).toContain('workshop');
    await editor().command('workbench.action.debug.start');
    await page.locator('[aria-label^="Stack Frame Asset.Transfer, line 27,"]').waitFor();
    await page.getByText('Paused on failure').waitFor();
    await sees(await editor().panel('debug-tree'), 'Insufficient funds');
    await sees(await editor().panel('debug-tree'), 'failed here');
    expect(await page.locator('.editor-group-container').count()).toBe(2);
    await editor().command('workbench.action.debug.stop');
  });
});
