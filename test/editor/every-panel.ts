// A ledger with something for every panel to show, and a visit to each of them.
import type { Frame } from 'playwright-core';
import { SAMPLE_TEMPLATE, sampleDar } from '../../src/workflows/packages/sample';
import { uploadDar } from '../../src/workflows/packages';
import { allocateLocalParty } from '../../src/workflows/parties';
import { readCommands } from '../../src/workflows/commands/read-commands';
import { submit } from '../../src/workflows/transactions/submit';
import type { PanelLink } from '../../src/extension/launcher/panel-links';
import { NetworkManager } from '../../src/networks/manager/manager';
import type { Editor } from './editor';

/** `text` is the name of an asset that is created, and of one that is refused. */
export async function startFilledLedger(home: string, text: string) {
  const manager = new NetworkManager({ home });
  await manager.up('default', { kind: 'embedded', participants: 2, synchronizers: 2 });
  const network = await manager.open();
  try {
    await uploadDar(network.participants, sampleDar().bytes);
    await allocateLocalParty(network.participant('participant1'), 'alice');
    await allocateLocalParty(network.participant('participant2'), 'bob');
    const create = async (quantity: string) => {
      const createArguments = { issuer: 'alice', owner: 'bob', name: text, quantity };
      const command = { CreateCommand: { templateId: SAMPLE_TEMPLATE, createArguments } };
      const read = await readCommands(network, { actAs: ['alice'], commands: [command] });
      return submit(read.participant, read.commands);
    };
    await create('100');
    // The template's `ensure` refuses this, and the error quotes the contract.
    await create('0').catch(() => {});
  } finally {
    network.close();
  }
}

/** Opens a panel, waits for what it loads, and opens its first row if it has a list. */
export async function visit(editor: Editor, { name, command }: PanelLink): Promise<Frame> {
  await editor.command('workbench.action.closeAllEditors');
  await editor.command(command);
  const panel = await editor.panel(name);
  const loaded = async () => {
    await panel.waitForTimeout(500);
    await panel.locator('.progress').first().waitFor({ state: 'detached' });
  };
  await loaded();
  const row = panel.locator('[role=row][aria-selected]').first();
  if (await row.count()) {
    await row.click({ position: { x: 4, y: 12 } });
    await loaded();
  }
  return panel;
}

/** Turns to each of a panel's tabs but the first. */
export async function* otherTabs(panel: Frame) {
  const names = await panel.getByRole('tablist').first().getByRole('tab').allInnerTexts();
  for (const name of names.slice(1)) {
    await panel.getByRole('tab', { name, exact: true }).first().click();
    await panel.waitForTimeout(500);
    await panel.locator('.progress').first().waitFor({ state: 'detached' });
    yield name;
  }
}
