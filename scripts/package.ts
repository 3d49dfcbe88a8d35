// `npm run package`: writes the .vsix, with what .vscodeignore lets in.
import { createVSIX, listFiles, PackageManager } from '@vscode/vsce';
import { cpSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { installedFile } from '../src/core/base/installation';

const MAX_BYTES = 3_000_000;

const {
  devDependencies: _tools,
  scripts: _scripts,
  imports: _imports,
  bin: _bin,
  ...manifest
} = JSON.parse(readFileSync(installedFile('package.json'), 'utf8'));
const vsix = resolve(process.argv[2] ?? installedFile(`${manifest.name}-${manifest.version}.vsix`));

/** The editor shows it alone: without the screenshots, and with no other page to link to. */
const standalone = (readme: string): string =>
  readme
    .replace(/!\[[^\]]*\]\([^)]*\)|<img [^>]*>/g, '')
    .replace(/\[([^\]]*)\]\((?!https?:|#)[^)]*\)/g, '$1');

// A copy is packed, so that the README and the manifest can be trimmed for the editor.
const stage = mkdtempSync(join(tmpdir(), 'vsix-'));
try {
  const files = await listFiles({ cwd: installedFile(), packageManager: PackageManager.None });
  for (const path of [...files, '.vscodeignore']) cpSync(installedFile(path), join(stage, path));
  const readme = join(stage, 'README.md');
  writeFileSync(readme, standalone(readFileSync(readme, 'utf8')));
  writeFileSync(join(stage, 'package.json'), JSON.stringify(manifest, null, 2));
  await createVSIX({
    cwd: stage,
    packagePath: vsix,
    dependencies: false,
    allowMissingRepository: true,
  });
} finally {
  rmSync(stage, { recursive: true, force: true });
}

const { size } = statSync(vsix);
if (size > MAX_BYTES) {
  console.error(`${vsix} has ${size} bytes, over the limit of ${MAX_BYTES}.`);
  process.exitCode = 1;
}
