// Finds the engine that the user's own `docker` command talks to, or says why there is none.
import Docker from 'dockerode';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { messageOf, systemCode, WorkbenchError } from '../../../core/base/errors';
import { decodeText } from '../../../core/base/decode-text';
import { parseJson } from '../../../core/base/json';
import type { Host } from '../../host/home';

const PING_TIMEOUT_MS = 15_000;

export interface Candidate {
  /** `unix://…`, `npipe://…` or `tcp://…` */
  endpoint: string;
  /** Where it was learned. */
  source: string;
  /** The user chose it, so no other engine may stand in. */
  chosen?: boolean;
}

export interface Attempt extends Candidate {
  outcome: 'answers' | 'absent' | 'stopped' | 'forbidden' | 'unsupported';
  detail?: string;
}

function readJson(path: string): Record<string, unknown> | undefined {
  try {
    return parseJson(decodeText(readFileSync(path))) as Record<string, unknown>;
  } catch {
    return undefined;
  }
}

function contextCandidate({ env, userHome }: Host): Candidate | undefined {
  const folder = env.DOCKER_CONFIG || join(userHome, '.docker');
  const name = env.DOCKER_CONTEXT || readJson(join(folder, 'config.json'))?.currentContext;
  if (typeof name !== 'string' || !name || name === 'default') return undefined;
  const id = createHash('sha256').update(name).digest('hex');
  const meta = readJson(join(folder, 'contexts', 'meta', id, 'meta.json'));
  const address = (meta?.Endpoints as { docker?: { Host?: unknown } } | undefined)?.docker?.Host;
  const endpoint = typeof address === 'string' ? address : '';
  return { endpoint, source: `the Docker context ${name}`, chosen: true };
}

function usualCandidates({ env, userHome, platform, dockerSockets }: Host): Candidate[] {
  const unix = (source: string, ...path: string[]): Candidate => ({
    endpoint: `unix://${join(...path)}`,
    source,
  });
  if (dockerSockets) return dockerSockets.map((path) => unix('the default socket', path));
  if (platform === 'win32') {
    return [
      { endpoint: 'npipe:////./pipe/docker_engine', source: 'the default pipe' },
      { endpoint: 'npipe:////./pipe/dockerDesktopLinuxEngine', source: 'Docker Desktop' },
      { endpoint: 'npipe:////./pipe/podman-machine-default', source: 'Podman' },
    ];
  }
  const runtime = env.XDG_RUNTIME_DIR;
  return [
    unix('the default socket', '/var/run/docker.sock'),
    ...(runtime ? [unix('rootless Docker', runtime, 'docker.sock')] : []),
    unix('Docker Desktop', userHome, '.docker/run/docker.sock'),
    unix('Docker Desktop', userHome, '.docker/desktop/docker.sock'),
    unix('Colima', userHome, '.colima/default/docker.sock'),
    unix('Rancher Desktop', userHome, '.rd/docker.sock'),
    ...(runtime ? [unix('Podman', runtime, 'podman/podman.sock')] : []),
    ...(env.TMPDIR ? [unix('Podman', env.TMPDIR, 'podman/podman-machine-default-api.sock')] : []),
    unix('Podman', userHome, '.local/share/containers/podman/machine/podman.sock'),
  ];
}

/** In the order of Docker's own command line, then the usual places. */
export function candidatesOf(host: Host): Candidate[] {
  const fromEnv = host.env.DOCKER_HOST;
  const chosen = fromEnv
    ? { endpoint: fromEnv, source: 'DOCKER_HOST', chosen: true }
    : contextCandidate(host);
  const usual = usualCandidates(host).filter(({ endpoint }) => endpoint !== chosen?.endpoint);
  return chosen ? [chosen, ...usual] : usual;
}

/** `undefined` for an engine on another machine, whose loopback ports cannot be reached. */
export function clientFor(endpoint: string, { env }: Host): Docker | undefined {
  // dockerode fills what is left out from this process's DOCKER_HOST.
  const blank = {
    host: undefined,
    port: undefined,
    socketPath: undefined,
    protocol: 'http' as const,
  };
  const socketPath = /^(?:unix|npipe):\/\/(.+)/.exec(endpoint)?.[1];
  if (socketPath) return new Docker({ ...blank, socketPath });
  const [, host, port] =
    /^(?:tcp|https?):\/\/(localhost|127(?:\.\d+){3}):(\d+)\/?$/.exec(endpoint) ?? [];
  if (!host) return undefined;
  const folder = env.DOCKER_CERT_PATH;
  if (!folder) return new Docker({ ...blank, host, port });
  const [ca, cert, key] = ['ca', 'cert', 'key'].map((name) =>
    readFileSync(join(folder, `${name}.pem`)),
  );
  return new Docker({ ...blank, protocol: 'https', host, port, ca, cert, key });
}

