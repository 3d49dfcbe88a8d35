import { randomUUID } from 'node:crypto';
import { readFileSync, symlinkSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { messageOf, WorkbenchError } from '../../../src/core/base/errors';
import {
  buildSteps,
  bumpVersion,
  findProjects,
  watchProjects,
} from '../../../src/workflows/daml-projects';
import { envText } from '../../../src/workflows/env/env-file';
import { installedFile } from '../../../src/core/base/installation';
import { scratchFolder } from '../../support/cli';
import { damlYaml, writeFiles } from './daml-workspace';

const scratch = scratchFolder();

function workspace(files: Parameters<typeof writeFiles>[1]) {
  const root = join(scratch, randomUUID());
  writeFiles(root, files);
  return root;
}

const needing = (path: string) => `data-dependencies:\n  - ${path} # keep\n`;
const APP = damlYaml('app', needing('../lib/.daml/dist/lib-1.0.0.dar'));

test('projects are found with their DARs, dependencies first', async () => {
  const root = workspace({
    'app/daml.yaml': APP,
    'lib/daml.yaml': damlYaml('lib', 'dependencies:\n  - value: ../zed/out/z.dar\n'),
    'zed/daml.yaml':
      'name: zed\nversion: 1.10\nsource: .\nbuild-options: [--target=2.1, --output=out/z.dar]',
    'node_modules/x/daml.yaml': damlYaml('hidden'),
    'daml.yaml': 'sdk-version: 3.4.11',
  });
  const projects = await findProjects([root]);
  expect(projects.map(({ version, dar }) => [version, relative(root, dar)])).toEqual([
    ['1.10', join('zed/out/z.dar')],
    ['1.0.0', join('lib/.daml/dist/lib-1.0.0.dar')],
    ['1.0.0', join('app/.daml/dist/app-1.0.0.dar')],
  ]);
  expect(buildSteps(projects).map(({ label }) => label)).toEqual(['zed', 'lib', 'app']);
});

test('a multi-package project is built in one step, also with packages outside its folder', async () => {
  const root = workspace({
    'all/multi-package.yaml': 'packages: [../app, ../lib]',
    'app/daml.yaml': APP,
    'lib/daml.yaml': damlYaml('lib'),
  });
  const projects = await findProjects([join(root, 'all')]);
  expect(projects.map(({ name }) => name)).toEqual(['lib', 'app']);
  expect(buildSteps(projects)).toMatchObject([
    { folder: join(root, 'all'), args: ['build', '--all'] },
  ]);
});

test('the sample is a project', async () => {
  expect(await findProjects([installedFile('sample')])).toMatchObject([{ name: 'asset-transfer' }]);
});

test.for([
  ['is not valid YAML', { 'daml.yaml': 'name: [a' }],
  ['has no version', { 'daml.yaml': 'name: a' }],
  ['which has no daml.yaml', { 'multi-package.yaml': 'packages: [gone]' }],
  [
    'depend on each other',
    {
      'app/daml.yaml': APP,
      'lib/daml.yaml': damlYaml('lib', needing('../app/.daml/dist/app-1.0.0.dar')),
    },
  ],
] as const)('a project is refused with "%s"', async ([cause, files]) => {
  await expect(findProjects([workspace(files)])).rejects.toThrow(cause);
});

test('any daml.yaml is read or refused clearly', async () => {
  const root = workspace({ 'daml.yaml': '' });
  const keys = ['name', 'version', 'source', 'dependencies', 'build-options'];
  const settings = fc.record(
    Object.fromEntries(
      keys.map((key) => [key, fc.oneof(fc.string(), fc.jsonValue({ maxDepth: 2 }))]),
    ),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.oneof(
        fc.string(),
        settings.map((each) => JSON.stringify(each)),
      ),
      async (text) => {
        writeFiles(root, { 'daml.yaml': text });
        const outcome = await findProjects([root]).catch((error: unknown) => error);
        expect(Array.isArray(outcome) || outcome instanceof WorkbenchError).toBe(true);
      },
    ),
    { seed: 5, numRuns: 200 },
  );
});

