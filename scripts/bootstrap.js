// Installs the dependencies when they are missing, so that a fresh clone needs only Node.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);
const { devDependencies } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));
const installed = (name) => existsSync(new URL(`node_modules/${name}/package.json`, root));

if (!Object.keys(devDependencies).every(installed)) {
  console.error('Installing dependencies…');
  // No dependency needs its install script, and ours would build twice.
  const flags = '--include=dev --global=false --ignore-scripts --no-audit --no-fund';
  const lockFile = existsSync(new URL('package-lock.json', root));
  const { status } = spawnSync(`npm ${lockFile ? 'ci' : 'install'} ${flags}`, {
    cwd: root,
    shell: true,
    stdio: ['ignore', 2, 2],
  });
  process.exitCode = status ?? 1;
}
