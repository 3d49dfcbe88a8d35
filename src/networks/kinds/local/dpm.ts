import { existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { WorkbenchError } from '../../../core/base/errors';
import type { Host } from '../../host/home';
import { dpmHome } from './installation';

/** How to start dpm, from PATH or from where its installer puts it; `undefined` when it is absent. */
export function tryDpm(host: Host): string[] | undefined {
  const { env, platform } = host;
  const names = platform === 'win32' ? ['dpm.exe', 'dpm.cmd', 'dpm.bat'] : ['dpm'];
  // A relative entry would find a dpm inside the project that is being built.
  const folders = (env.PATH ?? env.Path ?? '')
    .split(delimiter)
    .filter((folder) => isAbsolute(folder));
  const found = [...folders, join(dpmHome(host), 'bin')]
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find((path) => existsSync(path));
  if (!found) return undefined;
  return /\.(cmd|bat)$/.test(found) ? [env.ComSpec ?? 'cmd.exe', '/d', '/c', found] : [found];
}

export function findDpm(host: Host): string[] {
  const command = tryDpm(host);
  if (command) return command;
  throw new WorkbenchError('Building Daml needs dpm, which is not installed.', {
    code: 'NO_DPM',
    wayOut: 'Install it as docs.digitalasset.com describes, or upload a DAR that is already built.',
  });
}
