// Where Canton and Java are on this machine.
import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { systemCode, WorkbenchError } from '../../../core/base/errors';
import { compareVersions, fits, versionIn } from '../canton/version';
import type { Host } from '../../host/home';
import { run } from '../../host/processes';
import type { NetworkSettings } from '../../records/spec';

export const MIN_JAVA = 17;
const MAIN_CLASS = 'com.digitalasset.canton.CantonCommunityApp';

export interface Installation {
  home: string;
  version?: string;
  jar?: string;
  /** Starts Canton without a shell. */
  command: [program: string, ...args: string[]];
}

const entriesOf = (folder: string): Promise<string[]> => readdir(folder).catch(() => []);

export function dpmHome({ env, platform, userHome }: Host): string {
  if (env.DPM_HOME) return env.DPM_HOME;
  return platform === 'win32' ? join(env.APPDATA ?? userHome, 'dpm') : join(userHome, '.dpm');
}

const javaOf = ({ env }: Host): string =>
  env.JAVA_HOME ? join(env.JAVA_HOME, 'bin', 'java') : 'java';

async function installationAt(home: string, host: Host): Promise<Installation | undefined> {
  const jarName = (await entriesOf(join(home, 'lib'))).find((name) => /^canton.*\.jar$/.test(name));
  const jar = jarName && join(home, 'lib', jarName);
  const version = jarName && versionIn(jarName);
  const script = join(home, 'bin', 'canton');
  // Windows runs canton.bat only through a shell, which would read paths as commands.
  if (host.platform !== 'win32' && existsSync(script))
    return { home, version, jar, command: [script] };
  return jar ? { home, version, jar, command: [javaOf(host), '-cp', jar, MAIN_CLASS] } : undefined;
}

/** The Cantons that dpm has downloaded, newest first. */
export async function dpmInstallations(host: Host): Promise<Installation[]> {
  const found: Installation[] = [];
  for (const edition of ['canton-open-source', 'canton-enterprise']) {
    const folder = join(dpmHome(host), 'cache', 'components', edition);
    for (const version of await entriesOf(folder)) {
      const installation = await installationAt(join(folder, version), host);
      if (installation) found.push({ ...installation, version });
    }
  }
  return found.sort((a, b) => compareVersions(b.version ?? '', a.version ?? ''));
}

/** The network's own folder, else CANTON_HOME, else dpm's newest; each only if its version fits. */
export async function findCanton(settings: NetworkSettings, host: Host): Promise<Installation> {
  const wanted = settings.version;
  const suits = ({ version }: Installation): boolean =>
    !wanted || !version || fits(version, wanted);
  const named = settings.cantonHome ?? (host.env.CANTON_HOME || undefined);
  const own = named === undefined ? undefined : await installationAt(resolve(named), host);
  if (named !== undefined && !own) {
    throw new WorkbenchError(`${named} holds neither bin/canton nor Canton's jar in lib.`, {
      code: 'NO_CANTON',
      wayOut: 'Name the folder of an unpacked Canton release, in --canton-home or CANTON_HOME.',
    });
  }
  const all = [...(own ? [own] : []), ...(settings.cantonHome ? [] : await dpmInstallations(host))];
  const found = all.find(suits);
  if (found) return found;
  const others = all.length > 0 ? `, only ${all.map(({ version }) => version).join(', ')}` : '';
  throw new WorkbenchError(`Canton${wanted ? ` ${wanted}` : ''} is not installed${others}.`, {
    code: 'NO_CANTON',
    wayOut: 'Install an SDK with `dpm install`, or set CANTON_HOME to an unpacked Canton release.',
  });
}

export interface Java {
  major: number;
  /** All that `java -version` says. */
  identity: string;
}

export async function findJava(host: Host): Promise<Java> {
  const wayOut = `Install a JDK, ${MIN_JAVA} or later, and put it on PATH or in JAVA_HOME.`;
  const java = javaOf(host);
  const { stderr } = await run(java, ['-version'], { env: host.env, windowsHide: true }).catch(
    (error: unknown) => {
      const cause = systemCode(error) === 'ENOENT' ? 'was not found' : 'does not run';
      throw new WorkbenchError(`Canton needs Java, and ${java} ${cause}.`, {
        code: 'NO_JAVA',
        wayOut,
      });
    },
  );
  const major = Number(/version "(?:1\.)?(\d+)/.exec(stderr)?.[1] ?? 0);
  if (major >= MIN_JAVA) return { major, identity: stderr };
  throw new WorkbenchError(`Canton needs Java ${MIN_JAVA} or later, and this is ${major}.`, {
    code: 'NO_JAVA',
    wayOut,
  });
}
