import { execSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { installedFile } from '../../src/core/base/installation';
import { isolated, scratchFolder } from '../support/cli';

const folder = scratchFolder();

const env = {
  ...process.env,
  ...isolated(join(folder, 'state')),
  npm_config_cache: join(folder, 'cache'),
  npm_config_offline: 'true',
};

const run = (command: string, cwd: string) =>
  execSync(command, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

const folders = (...names: string[]) =>
  names.map((name) => {
    mkdirSync(join(folder, name));
    return join(folder, name);
  });

const binIn = (prefix: string) =>
  `"${join(prefix, process.platform === 'win32' ? '' : 'bin', 'canton-workbench')}"`;

const { scripts, ...manifest } = JSON.parse(readFileSync(installedFile('package.json'), 'utf8'));

test('the packed command line installs offline, and runs the tour from another folder', () => {
  const [source, prefix, elsewhere] = folders('source', 'a prefix', 'elsewhere');
  // Packed from a copy with no scripts: `prepare` would rebuild dist/ under the other tests.
  writeFileSync(join(source, 'package.json'), JSON.stringify(manifest));
  for (const path of ['.npmignore', 'dist', 'media', 'sample', 'schemas', 'docs']) {
    cpSync(installedFile(path), join(source, path), { recursive: true });
  }
  const [{ filename, files }] = JSON.parse(run('npm pack --json', source));
  run(`npm install --global --prefix "${prefix}" ./${filename}`, source);

  const packed = files.map(({ path }) => path);
  expect(packed.filter((path) => /^(docs|media\/screenshots)\//.test(path))).toEqual([]);

  const bin = binIn(prefix);
  try {
    const { steps } = JSON.parse(run(`${bin} tour --json`, elsewhere));
    expect(steps.length).toBeGreaterThan(5);
    expect(steps.filter(({ ok }: { ok: boolean }) => !ok)).toEqual([]);
    const sample = JSON.parse(run(`${bin} dar sample --json`, elsewhere));
    expect(sample.templates).toContain('Asset:Asset');
  } finally {
    run(`${bin} down`, elsewhere);
  }
}, 240_000);

test('a global install from a git URL outlives the clone that npm makes', () => {
  const [repository, prefix] = folders('repository', 'git prefix');
  const { name, version, type, bin } = manifest;
  // The real `prepare`, around a build that needs no dependencies.
  const small = { name, version, type, bin, scripts: { prepare: scripts.prepare, build: 'cd .' } };
  writeFileSync(join(repository, 'package.json'), JSON.stringify(small));
  const script = 'scripts/unlink-git-clone.js';
  cpSync(installedFile(script), join(repository, script));
  mkdirSync(join(repository, 'dist'));
  writeFileSync(join(repository, 'dist/cli.js'), '#!/usr/bin/env node\nconsole.log("runs");\n');
  const commit =
    'git -c user.name=test -c user.email=test@example.com commit --no-gpg-sign -m test';
  run(`git init && git add . && ${commit}`, repository);

  run(`npm install --global --prefix "${prefix}" "git+${pathToFileURL(repository).href}"`, folder);
  expect(run(binIn(prefix), folder).trim()).toBe('runs');
}, 240_000);
