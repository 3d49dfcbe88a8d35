import { execFile, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import manifest from '../../../package.json';
import { sampleDar } from '../../../src/workflows/packages/sample';
import { curlScript, grpcurlScript, WALKTHROUGH_STEPS } from '../../../src/workflows/workshop';
import { installedFile } from '../../../src/core/base/installation';
import { runCli, scratchFolder } from '../../support/cli';
import { onEveryLedger } from '../../support/ledgers';
import { needs } from '../../support/outside';

const home = scratchFolder();

test('a new workshop starts, runs its commands, and is never overwritten', async () => {
  const cwd = join(home, 'my workshop');
  expect((await runCli(['workshop', 'new', cwd], { home })).code).toBe(0);
  const cli = (...args: string[]) => runCli([...args, '--json'], { home, cwd });
  onTestFinished(async () => void (await cli('down')));

  expect((await cli('up')).code).toBe(0);
  expect((await cli('tx', 'submit', 'commands/issue.json')).json.roots).toMatchObject([
    { kind: 'create', argument: { owner: expect.stringMatching(/^Alice::/) } },
  ]);
  const { error } = (await cli('tx', 'submit', 'commands/overspend.json')).json;
  expect(error).toMatchObject({
    message: expect.stringContaining('Insufficient funds'),
    damlStack: expect.stringContaining('Asset.daml:27'),
  });

  writeFileSync(join(cwd, 'README.md'), 'mine');
  const again = await cli('workshop', 'new', cwd);
  expect([again.code, again.json.error.message]).toEqual([2, `${cwd} is not empty.`]);
  expect(readFileSync(join(cwd, 'README.md'), 'utf8')).toBe('mine');
});

test('each step of the walkthrough has its page, its commands and its scripts', () => {
  const [{ steps }] = manifest.contributes.walkthroughs;
  const commands = manifest.contributes.commands.map(({ command }) => command);
  expect(steps.map(({ id }) => id)).toEqual([...WALKTHROUGH_STEPS, 'test']);
  for (const { id, description, media } of steps) {
    const [action, curl, grpcurl] = [...description.matchAll(/\(command:([^)]+)\)/g)].map(
      ([, to]) => to,
    );
    expect(commands).toEqual(
      expect.arrayContaining(decodeURIComponent(action).match(/canton[\w.]+/g)!),
    );
    expect(existsSync(installedFile(media.markdown))).toBe(true);
    // A test calls no API.
    if (id === 'test') continue;
    expect(decodeURIComponent(curl)).toBe(`canton.showCurl?["${id}"]`);
    expect(decodeURIComponent(grpcurl)).toBe(`canton.showGrpcurl?["${id}"]`);
  }
});

const DIALECTS = [
  ['curl', curlScript, /participantPrunedUpToInclusive/],
  ['grpcurl', grpcurlScript, /safePruningOffset/i],
] as const;

for (const [tool, scriptOf, pruning] of DIALECTS) {
  const hasTools = ['bash', tool, 'jq', 'openssl'].every(
    (each) => !spawnSync(each, ['--help']).error,
  );
  needs(`bash, ${tool}, jq and openssl`, hasTools, `the walkthrough's ${tool} scripts`, () =>
    onEveryLedger('in order', (network) => {
      const cwd = scratchFolder();
      test('do what their steps do', async () => {
        const dar = join(cwd, `it's $(a) "sample".dar`);
        writeFileSync(dar, sampleDar().bytes);
        const said: Record<string, string> = {};
        for (const step of WALKTHROUGH_STEPS) {
          const script = scriptOf(network(), step, dar);
          const { stdout, stderr } = await promisify(execFile)('bash', ['-c', script], { cwd });
          said[step] = stdout + stderr;
        }
        expect(said.completion).toContain(/1220[0-9a-f]{64}/.exec(said.sign)![0]);
        expect(said.privacy).toContain('40.0000000000');
        expect(said.privacy).not.toContain('60.0000000000');
        expect(said.debug).toContain('Insufficient funds');
        expect(said.prune).toMatch(pruning);
        expect(
          (await runCli(['tx', 'inspect', 'prepared.json', '--json'], { home: cwd })).json.verdict,
        ).toBe('match');
      });
    }),
  );
}
