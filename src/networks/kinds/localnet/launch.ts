// Runs LocalNet's own Compose files, and watches the containers meanwhile.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { inputError, WorkbenchError } from '../../../core/base/errors';
import { MIB, writeFileAtomically } from '../../../core/base/files';
import type { Task } from '../../../core/base/task';
import type { EngineInfo } from '../docker/fitness';
import { emulationWarning, ensureImage } from '../docker/images';
import { until } from '../../../core/base/wait';
import { Compose, type ComposeModel } from './compose';
import { composeFolderIn, releaseOf } from './folder';
import { brokenCheck, failureOf, FailureWatch } from './health';
import { ROLES } from './layout';
import { choosePorts, overrideText } from './override';
import type { Project, Service } from './project';
import { START_TIMEOUT_MS } from './ready';
import { ensureRelease } from './release';
import type { LocalNetInstance } from './instance';

const GIB = 1024 * MIB;
/** The heaps of canton and splice alone may grow to this. */
const LEAST_GIB = 5;
/** An engine that is given 8 GB reports a little less. */
const ADVISED_GIB = 7.5;

function requireMemory(instance: LocalNetInstance, { MemTotal }: EngineInfo): void {
  if (MemTotal >= ADVISED_GIB * GIB) return;
  const message = `Docker has ${(MemTotal / GIB).toFixed(1)} GiB of memory, and LocalNet needs about 8.`;
  if (MemTotal >= LEAST_GIB * GIB) return instance.warn(message);
  throw new WorkbenchError(message, {
    code: 'TOO_LITTLE_MEMORY',
    wayOut: 'Give it more (Docker Desktop: Settings, Resources; `colima start --memory 12`).',
  });
}

async function filesOf(
  instance: LocalNetInstance,
  task: Task,
): Promise<{ folder: string; release: string }> {
  const { folder: given, release: chosen, sha256, env } = instance.spec.localnet ?? {};
  if (!given && chosen) {
    const release = await ensureRelease(instance.host, chosen, sha256, task);
    if (!release.verified) {
      instance.warn(
        `No checksum was found for Splice ${chosen}, so its download is unchecked. Its SHA-256 is ${release.sha256}.`,
      );
    }
    return { folder: composeFolderIn(release.folder), release: chosen };
  }
  const folder = composeFolderIn(`${given}`);
  const release =
    chosen ?? env?.IMAGE_TAG ?? (await releaseOf(folder)) ?? instance.host.env.IMAGE_TAG;
  if (release) return { folder, release };
  throw inputError(
    `${folder} does not say which Splice version it is for.`,
    'Give it, as in --release 0.6.11.',
  );
}

function composeEnv(
  instance: LocalNetInstance,
  folder: string,
  release: string,
  profiles: string[],
): NodeJS.ProcessEnv {
  // A role has a profile and a switch, which must agree.
  const switches = ROLES.map(
    ({ name, variable }) =>
      [`${variable}_PROFILE`, profiles.includes(name) ? 'on' : 'off'] as const,
  );
  return {
    // Splice's files name this one with no default, and an empty path is the folder itself.
    ALPHA_PROTOCOL_VERSION_ENV: join(instance.folder, 'none.env'),
    ...instance.host.env,
    LOCALNET_ENV_DIR: join(folder, 'env'),
    ...instance.spec.localnet?.env,
    ...Object.fromEntries(switches),
    LOCALNET_DIR: folder,
    IMAGE_TAG: release,
    DOCKER_HOST: instance.notes.engine,
    DOCKER_CONTEXT: undefined,
  };
}

async function composeFor(
  instance: LocalNetInstance,
  project: Project,
  task: Task,
): Promise<[Compose, string]> {
  // Before a download that may take long.
  await Compose.find(instance.host.env);
  const { folder, release } = await filesOf(instance, task);
  // The super validator runs the synchronizer, so nothing works without it.
  const profiles = [
    ...new Set(['sv', ...(instance.spec.localnet?.profiles ?? ROLES.map(({ name }) => name))]),
  ];
  const files = (option: string, ...names: string[]): string[] =>
    names
      .map((name) => join(folder, name))
      .filter((path) => existsSync(path))
      .flatMap((path) => [option, path]);
  const compose = (await Compose.find(composeEnv(instance, folder, release, profiles))).with(
    ...['--ansi', 'never', '--project-name', project.name],
    ...files('--env-file', 'compose.env', 'env/common.env'),
    ...files('--file', 'compose.yaml', 'resource-constraints.yaml'),
    ...profiles.flatMap((profile) => ['--profile', profile]),
  );
  const known = (await compose.run(['config', '--profiles'], task.signal))
    .split(/\s+/)
    .filter(Boolean);
  const unknown = profiles.find((profile) => !known.includes(profile));
  if (unknown)
    throw inputError(
      `This LocalNet has no profile "${unknown}".`,
      `Choose from: ${known.join(', ')}.`,
    );
  return [compose, release];
}

