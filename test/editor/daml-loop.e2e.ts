import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { t } from '../../src/daml/builder';
import { pingDar } from '../../src/daml/builder/ping';
import { model } from '../daml/versions';
import { damlYaml, installStandInDpm, writeFiles } from '../workflows/packages/daml-workspace';
import { inEditor } from './in-editor';

const dpmHome = mkdtempSync(join(tmpdir(), 'dpm-'));
afterAll(() => rmSync(dpmHome, { recursive: true, force: true }));

const prepare = ({ workspace }: { workspace: string }) =>
  writeFiles(workspace, {
    'daml.yaml': damlYaml('coins'),
    'daml/Main.daml': 'first',
    'builds/first-1.0.0.dar': model('coins', '1.0.0').bytes,
    'builds/second-1.0.0.dar': model('coins', '1.0.0', { consuming: false }).bytes,
    'builds/second-1.0.1.dar': model('coins', '1.0.1', { consuming: false }).bytes,
    'builds/breaking-1.0.1.dar': model('coins', '1.0.1', { returns: t.text }).bytes,
  });

inEditor('the edit-build-upload loop', { prepare, env: installStandInDpm(dpmHome) }, (editor) => {
  const edit = (text: string) => writeFiles(editor().workspace, { 'daml/Main.daml': text });
  const rows = async (label: string, state: string) =>
    (await editor().panel('dars')).getByRole('row', { name: new RegExp(`^${label} ${state}`) });
  const choose = (title: string) => editor().page.getByRole('button', { name: title }).click();

  test('builds as a task, and uploads', async () => {
    await editor().command('canton.startNetwork');
    await editor().command('canton.showDars');
    await (await editor().panel('dars')).getByRole('button', { name: 'Build and upload' }).click();
    await (await rows('coins 1.0.0', 'Vetted')).waitFor();
  });

  test('offers to bump the version after a change', async () => {
    await editor().command('canton.toggleUploadOnChange');
    edit('second');
    await choose('Bump to 1.0.1');
    await (await rows('coins 1.0.1', 'Vetted')).waitFor();
    expect(readFileSync(join(editor().workspace, 'daml.yaml'), 'utf8')).toContain('version: 1.0.1');
  });

  test('names the field of a breaking change, and unvets on request', async () => {
    edit('breaking');
    await editor()
      .page.locator('.notifications-toasts')
      .getByText("Main:Coin.Burn: The choice's result")
      .waitFor();
    await choose('Unvet and Upload');
    await (await rows('coins 1.0.0', 'Uploaded, not vetted')).waitFor();
    await editor().command('canton.toggleUploadOnChange');
  });

  test('takes a dropped file, and keeps it over a reload', async () => {
    const card = async () =>
      (await editor().panel('dars')).getByRole('group', { name: pingDar().main.name });
    await (
      await editor().panel('dars')
    ).evaluate(
      (bytes) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([Uint8Array.from(bytes)], 'ping.dar'));
        document.dispatchEvent(new DragEvent('drop', { dataTransfer, cancelable: true }));
      },
      [...pingDar().bytes],
    );
    await (await card()).waitFor();
    await editor().reload();
    await (await card()).waitFor();
  });

  test('copies a .env', async () => {
    await editor().command('canton.copyEnv');
    expect(await editor().clipboard()).toContain(
      `PACKAGE_COINS=${model('coins', '1.0.1', { returns: t.text }).main.id}`,
    );
  });
});
