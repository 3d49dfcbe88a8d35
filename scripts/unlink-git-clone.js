// `npm install --global GIT-URL` prepares a temporary clone with a second `npm install`, which
// inherits --global and links the clone into the prefix. The package would be unpacked through that
// link and be deleted with the clone, so this puts back the empty folder that npm expects.
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const { npm_config_global_prefix: prefix, npm_package_name: name } = process.env;
const root = realpathSync(new URL('..', import.meta.url));

if (prefix && name && /[\\/]tmp[\\/]git-clone[^\\/]*$/.test(root)) {
  const link = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  if (existsSync(link) && realpathSync(link) === root) {
    unlinkSync(link);
    mkdirSync(link);
  }
}