export async function tryCandidate(candidate: Candidate, host: Host): Promise<Attempt> {
  try {
    const docker = clientFor(candidate.endpoint, host);
    if (!docker) return { ...candidate, outcome: 'unsupported' };
    const filters = { label: ['canton-workbench.owner'] };
    await docker.listContainers({
      limit: 1,
      filters,
      abortSignal: AbortSignal.timeout(PING_TIMEOUT_MS),
    });
    return { ...candidate, outcome: 'answers' };
  } catch (error) {
    const code = systemCode(error);
    if (code === 'ENOENT') return { ...candidate, outcome: 'absent' };
    const outcome = code === 'EACCES' || code === 'EPERM' ? 'forbidden' : 'stopped';
    return { ...candidate, outcome, detail: messageOf(error) };
  }
}

function isOnPath(program: string, { env, platform }: Host): boolean {
  const endings = platform === 'win32' ? ['.exe', '.cmd', '.bat'] : [''];
  const folders = (env.PATH ?? env.Path ?? '').split(delimiter).filter(Boolean);
  return folders.some((folder) => endings.some((end) => existsSync(join(folder, program + end))));
}

function howToStart(endpoint: string, { platform }: Host): string {
  if (endpoint.includes('colima')) return 'Run `colima start`.';
  if (endpoint.includes('.rd')) return 'Start Rancher Desktop, with the dockerd engine.';
  if (endpoint.includes('podman')) {
    return `Run \`${platform === 'linux' ? 'systemctl --user start podman.socket' : 'podman machine start'}\`.`;
  }
  const isDesktop = platform !== 'linux' || /\.docker[\\/](desktop|run)/.test(endpoint);
  return isDesktop ? 'Start Docker Desktop.' : 'Run `sudo systemctl start docker`.';
}

export function stoppedError(endpoint: string, host: Host, cause?: unknown): WorkbenchError {
  return new WorkbenchError(`Docker does not answer at ${endpoint}.`, {
    code: 'DOCKER_STOPPED',
    wayOut: howToStart(endpoint, host),
    cause,
  });
}

/** Tells absent, stopped, forbidden and another context apart. */
export function explainAttempts(attempts: Attempt[], host: Host): WorkbenchError {
  const chosen = attempts.find((attempt) => attempt.chosen);
  const other = attempts.find(({ outcome }) => outcome === 'answers');
  const failed = chosen ?? attempts.find(({ outcome }) => outcome !== 'absent');
  if (failed?.outcome === 'forbidden') {
    return new WorkbenchError(`This user may not use Docker at ${failed.endpoint}.`, {
      code: 'DOCKER_FORBIDDEN',
      wayOut:
        host.platform === 'win32'
          ? 'Add the user to the docker-users group, and sign in again.'
          : 'Run `sudo usermod -aG docker $USER`, and log in again.',
    });
  }
  if (chosen && (other || chosen.outcome === 'unsupported')) {
    const trouble = !chosen.endpoint
      ? 'which does not exist'
      : chosen.outcome === 'unsupported'
        ? `${chosen.endpoint}, which is not on this machine`
        : `${chosen.endpoint}, which does not answer`;
    const but = other ? `; an engine runs at ${other.endpoint} (${other.source})` : '';
    return new WorkbenchError(`Docker is set by ${chosen.source}, ${trouble}${but}.`, {
      code: 'DOCKER_OTHER_CONTEXT',
      wayOut:
        chosen.source === 'DOCKER_HOST'
          ? `Unset DOCKER_HOST, or set it to ${other?.endpoint ?? 'an engine on this machine'}.`
          : 'Choose a running engine on this machine with `docker context use`.',
    });
  }
  const installed = ['docker', 'podman'].find((program) => isOnPath(program, host));
  const likely =
    failed ?? attempts.find(({ endpoint }) => installed && endpoint.includes(installed));
  if (likely) return stoppedError(likely.endpoint, host);
  return new WorkbenchError('Docker is not installed.', {
    code: 'DOCKER_ABSENT',
    wayOut:
      'Install Docker Desktop, Docker Engine, Colima or Podman; or use the kind local or embedded.',
  });
}

export async function findEngine(host: Host): Promise<Candidate> {
  const attempts: Attempt[] = [];
  for (const candidate of candidatesOf(host)) {
    const attempt = await tryCandidate(candidate, host);
    attempts.push(attempt);
    if (attempt.outcome !== 'answers') continue;
    if (attempt.chosen || !attempts[0].chosen) return candidate;
    break;
  }
  throw explainAttempts(attempts, host);
}