const isAwaited = ({ info: { State } }: Service): boolean =>
  State.Running && State.Health?.Status === 'starting';

/** Ends when Compose has started everything, or early, with a service whose check cannot run. */
async function upWatched(
  compose: Compose,
  project: Project,
  task: Task,
): Promise<Service | undefined> {
  const stop = new AbortController();
  const signal = task.signal ? AbortSignal.any([task.signal, stop.signal]) : stop.signal;
  let outcome: { error?: unknown } | undefined;
  const running = compose.run(['up', '--detach', '--remove-orphans'], signal).then(
    () => (outcome = {}),
    (error: unknown) => (outcome = { error }),
  );
  const watch = new FailureWatch();
  const look = async (): Promise<{ broken?: Service } | undefined> => {
    const ended = outcome;
    const services = await project.services();
    await watch.check(services);
    if (ended && !ended.error) return {};
    const broken = services.find(brokenCheck);
    if (broken) return { broken };
    if (ended) {
      // Compose calls a container unhealthy as soon as it restarts, and does not say why.
      const ailing = services.find(
        ({ info }) => info.RestartCount > 0 || info.State.Health?.Status === 'unhealthy',
      );
      throw ailing ? await failureOf(ailing) : ended.error;
    }
    const [awaited] = services.filter(isAwaited);
    if (awaited) task.progress?.(`Waiting for ${awaited.name}`);
    return undefined;
  };
  try {
    return (await until('LocalNet', look, { signal, timeoutMs: START_TIMEOUT_MS, everyMs: 1000 }))
      .broken;
  } finally {
    stop.abort();
    await running;
  }
}

export async function launch(
  instance: LocalNetInstance,
  project: Project,
  task: Task,
): Promise<void> {
  const { docker } = project;
  const engine = (await docker.info()) as EngineInfo;
  requireMemory(instance, engine);
  const [compose, release] = await composeFor(instance, project, task);
  const model = JSON.parse(
    await compose.run(['config', '--format', 'json'], task.signal),
  ) as ComposeModel;

  const images = Object.values(model.services).flatMap(({ image, build }) =>
    image && !build ? image : [],
  );
  for (const image of new Set(images)) {
    const { Architecture } = await ensureImage(docker, image, task);
    const warning = emulationWarning(image, Architecture, engine.Architecture);
    if (warning) instance.warn(warning);
  }
  for (const moved of await choosePorts(model)) instance.warn(moved);
  const { dataRelease = release } = instance.notes;
  if (dataRelease !== release) {
    instance.warn(
      `The data was made by Splice ${dataRelease}, and this is ${release}. If it misbehaves, reset it.`,
    );
  }
  await instance.note({ dataRelease });

  const { ApiVersion } = await docker.version();
  const oldEngine = ApiVersion.localeCompare('1.44', 'en', { numeric: true }) < 0;
  const unchecked = new Set<string>();
  const override = join(instance.folder, 'compose.override.yaml');
  for (;;) {
    await writeFileAtomically(
      override,
      overrideText(model, { project: project.name, oldEngine, unchecked }),
    );
    task.progress?.(`Starting Splice ${release}`);
    const broken = await upWatched(compose.with('--file', override), project, task);
    if (!broken) return;
    // An image without a shell cannot even run the check that always passes.
    if (unchecked.has(broken.name))
      throw await failureOf(broken, `${broken.name} cannot run a health check.`);
    unchecked.add(broken.name);
    instance.warn(
      `The health check of ${broken.name} cannot run (${brokenCheck(broken)}), so it is left out.`,
    );
    await broken.container.remove({ force: true, v: true });
  }
}
