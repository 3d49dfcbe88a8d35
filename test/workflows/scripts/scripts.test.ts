import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { installedFile } from '../../../src/core/base/installation';
import { e, PackageBuilder, t } from '../../../src/daml/builder';
import { assembleScriptLibrary } from '../../../src/daml/builder/script-library';
import {
  openTestDar,
  readSuites,
  runScript,
  runTests,
  SAMPLE_TESTS,
} from '../../../src/workflows/scripts';
import { runCli, scratchFolder } from '../../support/cli';
import { onEmbedded } from '../../support/ledgers';

const home = scratchFolder();

/** `spin` never ends, and `greet` allocates a party of the name that it is given. */
function oddScripts() {
  const { dar, terms } = assembleScriptLibrary();
  const pkg = new PackageBuilder({ name: 'odd', dependencies: [dar] });
  const module = pkg.module('Odd');
  module.value('spin', terms.script(t.unit), (self) =>
    terms.bind('_', terms.pure(e.unit), () => self),
  );
  module.value('greet', t.fn(t.text, terms.script(t.party)), () =>
    e.lambda({ name: t.text }, (name) => e.apply(terms.library.value('allocateParty'), name)),
  );
  const file = join(home, 'odd.dar');
  writeFileSync(file, pkg.build().bytes);
  return file;
}
const odd = oddScripts();

describe('test', () => {
  test('runs the sample with no SDK, and explains its failure', async () => {
    const cwd = join(home, 'sample');
    cpSync(installedFile('sample'), cwd, { recursive: true });
    const { code, stdout } = await runCli(
      ['test', '--coverage', '--lcov', 'lcov.info', '--junit', 'junit.xml'],
      { home, cwd },
    );
    expect(code).toBe(1);
    expect(stdout.replaceAll('\\', '/')).toContain(
      'FAIL  AssetTest:paysBack\n  Insufficient funds\n    at Asset.Transfer (daml/Asset.daml:27)\n  submitted\n    at paysBack (daml/AssetTest.daml:33)\n\n',
    );
    expect(stdout).toMatch(/Asset\.daml +9\/10 90% +1\/1 100% +1\/1 100%/);
    // No test transfers a whole asset.
    expect(readFileSync(join(cwd, 'lcov.info'), 'utf8').match(/^DA:\d+,0$/gm)).toEqual(['DA:36,0']);
    expect(readFileSync(join(cwd, 'junit.xml'), 'utf8')).toContain(
      '<testsuites tests="3" failures="1"',
    );
  });

  test('in workers, gives the transactions in order and who sees each contract', async () => {
    const { reports } = await runTests(await readSuites([{ dar: SAMPLE_TESTS }]), {
      history: true,
      jobs: 2,
    });
    expect(
      reports.map(({ ok, history }) => [ok, history!.steps.map(({ kind }) => kind).join()]),
    ).toEqual([
      [true, 'commit,rejection'],
      [false, 'commit,commit,rejection'],
      [true, 'commit,commit'],
    ]);
    const seen = reports[2].history!.contracts.map(({ seenBy, archivedIn }) => [
      seenBy.map(({ party, as }) => `${party.split('-')[0]} ${as}`).join(),
      archivedIn,
    ]);
    expect(seen).toEqual([
      ['Alice observer,Bank signatory', 1],
      ['Alice witness,Bank signatory,Bob observer', undefined],
      ['Alice observer,Bank signatory', undefined],
    ]);
  });

  test('ends a test at its time limit, and a run when it is cancelled', async () => {
    const suites = await readSuites([{ dar: odd }]);
    const { reports } = await runTests(suites, { timeLimitMs: 50, usesThisThread: true });
    expect(reports).toMatchObject([{ name: 'Odd:spin', failure: { code: 'TIME_LIMIT' } }]);
    const stop = new AbortController();
    const onStarted = () => void setTimeout(() => stop.abort(), 50);
    await expect(runTests(suites, { signal: stop.signal, onStarted })).rejects.toMatchObject({
      name: 'AbortError',
    });
  });

  test('takes a filter that matches nothing for an error', async () => {
    const { code, stderr } = await runCli(['test', odd, '--filter', 'nothing'], { home });
    expect([code, stderr]).toEqual([2, expect.stringContaining("No test's name holds nothing")]);
  });
});

describe('script', () => {
  test('reads its input, and writes its result', async () => {
    writeFileSync(join(home, 'in.json'), '\ufeff"Alice"\r\n');
    const files = ['--input-file', 'in.json', '--output-file', 'out.json'];
    const { json } = await runCli(
      ['script', odd, 'Odd:greet', '--ide-ledger', '--json', ...files],
      { home },
    );
    // The name that the official runner gives its first party.
    expect(json.result).toBe('Alice-d4d95138');
    expect(readFileSync(join(home, 'out.json'), 'utf8')).toBe('"Alice-d4d95138"\n');
  });

  test('seeds a network once, and again after a reset', { timeout: 180_000 }, async () => {
    const project = join(home, 'seeded.json');
    writeFileSync(
      project,
      JSON.stringify({ scripts: [{ dar: 'odd.dar', name: 'Odd:greet', input: 'Seeded' }] }),
    );
    const ran = async (...args) =>
      (await runCli([...args, '--project', project, '--json'], { home })).json.project.scripts[0]
        .ran;
    try {
      expect([
        await ran('up', 'seeded'),
        await ran('up', 'seeded'),
        await ran('reset', 'seeded', '--yes'),
      ]).toEqual([true, false, true]);
    } finally {
      await runCli(['down', 'seeded'], { home });
    }
  });
});

onEmbedded('script', (network) => {
  test('submits, and gives the Daml stack of a rejection', async () => {
    const request = {
      dar: await openTestDar(SAMPLE_TESTS),
      participant: network().participants[1],
      upload: true,
    };
    expect(
      (await runScript({ ...request, name: 'AssetTest:onlyTheOwnerTransfers' })).transactions,
    ).toBe(1);
    const error = await runScript({ ...request, name: 'AssetTest:paysBack' }).catch(
      (thrown) => thrown,
    );
    expect(error.describe()).toMatchObject({
      message: 'AssetTest:paysBack failed: Insufficient funds',
      damlStack: expect.stringContaining('Asset.daml:27'),
    });
  });
});
