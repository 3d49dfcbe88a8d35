import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { installedFile } from '../../src/core/base/installation';
import { e, PackageBuilder, t } from '../../src/daml/builder';
import { assembleScriptLibrary } from '../../src/daml/builder/script-library';
import { treeAt } from '../../src/debugger/run-tree';
import { scratchFolder } from '../support/cli';
import { darFile, withDars } from '../support/outside';
import { Client } from './client';

const cwd = installedFile('sample');
const TESTS = installedFile('sample/daml/AssetTest.daml');
const launch = (name: string, more = {}) =>
  Client.on().launch({ script: `AssetTest:${name}`, cwd, ...more });
const active = async (client: Client) =>
  Object.values((await client.variables())['Active Contracts']);
const rootsNow = (client: Client) =>
  treeAt(client.latest('cantonTimeline'), client.latest('cantonMoment').step).map(
    ({ kind }) => kind,
  );

describe("the sample's scripts, with no network", () => {
  test('steps into a submission, out again, and back across transactions', async () => {
    const client = await launch('paysBack');
    expect(await client.breakAt(TESTS, 32)).toMatchObject([{ verified: true, line: 32 }]);
    expect(await client.go()).toBe('breakpoint: paysBack:32');
    expect(await client.evaluate('gold.quantity')).toBe('100.0');
    expect(await active(client)).toHaveLength(1);
    expect(rootsNow(client)).toEqual(['create']);

    expect(await client.go('stepIn')).toMatch(/^step: Asset.Transfer:\d+ < paysBack:32$/);
    expect(await client.evaluate('amount')).toBe('30.0');
    expect(await active(client)).toHaveLength(1);
    expect(await client.go('stepOut')).toBe('step: paysBack:33');
    expect(await active(client)).toHaveLength(2);
    expect(rootsNow(client)).toEqual(['create', 'exercise']);

    expect(await client.go('stepBack')).toBe('breakpoint: paysBack:32');
    expect(await client.go('stepBack')).toBe('step: paysBack:31');
    expect(await active(client)).toEqual([]);
    expect(rootsNow(client)).toEqual([]);
  });

  test('stops inside the submission that fails the script', async () => {
    const client = await launch('paysBack');
    expect(await client.go()).toBe('exception: Asset.Transfer:27 < paysBack:33');
    expect(await client.evaluate('remaining')).toBe('-3.0');
    expect(client.latest('stopped').text).toContain('Insufficient funds');
    const [, second, third] = client.latest('cantonTimeline').submissions;
    expect([second.rejection, third.rejection]).toEqual([undefined, 'Insufficient funds']);
    expect(await client.go('cantonJump', { nodeId: second.rootIds[0] })).toMatch(
      /^goto: Asset.Transfer:\d+ < paysBack:32$/,
    );
    await client.go('continue');
    expect(await client.go('continue')).toBe('end');
    expect(client.latest('exited').exitCode).toBe(1);
  });

  test('an expected rejection stops it only when asked', async () => {
    const quiet = await launch('onlyTheOwnerTransfers');
    expect(await quiet.go()).toBe('end');
    expect(quiet.latest('exited').exitCode).toBe(0);

    const asking = await launch('onlyTheOwnerTransfers');
    await asking.request('setExceptionBreakpoints', { filters: ['expected'] });
    expect(await asking.go()).toMatch(/^exception: .*onlyTheOwnerTransfers:24$/);
    expect(asking.latest('stopped').text).toMatch(/authoriz/);
    expect(await asking.go('continue')).toBe('end');
  });

  test.each([
    ['pays', {}, /has no script AssetTest:pays.*AssetTest:paysBack/],
    ['paysBack', { dar: 'missing.dar' }, /missing\.dar/],
    ['paysBack', { updateId: 'x' }, /Both "updateId" and "script"/],
    ['paysBack', { cwd: installedFile('media') }, /No Daml project in .* has been built/],
  ])('refuses %s with %j', (name, more, message) =>
    expect(launch(name, more)).rejects.toThrow(message),
  );
});

const folder = scratchFolder();

test('a script that fails outside any submission stops on its own line', async () => {
  const { dar: libraryDar, terms } = assembleScriptLibrary();
  const pkg = new PackageBuilder({ name: 'naming', dependencies: [libraryDar] });
  const source = 'module T where\nnames = do\n  good <- allocateParty "A"\n  allocateParty "!"\n';
  const module = pkg.module('T', source);
  const allocate = (name: string) =>
    e.at(
      module.locate(`allocateParty "${name}"`),
      e.apply(terms.library.value('allocateParty'), e.text(name)),
    );
  module.value('names', terms.script(t.party), () =>
    terms.bind('good', allocate('A'), () => allocate('!')),
  );
  const dar = join(folder, 'naming.dar');
  writeFileSync(dar, pkg.build().bytes);
  const client = await Client.on().launch({ script: 'T:names', dar, cwd: folder });
  expect(await client.go()).toBe('exception: names:4');
  expect(client.latest('stopped').text).toContain('cannot name a party');
});

withDars('a compiled script', () => {
  const dar = () => darFile('collateralops-0.1.0-sdk3.5-c7619bb3.dar');

  test('steps through its helpers and into its submissions', async () => {
    const script = 'CollateralOps:setupAtomicWorkflow';
    const client = await Client.on().launch({ script, dar: dar(), stopOnEntry: true });
    const moves = ['stepIn', 'stepIn', 'stepOut', 'next', 'stepIn', 'stepIn', 'stepOut'];
    expect(await client.transcript('configurationDone', ...moves)).toEqual([
      'configurationDone → entry: setupAtomicWorkflow:435',
      'stepIn → step: setupAtomicWorkflow:436',
      'stepIn → step: setupParties:375 < setupAtomicWorkflow:436',
      'stepOut → step: setupAtomicWorkflow:437',
      'next → step: setupAtomicWorkflow:439',
      'stepIn → step: setupAtomicWorkflow:440',
      'stepIn → step: TreasuryPosition ensure:53 < setupAtomicWorkflow:439',
      'stepOut → step: setupAtomicWorkflow:454',
    ]);
    expect(await client.evaluate('position.faceValue')).toBe('5000000.0');
    expect(await active(client)).toHaveLength(1);
    expect(await client.go('continue')).toBe('end');
    expect(client.latest('exited').exitCode).toBe(0);
  });

  test('stops on the line at which the official runner fails', async () => {
    const failing = darFile('dao-maker-scripts-1.0.0-sdk3.3-7cc74b81.dar');
    const client = await Client.on().launch({ script: 'Test:runAllTests', dar: failing });
    expect(await client.go()).toMatch(/^exception: .*:283\b/);
  });

  test('passes the rejections that it expects', async () => {
    const script = 'CollateralOps:workflowWrongPartyRejected';
    const client = await Client.on().launch({ script, dar: dar() });
    expect(await client.go()).toBe('end');
    expect(client.latest('exited').exitCode).toBe(0);
    expect(client.latest('cantonTimeline').submissions).toContainEqual(
      expect.objectContaining({ mustFail: true, rejection: expect.any(String) }),
    );
  });
});
