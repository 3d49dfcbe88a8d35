// What the editor offers to someone whose app speaks the JSON API.
import { execFileSync } from 'node:child_process';
import { afterAll, expect, test } from 'vitest';
import type { Network } from '../../src/core/client';
import { NetworkManager } from '../../src/networks/manager/manager';
import { SAMPLE_TEMPLATE, sampleDar, uploadDar } from '../../src/workflows/packages';
import { allocateLocalParty } from '../../src/workflows/parties';
import { send } from '../support/json-api';
import { expectSound, MARKUP } from './checks';
import { inEditor } from './in-editor';
import { press, sees } from './main-job';

let network: Network, alice: string, jsonApi: string;

async function prepare({ home }: { home: string }) {
  const manager = new NetworkManager({ home });
  await manager.up('default', { kind: 'embedded' });
  network = await manager.open();
  jsonApi = network.endpoints.participants[0].jsonApi!;
  alice = await allocateLocalParty(network.participant(), 'alice');
  await uploadDar(network.participants, sampleDar().bytes);
}

inEditor('an app on the JSON API', { prepare }, (editor) => {
  afterAll(() => network?.close());
  const asset = () => ({ issuer: alice, owner: alice, name: MARKUP, quantity: '100' });

  async function inBothThemes(name: string) {
    for (const theme of ['light', 'dark'] as const) {
      await editor().theme(theme);
      await editor().screenshot(`${name}-${theme}`);
    }
  }

  test('the side bar shows its address', async () => {
    await editor().command('canton.networks.focus');
    const row = (text: string) => editor().page.getByRole('treeitem').filter({ hasText: text });
    const participant = row('participant1').first();
    if ((await participant.getAttribute('aria-expanded')) === 'false') await participant.click();
    await row('JSON API').filter({ hasText: jsonApi }).waitFor();
  });

  test('a composed command is copied as curl, which commits it', async () => {
    const input = { template: 'Asset:Asset', actAs: [alice], argument: asset() };
    await editor().command('canton.composeCommand', input);
    const panel = await editor().panel('transaction');
    await press(panel, 'Copy as curl');
    await editor().page.getByText('Copied a curl that submits').first().waitFor();
    await inBothThemes('copy-as-curl');
    const text = await editor().clipboard();
    expect(execFileSync('sh', ['-c', text], { encoding: 'utf8' })).toContain('"updateId"');
  });

  test('a refused request shows in Completions, with the field at fault', async () => {
    const call = 'POST /v2/commands/submit-and-wait';
    const createArguments = { ...asset(), owner: undefined };
    const commands = [{ CreateCommand: { templateId: SAMPLE_TEMPLATE, createArguments } }];
    await send(jsonApi, call, MARKUP);
    await send(jsonApi, call, { userId: 'app', commandId: 'issue-1', actAs: [alice], commands });
    await editor().command('canton.showCompletions');
    const panel = await editor().panel('completions');
    await panel.getByText('Refused request').first().click();
    await sees(panel, 'commands[0].CreateCommand.createArguments.owner');
    await inBothThemes('refused-request');
    await expectSound(editor(), panel, 'a refused request');
  });

  test('a step of the walkthrough shows its curl', async () => {
    await editor().command('canton.showCurl', 'onboard');
    await editor().page.locator('.view-line', { hasText: 'generate-topology' }).waitFor();
    await editor().screenshot('walkthrough-curl');
  });
});
