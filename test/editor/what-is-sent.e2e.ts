// The form sends what is on screen, to the participant and package that were chosen.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import type { Network } from '../../src/core/client';
import { e, PackageBuilder, t } from '../../src/daml/builder';
import { KeyStore } from '../../src/workflows/keys/key-store';
import { uploadDar } from '../../src/workflows/packages';
import { allocateLocalParty, onboardParty } from '../../src/workflows/parties';
import { NetworkManager } from '../../src/networks/manager/manager';
import { expectSound } from './checks';
import { fileUri } from './editor';
import { inEditor } from './in-editor';
import { button, choose, fill, press, sees } from './main-job';

let network: Network;
let seller: string;
let buyer: string;
let alice: string;

function offersDar(name: string) {
  const pkg = new PackageBuilder({ name, version: '1.0.0' });
  const module = pkg.module('Main');
  const set = module.record('Set', { map: t.genMap(t.text, t.unit) });
  const offer = module.template('Offer', {
    fields: { seller: t.party, buyer: t.party, tags: set },
    signatories: (it) => e.get(it, 'seller'),
    observers: (it) => e.get(it, 'buyer'),
  });
  offer.choice('Accept', {
    returns: t.unit,
    controllers: ({ contract }) => e.get(contract, 'buyer'),
    body: () => e.pure(e.unit),
  });
  return pkg.build().bytes;
}

async function prepare({ home, workspace }: { home: string; workspace: string }) {
  const manager = new NetworkManager({ home });
  await manager.up('default', { kind: 'embedded', participants: 2 });
  network = await manager.open();
  for (const name of ['first', 'second']) await uploadDar(network.participants, offersDar(name));
  seller = await allocateLocalParty(network.participants[0], 'seller');
  buyer = await allocateLocalParty(network.participants[1], 'buyer');
  const hosts = network.participants.map(({ name }) => ({
    participant: name,
    permission: 'confirmation' as const,
  }));
  alice = (await onboardParty({ network, keys: new KeyStore(home) }, { hint: 'alice', hosts }))
    .partyId;
  mkdirSync(join(workspace, 'daml'));
  writeFileSync(join(workspace, 'daml.yaml'), 'name: second\nversion: 1.0.0\nsource: daml\n');
  writeFileSync(
    join(workspace, 'daml/Main.daml'),
    'module Main where\n\ntemplate Offer\n  with\n    seller : Party\n  where\n    signatory seller\n',
  );
}

inEditor('what the form sends', { prepare }, (editor) => {
  afterAll(() => network?.close());

  test("a code lens opens its own project's template", async () => {
    await editor().command('vscode.open', fileUri(join(editor().workspace, 'daml/Main.daml')));
    await editor().codeLens('Create or debug…').click();
    const panel = await editor().panel('transaction');
    const template = panel.getByRole('combobox', { name: 'Template' });
    await expect.poll(() => template.inputValue()).toBe('#second:Main:Offer');
  });

  test('JSON that is not valid cannot be sent, and a set is a list of items', async () => {
    const panel = await editor().panel('transaction');
    await choose(panel, 'Act as', 'seller');
    const valid = JSON.stringify({ seller, buyer, tags: { map: [['red', {}]] } });
    await press(panel, 'Edit as JSON');
    await fill(panel, 'Fields as JSON', valid);
    await fill(panel, 'Fields as JSON', valid.slice(0, -1));
    await sees(panel, 'Correct the JSON first.');
    for (const name of ['Submit', 'Prepare', 'Debug'])
      expect(await button(panel, name).isEnabled(), name).toBe(false);
    await expectSound(editor(), panel, 'not JSON');
    await editor().screenshot('not-json');
    await fill(panel, 'Fields as JSON', valid);
    await press(panel, 'Edit as a form');
    await press(panel, 'Add to tags');
    await fill(panel, 'tags[1]', 'ripe');
    await editor().screenshot('set-form');
    await press(panel, 'Submit');
    await sees(panel, 'Committed');
  });

  test("a choice is exercised as its controller, on that party's participant", async () => {
    const contracts = await editor().show('canton.showContracts', 'contracts');
    await contracts.getByText('tags: Set [red, ripe]').click();
    await contracts.locator('.constructor', { hasText: 'Set' }).waitFor();
    await editor().screenshot('set-value');
    await press(contracts, 'Exercise a choice…');
    await editor().pick('Accept');
    const panel = await editor().panel('transaction');
    await panel.getByRole('button', { name: /^Remove buyer/ }).waitFor();
    await press(panel, 'Submit');
    await sees(panel, /\d+ on participant2/);
  });

  test('signatures are not dropped unasked, and the chosen participant executes', async () => {
    const input = {
      template: 'Main:Offer',
      packageName: 'first',
      participant: 'participant2',
      actAs: [alice],
      argument: { seller: alice, buyer: alice, tags: { map: [] } },
    };
    await editor().command('canton.composeCommand', input);
    const panel = await editor().panel('transaction');
    await panel.getByRole('button', { name: /^Remove alice/ }).waitFor();
    await expect
      .poll(() => panel.getByRole('combobox', { name: 'Template' }).inputValue())
      .toBe('#first:Main:Offer');
    for (const name of ['Prepare', 'Sign']) await press(panel, name);
    await button(panel, 'Execute').waitFor();
    await press(panel, 'Back');
    await editor().page.getByText('Discard the signatures').waitFor();
    await editor().screenshot('discard-signatures');
    await editor().answer('Cancel');
    await editor().command('canton.composeCommand', input);
    await editor().answer('Cancel');
    await press(panel, 'Execute');
    await sees(panel, /\d+ on participant2/);

    await editor().command('canton.showContracts');
    await editor().command('canton.walkthrough.showTransaction');
    await press(panel, 'New command');
    for (const name of ['Prepare', 'Sign']) await press(panel, name);
    await button(panel, 'Execute').waitFor();
    await press(panel, 'Back');
    await editor().answer('Discard');
    await button(panel, 'Prepare').waitFor();
  });
});
