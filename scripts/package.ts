// `npm run package`: writes the .vsix, with what package.json's `files` names.
import { createVSIX } from '@vscode/vsce';
import {
  cpSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { installedFile } from '../src/installation';

const MAX_BYTES = 3_000_000;

const {
  devDependencies: _tools,
  scripts: _scripts,
  imports: _imports,
  bin: _bin,
  files,
  ...manifest
} = JSON.parse(readFileSync(installedFile('package.json'), 'utf8'));
const vsix = resolve(process.argv[2] ?? installedFile(`${manifest.name}-${manifest.version}.vsix`));

/** The editor shows it alone: without the screenshots, and with no other page to link to. */
const standalone = (readme: string): string =>
  readme
    .replace(/!\[[^\]]*\]\([^)]*\)|<img [^>]*>/g, '')
    .replace(/\[([^\]]*)\]\((?!https?:|#)[^)]*\)/g, '$1');

const stage = mkdtempSync(join(tmpdir(), 'vsix-'));
try {
  const named = (files as string[]).filter((path) => !path.startsWith('!'));
  const leftOut = (files as string[]).flatMap((path) =>
    path.startsWith('!') ? installedFile(path.slice(1)) : [],
  );
  for (const path of [...named, 'LICENSE', 'README.md'].filter((each) =>
    existsSync(installedFile(each)),
  )) {
    const filter = (source: string): boolean => !leftOut.includes(source);
    cpSync(installedFile(path), join(stage, path), { recursive: true, filter });
  }
  const readme = join(stage, 'README.md');
  if (existsSync(readme)) writeFileSync(readme, standalone(readFileSync(readme, 'utf8')));
  writeFileSync(join(stage, 'package.json'), JSON.stringify(manifest, null, 2));
  writeFileSync(join(stage, '.vscodeignore'), '.vscodeignore\n');
  await createVSIX({
    cwd: stage,
    packagePath: vsix,
    dependencies: false,
    allowMissingRepository: true,
    skipLicense: !existsSync(join(stage, 'LICENSE')),
  });
} finally {
  rmSync(stage, { recursive: true, force: true });
}

const { size } = statSync(vsix);
if (size > MAX_BYTES) {
  console.error(`${vsix} has ${size} bytes, over the limit of ${MAX_BYTES}.`);
  process.exitCode = 1;
}
