// The main job, click by click. The tests check each screen, and the README's pictures are of them.
import type { Frame } from 'playwright-core';
import { eventually, type Editor } from './editor';

export interface Walk {
  editor: Editor;
  /** The name of the asset that is created. */
  assetName: string;
  /** Called while each screen is shown. */
  reached(screen: string, panel: Frame): Promise<unknown>;
}

export const button = (panel: Frame, name: string) =>
  panel.getByRole('button', { name, exact: true });

export const press = (panel: Frame, name: string) => button(panel, name).first().click();

export const turnTo = (panel: Frame, name: string) =>
  panel.getByRole('tab', { name, exact: true }).click();

export const fill = (panel: Frame, name: string, text: string) =>
  panel.getByRole('textbox', { name, exact: true }).fill(text);

export const sees = (panel: Frame, text: string | RegExp) =>
  panel.getByText(text).filter({ visible: true }).first().waitFor();

/** Picks the first choice whose label holds the text. */
export async function choose(panel: Frame, name: string, text: string | RegExp) {
  const list = panel.getByRole('combobox', { name, exact: true });
  const value = await list.locator('option', { hasText: text }).first().getAttribute('value');
  await list.selectOption({ value: value! });
}

async function open(editor: Editor, title: string, name: string) {
  await editor.palette(`Canton: ${title}`);
  return editor.panel(name);
}

export const MAIN_JOB: Record<string, (walk: Walk) => Promise<void>> = {
  async 'upload the sample'({ editor, reached }) {
    const panel = await open(editor, 'Show DARs', 'dars');
    await press(panel, 'Use the sample');
    await sees(panel, 'assembled, not compiled');
    await reached('dar-chosen', panel);
    await press(panel, 'Upload');
    await sees(panel, 'Uploaded and vetted');
    await reached('dars', panel);
  },

  async 'onboard an external party and a local one'({ editor, reached }) {
    const panel = await open(editor, 'Onboard Party', 'onboarding');
    await fill(panel, 'Party hint', 'bob');
    await choose(panel, 'Kind', /local/i);
    await press(panel, 'Allocate');
    await sees(panel, 'bob is allocated');
    await choose(panel, 'Kind', /external/i);
    await fill(panel, 'Party hint', 'alice');
    await reached('onboarding-form', panel);
    await press(panel, 'Review topology');
    await sees(panel, /^match$/);
    await reached('onboarding', panel);
    await press(panel, 'Sign and allocate');
    await sees(panel, 'Compose a command');
    await reached('onboarded', panel);
  },

  async 'submit for the local party'({ editor, assetName, reached }) {
    const panel = await open(editor, 'Compose Command', 'transaction');
    await choose(panel, 'Act as', 'bob');
    await choose(panel, 'Template', 'Asset (in Asset)');
    await choose(panel, 'issuer', 'bob');
    await choose(panel, 'owner', 'alice');
    await fill(panel, 'name', assetName);
    await fill(panel, 'quantity', '100');
    await reached('compose', panel);
    await press(panel, 'Submit');
    await sees(panel, 'Committed');
    await reached('submitted', panel);
    await press(panel, 'New command');
  },

  async 'prepare, inspect, sign and execute for the external party'({ editor, reached }) {
    const panel = await editor.panel('transaction');
    await panel.getByRole('button', { name: /^Remove bob/ }).click();
    await choose(panel, 'Act as', 'alice');
    await choose(panel, 'Action', 'Transfer');
    await choose(panel, 'Contract', 'bob, alice');
    await choose(panel, 'newOwner', 'bob');
    await fill(panel, 'amount', '30');
    await press(panel, 'Prepare');
    await sees(panel, 'The hash matches');
    await sees(panel, 'The code yields this very tree');
    await sees(panel, 'held here');
    await reached('transaction', panel);
    await press(panel, 'Sign');
    await press(panel, 'Execute');
    await sees(panel, 'Committed');
    await reached('executed', panel);
  },

  async 'follow it to its completion, and see it as another party'({ editor, reached }) {
    await press(await editor.panel('transaction'), 'Show its completion');
    const panel = await editor.panel('completions');
    await sees(panel, 'Asset.Transfer');
    await sees(panel, 'quantity: 70.0');
    await choose(panel, 'View as', 'bob');
    await sees(panel, /What bob \(\w+\) sees/);
    await reached('completion', panel);
  },

  async 'have a rejection explained, with its Daml stack'({ editor, reached }) {
    const form = await open(editor, 'Compose Command', 'transaction');
    await form.getByRole('button', { name: /^Remove alice/ }).click();
    await choose(form, 'Act as', 'bob');
    await choose(form, 'Contract', 'bob, bob');
    await choose(form, 'newOwner', 'alice');
    await fill(form, 'amount', '31');
    await press(form, 'Submit');
    await sees(form, 'Insufficient funds');
    await sees(form, /Asset\.daml:\d+/);
    await reached('rejected', form);

    const panel = await open(editor, 'Show Completions', 'completions');
    await panel.getByRole('row').filter({ hasText: 'Insufficient funds' }).click();
    await sees(panel, 'Rejected before sequencing');
    await sees(panel, /Asset\.daml:\d+/);
    await reached('completions', panel);
  },

  async 'prune what is safe, after a confirmation'({ editor, reached }) {
    const panel = await open(editor, 'Show Pruning', 'pruning');
    const prune = panel.getByRole('button', { name: 'Prune…' });
    // Real Canton lets go of history once its deduplication and commitment windows have passed.
    await eventually('a safe offset', () => prune.isEnabled(), 200_000);
    await reached('pruning', panel);
    await prune.click();
    await editor.answer('Prune');
    await sees(panel, /participant1 is pruned up to offset [1-9]/);
    await reached('pruned', panel);
  },
};