test.for(['utf8', 'utf16le'] as const)(
  'a bump changes only versions in a file saved on Windows as %s',
  async (encoding) => {
    const saved = (text: string) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, encoding);
    const lib = (version: string) =>
      saved(`sdk-version: 1.0.0\n# né 1.0.0\nname: lib\nversion: "${version}"\nsource: daml\n`);
    const root = workspace({ 'app/daml.yaml': saved(APP), 'lib/daml.yaml': lib('1.0.0') });
    expect(await bumpVersion(await findProjects([root]), 'lib')).toMatchObject({ to: '1.0.1' });
    expect(readFileSync(join(root, 'lib/daml.yaml'))).toEqual(lib('1.0.1'));
    expect(readFileSync(join(root, 'app/daml.yaml'))).toEqual(
      saved(APP.replace('lib-1.0.0', 'lib-1.0.1')),
    );
  },
);

test('a daml.yaml that is a link stays one after a bump', async () => {
  const root = workspace({ 'kept.yaml': damlYaml('lib'), 'lib/daml/Main.daml': '' });
  symlinkSync(join(root, 'kept.yaml'), join(root, 'lib/daml.yaml'));
  await bumpVersion(await findProjects([root]), 'lib');
  expect(readFileSync(join(root, 'kept.yaml'), 'utf8')).toContain('1.0.1');
});

test('a watch builds on a change, uploads what changed, and outlives a failure', async () => {
  const root = workspace({
    'app/daml.yaml': APP,
    'lib/daml.yaml': damlYaml('lib'),
    'app/daml/Main.daml': 'one',
  });
  const seen: string[] = [];
  const controller = new AbortController();
  const watching = watchProjects(
    [root],
    {
      async build() {
        const source = readFileSync(join(root, 'app/daml/Main.daml'), 'utf8');
        if (source === 'broken') throw new Error('parse error');
        if (source === 'one') writeFiles(root, { 'lib/.daml/dist/lib-1.0.0.dar': '' });
        writeFiles(root, { 'app/.daml/dist/app-1.0.0.dar': source });
      },
      upload: async (dars) => void seen.push(dars.map((dar) => basename(dar)).join()),
      failed: (error) => seen.push(messageOf(error)),
    },
    controller.signal,
  );
  for (const [count, next] of ['broken', 'second', 'stop'].entries()) {
    await expect.poll(() => seen.length, { timeout: 20_000 }).toBe(count + 1);
    writeFiles(root, { 'app/daml/Main.daml': next });
  }
  controller.abort();
  await watching;
  expect(seen).toEqual(['lib-1.0.0.dar,app-1.0.0.dar', 'parse error', 'app-1.0.0.dar']);
});

test("a .env keeps others' text as text", () => {
  const values = { A: 'a b::12', B: "$(x)'\nC=1" };
  expect(envText([{ title: 'one\nD=2', values }])).toBe(
    "# one D=2\nA='a b::12'\nB='$(x)%27%0aC=1'",
  );
});

test('a file that cannot be read hides no other project', async () => {
  const root = workspace({
    'daml.yaml': 'name: whole\nsource: nowhere\n',
    'fixtures/daml.yaml': 'name: [',
    'lib/daml.yaml': damlYaml('lib'),
  });
  const skipped: string[] = [];
  const projects = await findProjects([root], ({ message }) => skipped.push(message));
  expect(projects.map(({ name }) => name)).toEqual(['lib']);
  expect(skipped).toEqual([
    expect.stringContaining('no version'),
    expect.stringContaining('not valid YAML'),
  ]);
});

test('a bump follows merge keys, and changes only what names the new build', async () => {
  const files = (version: string) => ({
    'lib/daml.yaml':
      `shared: &shared\n  version: ${version}\n<<: *shared\nname: lib\nupgrades: old/lib-1.0.0.dar\n` +
      `build-options: [--upgrades=old/lib-1.0.0.dar, -o, out/lib-${version}.dar] # was lib-1.0.0.dar\n`,
    'app/daml.yaml': damlYaml(
      'app',
      `${needing(`../lib/out/lib-${version}.dar`)}module-prefixes:\n  lib-${version}: Lib\n` +
        `build-options: ['--package=lib-${version} with (A as B)']\n`,
    ),
    'both/daml.yaml': damlYaml(
      'both',
      `${needing(`../lib/out/lib-${version}.dar`)}  - old/lib-1.0.0.dar\nmodule-prefixes:\n  lib-1.0.0: Old\n`,
    ),
  });
  const root = workspace(files('1.0.0'));
  await bumpVersion(await findProjects([root]), 'lib');
  for (const [path, text] of Object.entries(files('1.0.1'))) {
    expect(readFileSync(join(root, path), 'utf8')).toBe(text);
  }
});
