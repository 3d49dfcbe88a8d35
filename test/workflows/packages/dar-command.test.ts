import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { t } from '../../../src/daml/builder';
import { model } from '../../daml/versions';
import { attachNetwork } from '../../support/attach';
import { runCli, scratchFolder } from '../../support/cli';
import { onEveryLedger, unique } from '../../support/ledgers';
import { damlYaml, installStandInDpm, writeFiles } from './daml-workspace';

describe('without a network', () => {
  const home = scratchFolder();
  const cli = (...args: string[]) => runCli(args, { home });

  test('dar inspect shows the sample, and says that it is assembled', async () => {
    await cli('dar', 'sample', '--out', 'sample.dar');
    const [{ json }, { stdout }] = await Promise.all([
      cli('dar', 'inspect', 'sample.dar', '--json'),
      cli('dar', 'inspect', 'sample.dar'),
    ]);
    expect(json).toMatchObject({
      mainPackageId: expect.stringMatching(/^[0-9a-f]{64}$/),
      templates: ['Asset:Asset'],
    });
    expect(stdout).toContain('assembled, not compiled');
    expect(stdout).toContain(
      'choice Transfer : TransferResult with newOwner : Party, amount : Decimal',
    );
  });

  test('dar inspect exits 2 on what is not a DAR', async () => {
    writeFiles(home, { 'notes.dar': 'notes' });
    expect(await cli('dar', 'inspect', 'notes.dar')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('notes.dar is not a DAR'),
    });
  });

  test('dar diff exits 1 on an invalid upgrade', async () => {
    writeFiles(home, {
      'a.dar': model('coins', '1.0.0').bytes,
      'b.dar': model('coins', '2.0.0', { choices: ['Give'] }).bytes,
    });
    expect(await cli('dar', 'diff', 'a.dar', 'b.dar')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('-  Main:Coin.Burn  BREAKING: The choice was removed.'),
    });
  });
});

onEveryLedger('the command line', (network) => {
  const home = scratchFolder();
  const name = unique('coins');
  const env = { ...installStandInDpm(join(home, 'dpm')), PATH: '' };
  const cli = (...args: string[]) => runCli(args, { home, cwd: join(home, 'project'), env });
  const place = ['--participant', 'participant1', '--synchronizer', 'synchronizer1'];
  const edit = (text: string) => writeFiles(home, { 'project/daml/Main.daml': text });
  const breaking = model(name, '1.0.1', { returns: t.text });

  beforeAll(async () => {
    await attachNetwork(home, network().endpoints);
    writeFiles(join(home, 'project'), {
      'daml.yaml': damlYaml(name),
      'builds/first-1.0.0.dar': model(name, '1.0.0').bytes,
      'builds/second-1.0.0.dar': model(name, '1.0.0', { consuming: false }).bytes,
      'builds/second-1.0.1.dar': model(name, '1.0.1', { consuming: false }).bytes,
      'breaking.dar': breaking.bytes,
    });
  });

  test('builds, uploads, meets a conflict and bumps', async () => {
    edit('typo');
    expect(await cli('dar', 'build')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('parse error'),
    });
    edit('first');
    expect((await cli('dar', 'build', '--upload', '--json', ...place)).json.templates).toEqual([
      'Main:Coin',
      'Main:Spare',
    ]);
    edit('second');
    const refused = await cli('dar', 'build', '--upload', '--json', ...place);
    expect(refused).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`dar bump ${name} --to 1.0.1`),
    });
    expect(refused.json.error.conflict).toMatchObject({ code: 'KNOWN_PACKAGE_VERSION' });
    expect(await cli('dar', 'bump', 'mistyped')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(`Name one of: ${name}.`),
    });
    await cli('dar', 'bump');
    expect((await cli('dar', 'build', '--upload', ...place)).stdout).toContain(
      'uploaded, and vetted on synchronizer1',
    );
    expect((await cli('dar', 'diff', `${name}@1.0.1`)).stdout).toContain(
      'is a valid upgrade of 1.0.0',
    );
  });

  test('replaces, unvets, vets and lists', async () => {
    const { json } = await cli('dar', 'upload', 'breaking.dar', '--replace', '--json', ...place);
    expect(json.mainPackageId).toBe(breaking.main.id);
    expect((await cli('dar', 'vet', `${name}@1.0.0`, ...place)).code).toBe(1);
    expect((await cli('dar', 'unvet', breaking.main.id.slice(0, 10), ...place)).stdout).toContain(
      'unvetted 1 package',
    );
    expect((await cli('dar', 'vet', `${name}@1.0.0`, ...place)).stdout).toContain(
      ' vetted 1 package',
    );
    const { stdout } = await cli('dar', 'list');
    expect(stdout).toMatch(new RegExp(`${name} +1\\.0\\.0 +\\w+ +vetted on synchronizer1 +-`));
    expect(stdout).toMatch(new RegExp(`${breaking.main.id.slice(0, 12)} +uploaded, not vetted`));
  });

  test('writes a .env, but not over one', async () => {
    const file = join(home, 'project/.env');
    await cli('env', '--out', '.env');
    expect(readFileSync(file, 'utf8')).toContain('LEDGER_HOST=');
    if (process.platform !== 'win32') expect(statSync(file).mode & 0o077).toBe(0);
    expect((await cli('env', '--out', '.env')).code).toBe(2);
  });
});
