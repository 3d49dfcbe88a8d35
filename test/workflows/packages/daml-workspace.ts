import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export function writeFiles(root: string, files: Record<string, string | Uint8Array>) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
}

export const damlYaml = (name: string, more = '') =>
  `name: ${name}\nversion: 1.0.0\nsource: daml\n${more}`;

/**
 * Stands in for dpm, under `home` as DPM_HOME. It "compiles" a project by copying the file
 * `builds/TEXT-VERSION.dar`, where TEXT is what daml/Main.daml holds.
 */
export function installStandInDpm(home: string) {
  const script = `
    const fs = require('node:fs');
    const [name, version] = ['name', 'version'].map((key) => new RegExp(key + ': (.*)').exec(fs.readFileSync('daml.yaml', 'utf8'))[1]);
    const built = 'builds/' + fs.readFileSync('daml/Main.daml', 'utf8').trim() + '-' + version + '.dar';
    if (!fs.existsSync(built)) { console.log('daml/Main.daml: parse error'); process.exit(1); }
    fs.mkdirSync('.daml/dist', { recursive: true });
    fs.copyFileSync(built, '.daml/dist/' + name + '-' + version + '.dar');`;
  writeFiles(home, {
    'bin/dpm.cjs': script,
    'bin/dpm.cmd': `@"${process.execPath}" "%~dp0dpm.cjs" %*`,
  });
  writeFileSync(join(home, 'bin/dpm'), `#!/bin/sh\nexec "${process.execPath}" "$0.cjs" "$@"\n`, {
    mode: 0o755,
  });
  return { DPM_HOME: home };
}
