import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { connect, type Network } from '../../src/core/client';
import { sampleDar } from '../../src/workflows/packages/sample';
import { prepareTransaction } from '../../src/workflows/transactions';
import { writePrepared } from '../../src/workflows/commands/prepared-document';
import { installedFile } from '../../src/core/base/installation';
import { stageOn, type Stage } from '../debugger/stage';
import { attachNetwork } from '../support/attach';
import { startEmbeddedLedger } from '../support/embedded-ledger';
import { fileUri } from './editor';
import { inEditor } from './in-editor';
import { choose, fill, press } from './main-job';

let ledger: Awaited<ReturnType<typeof startEmbeddedLedger>> | undefined;
let network: Network;

async function prepare({ workspace, home }) {
  cpSync(installedFile('sample'), workspace, { recursive: true });
  ledger = await startEmbeddedLedger({ participants: 1, synchronizers: 1 });
  network = connect(ledger.endpoints);
  await attachNetwork(home, ledger.endpoints);
}

inEditor('the debugger', { prepare }, (editor) => {
  let stage: Stage;
  let transfer: (amount: string) => object;
  const topFrame = (name: string, line: number) =>
    editor().page.locator(`[aria-label^="Stack Frame ${name}, line ${line},"]`).waitFor();

  beforeAll(async () => {
    stage = await stageOn(network, sampleDar(), 'Asset:Asset');
    const held = await stage.contract({
      issuer: stage.alice,
      owner: stage.alice,
      name: 'Gold',
      quantity: '10',
    });
    transfer = (amount) => stage.exercise(held, 'Transfer', { newOwner: stage.bob, amount });
    await editor().command('vscode.open', fileUri(join(editor().workspace, 'daml/Asset.daml')));
  });
  afterAll(async () => {
    network?.close();
    await ledger?.stop();
  });

  test('F5, with no launch.json, offers a rejected command and stops where it failed', async () => {
    const { page } = editor();
    await expect(stage.send(transfer('11'))).rejects.toThrow('Insufficient funds');
    await page.getByText('Exercise or debug…').waitFor();
    await page.keyboard.press('F5');
    await page.getByText('rejected by participant1').waitFor();
    await page.getByText('rejected by participant1').click();
    await topFrame('Asset.Transfer', 27);
    await page.locator('.exception-widget').getByText('Insufficient funds').waitFor();
    const panel = await editor().panel('debug-tree');
    await panel.getByText('failed here').waitFor();
    expect(await editor().accessibilityViolations(panel)).toEqual([]);
    await editor().command('workbench.action.debug.stop');
  });

  test('stops at a breakpoint set in the gutter, and the tree grows as it steps', async () => {
    const { page } = editor();
    await editor().command('workbench.action.closePanel');
    const number = (await page.locator('.line-numbers', { hasText: /^28$/ }).boundingBox())!;
    await page.mouse.click(number.x - 9, number.y + number.height / 2);
    await page.locator('.glyph-margin-widgets .codicon-debug-breakpoint').first().waitFor();
    await editor().command('canton.debug', { commands: transfer('4') });
    await topFrame('Asset.Transfer', 28);
    await page.locator('.debug-variables .expression', { hasText: /remaining.*6\.0/ }).waitFor();

    const panel = await editor().panel('debug-tree');
    const creates = panel.getByRole('button', { name: 'Create Asset' });
    await panel.getByText('running').waitFor();
    expect(await creates.count()).toBe(0);
    await editor().command('workbench.action.debug.stepOver');
    await topFrame('Asset.Transfer', 29);
    await creates.waitFor();
    expect(await editor().accessibilityViolations(panel)).toEqual([]);
    await editor().command('workbench.action.debug.stepBack');
    await topFrame('Asset.Transfer', 28);
    await creates.waitFor({ state: 'detached' });
  });

  test('a click on a node goes to that moment, also after the run has ended', async () => {
    const panel = await editor().panel('debug-tree');
    await editor().command('workbench.action.debug.continue');
    await panel.getByText('It ran to its end').waitFor();
    await panel.getByRole('button', { name: 'Create Asset' }).last().click();
    await topFrame('keepChange', 38);
    await panel.getByRole('button', { name: 'Create Asset' }).first().click();
    await topFrame('Asset.Transfer', 28);
    await editor().command('workbench.action.debug.stop');
  });

  test("a choice's code lens opens its form, which debugs it", async () => {
    await editor().codeLens('Exercise or debug…').click();
    const form = await editor().panel('transaction');
    await choose(form, 'Act as', 'Alice');
    await choose(form, 'Contract', 'Gold');
    await choose(form, 'newOwner', 'Bob');
    await fill(form, 'amount', '3');
    await press(form, 'Debug');
    await topFrame('Asset.Transfer', 28);
    await editor()
      .page.locator('.debug-variables .expression', { hasText: /remaining.*7\.0/ })
      .waitFor();
    await editor().command('workbench.action.debug.stop');
  });

  test('Debug in the form goes to the failure, or to the first line if nothing would stop it', async () => {
    await editor().command('workbench.debug.viewlet.action.removeAllBreakpoints');
    await editor().command('workbench.action.closeAllEditors');
    await editor().command('vscode.open', fileUri(join(editor().workspace, 'daml/Asset.daml')));
    await editor().codeLens('Exercise or debug…').click();
    const form = await editor().panel('transaction');
    await choose(form, 'Act as', 'Alice');
    await choose(form, 'Contract', 'Gold');
    await choose(form, 'newOwner', 'Bob');
    await fill(form, 'amount', '30');
    await press(form, 'Debug');
    await topFrame('Asset.Transfer', 27);
    await editor().command('workbench.action.debug.stop');
    await editor().page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
    await editor().command('canton.debug', { commands: transfer('4') });
    await topFrame('Asset.Transfer', 25);
    await editor().page.locator('.debug-variables .expression', { hasText: /^self/ }).click();
    await editor().page.locator('.debug-variables [aria-level="3"]', { hasText: 'Gold' }).waitFor();
    await editor().command('workbench.action.debug.stop');
  });

  test("F5 in a prepared transaction's file debugs it", async () => {
    const file = join(editor().workspace, 'to-sign.json');
    writeFileSync(
      file,
      writePrepared(await prepareTransaction(stage.participant, await stage.read(transfer('2')))),
    );
    await editor().page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
    await editor().command('workbench.action.closeAllEditors');
    await editor().command('vscode.open', fileUri(file));
    await editor().page.getByText('"preparedTransactionHash"').click();
    await editor().page.keyboard.press('F5');
    await topFrame('Asset.Transfer', 25);
    await editor().command('workbench.action.debug.stop');
  });

  test("the timeline shows a rejection's Daml stack", async () => {
    await editor().command('canton.showTimeline');
    const panel = await editor().panel('timeline');
    await panel.getByRole('row').filter({ hasText: 'DAML_FAILURE' }).click();
    await panel.getByText('at Asset.Transfer (Asset.daml:27)').waitFor();
    await editor().command('workbench.action.closeActiveEditor');
  });

  test('one click in the completions panel stops on the line that failed', async () => {
    await editor().theme('light');
    // Opened over the tree, it must not make the source open there too.
    await editor().command('workbench.action.focusSecondEditorGroup');
    await editor().command('canton.showCompletions');
    const completions = await editor().panel('completions');
    await completions.getByRole('row').filter({ hasText: 'Insufficient funds' }).click();
    await completions.getByRole('button', { name: 'Debug' }).click();
    await topFrame('Asset.Transfer', 27);
    await editor().page.locator('.exception-widget').getByText('Insufficient funds').waitFor();
    const panel = await editor().panel('debug-tree');
    await panel.getByText('failed here').waitFor();
    expect(await editor().accessibilityViolations(panel)).toEqual([]);
    await editor().command('workbench.action.debug.stop');
  });

  test('a node of a run that has ended opens that run, though its contract is spent since', async () => {
    await editor().page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
    await editor().command('canton.debug', { commands: transfer('4'), stopOnEntry: false });
    const panel = await editor().panel('debug-tree');
    await panel.getByText('It ran to its end').waitFor();
    await stage.send(transfer('10'));
    await panel.getByRole('button', { name: 'Create Asset' }).last().click();
    await topFrame('keepChange', 38);
    await editor().command('workbench.action.debug.stop');
  });
});
