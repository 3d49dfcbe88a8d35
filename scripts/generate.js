// Generates src/core/canton/generated from proto/, unless it is up to date.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const tool = (path) => join(root, 'node_modules/@bufbuild', path);
const stamp = join(root, 'src/core/canton/generated/.source-hash');

const hash = createHash('sha256').update(readFileSync(tool('protoc-gen-es/package.json')));
for (const file of readdirSync(join(root, 'proto')).sort()) {
  hash.update(file).update(readFileSync(join(root, 'proto', file)));
}
const digest = hash.digest('hex');

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== digest) {
  const template = JSON.stringify({
    version: 'v2',
    clean: true,
    plugins: [
      {
        local: [process.execPath, tool('protoc-gen-es/bin/protoc-gen-es')],
        out: 'src/core/canton/generated',
        opt: 'target=ts',
      },
    ],
  });
  execFileSync(
    process.execPath,
    [tool('buf/bin/buf'), 'generate', 'proto', '--template', template],
    {
      cwd: root,
      stdio: 'inherit',
    },
  );
  writeFileSync(stamp, digest);
}
