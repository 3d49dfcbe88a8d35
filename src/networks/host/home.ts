import { homedir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';

/** The machine as networks see it. Tests give their own. */
export interface Host {
  /** The state folder, shared by the editor and the command line. */
  home: string;
  env: NodeJS.ProcessEnv;
  userHome: string;
  platform: NodeJS.Platform;
  /** For what can be made again, such as class-data archives. `cache` in `home`, unless given. */
  cache?: string;
  /** Replaces the usual places of a Docker socket. */
  dockerSockets?: string[];
}

export function workbenchHome(
  env = process.env,
  userHome = homedir(),
  platform = process.platform,
): string {
  if (env.CANTON_WORKBENCH_HOME) return resolve(env.CANTON_WORKBENCH_HOME);
  const dataFolder =
    platform === 'win32'
      ? env.LOCALAPPDATA || join(userHome, 'AppData', 'Local')
      : platform === 'darwin'
        ? join(userHome, 'Library', 'Application Support')
        : env.XDG_DATA_HOME || join(userHome, '.local', 'share');
  return join(dataFolder, 'canton-workbench');
}

export function thisHost(overrides: Partial<Host> = {}): Host {
  const { env = process.env, userHome = homedir(), platform = process.platform } = overrides;
  const home = overrides.home ?? workbenchHome(env, userHome, platform);
  const dockerSockets = env.CANTON_WORKBENCH_DOCKER_SOCKETS?.split(delimiter).filter(Boolean);
  const cache = env.CANTON_WORKBENCH_CACHE || undefined;
  return { dockerSockets, cache, ...overrides, env, userHome, platform, home };
}
