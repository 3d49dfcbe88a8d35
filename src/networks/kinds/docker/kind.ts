import type Docker from 'dockerode';
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { NetworkEndpoints } from '../../../core/canton/endpoints';
import { WorkbenchError } from '../../../core/base/errors';
import type { Task } from '../../../core/base/task';
import { Issuer } from '../../auth/issuer';
import { jwksText } from '../canton/auth-config';
import { bringUp } from '../canton/bring-up';
import { onFreePorts, type PortNotes } from '../canton/choose-ports';
import { cantonConfig, PASSWORD_VARIABLE } from '../canton/config';
import { consoleArguments, consoleConfig } from '../canton/console';
import { asJavaOptions, daemonArguments, dumpOptions, jvmOptions } from '../canton/jvm';
import { scriptFailure } from '../canton/launched';
import { portsFrom, storageOf, type Ports } from '../canton/nodes';
import { requirePoolsFit } from '../canton/pools';
import { versionIn } from '../canton/version';
import { dataFolderSnapshots } from '../common/data-folder-snapshots';
import type { LogRequest, NetworkKind, NetworkInstance } from '../common/kind';
import { fileLines } from '../../logs/lines';
import { LOOPBACK, USUAL_PORT } from '../../host/ports';
import { until } from '../../../core/base/wait';
import { containerLines, endingOf, execute, executeAttached, putFiles } from './containers';
import { DATA_FOLDER, DATA_MOUNT, Deployment, type EngineNotes } from './deployment';
import { unlessGone } from './errors';
import { imageOf, requireRoom } from './fitness';
import { ensureImage } from './images';
import { Postgres, type PostgresAccess } from './postgres';

const CANTON = '/app/bin/canton';
const FILES = '/workbench';
const CACHE_MOUNT = '/cache';
const CLASS_LIST = `${FILES}/classes.list`;

interface Notes extends PortNotes, EngineNotes {
  /** The class-data archive, as the container sees it. */
  archive: string;
  /** The exec that makes that archive. */
  dump: string;
  /** It got as far as serving, so it is given time to stop. */
  served: boolean;
}

type DockerInstance = NetworkInstance<Notes>;

/** A container's log goes with it, so a stop keeps a copy. */
const savedLog = (instance: DockerInstance): string => join(instance.folder, 'canton.log');

const javaOptions = (options: string[]): string => `JDK_JAVA_OPTIONS=${asJavaOptions(options)}`;

async function consoleCommand(container: Docker.Container, script?: string): Promise<string[]> {
  const name = `script${process.pid}.canton`;
  if (script !== undefined) await putFiles(container, FILES, { [name]: script });
  const scriptFile = script === undefined ? undefined : `${FILES}/${name}`;
  return [CANTON, ...consoleArguments(`${FILES}/console.conf`, scriptFile)];
}

/** Not the container's own options, which would list the console's classes over the daemon's. */
function consoleEnv({ spec, notes: { archive } }: DockerInstance): string[] {
  return [javaOptions(jvmOptions(spec, archive ? { archive } : undefined))];
}

interface Launch {
  deployment: Deployment;
  image: string;
  archive: string;
  ports: Ports;
  postgres?: PostgresAccess;
}

/** Returns the container, not yet started, and whether it will find a class-data archive. */
async function createContainer(
  instance: DockerInstance,
  plan: Launch,
): Promise<[Docker.Container, boolean]> {
  const { deployment, image, archive, ports, postgres } = plan;
  const { spec } = instance;
  const inner = portsFrom(USUAL_PORT, spec);
  const published = Object.keys(ports).map((api) => [`${inner[api]}/tcp`, `${ports[api]}`]);
  const { cacheVolume } = deployment;
  const Mounts = [
    await deployment.dataMount('canton'),
    await deployment.mount(cacheVolume, cacheVolume, CACHE_MOUNT),
  ];
  const create = (archived: boolean): Promise<Docker.Container> =>
    deployment.create('canton', {
      Image: image,
      // The image's own entrypoint turns on metrics and debug logs, which slow the start.
      Entrypoint: [CANTON],
      Cmd: [
        ...daemonArguments(`${FILES}/canton.conf`),
        '--log-level-stdout=INFO',
        '--log-file-appender=off',
      ],
      WorkingDir: DATA_FOLDER,
      Env: [
        javaOptions(jvmOptions(spec, archived ? { archive } : { list: CLASS_LIST })),
        'MALLOC_ARENA_MAX=2',
        ...(postgres ? [`${PASSWORD_VARIABLE}=${postgres.password}`] : []),
      ],
      ExposedPorts: Object.fromEntries(published.map(([port]) => [port, {}])),
      HostConfig: {
        Mounts,
        PortBindings: Object.fromEntries(
          published.map(([port, HostPort]) => [port, [{ HostIp: LOOPBACK, HostPort }]]),
        ),
      },
    });

  let container = await create(true);
  const archived = await container.infoArchive({ path: archive }).then(
    (response: { resume?: () => void }) => (response.resume?.(), true),
    (error: unknown) => unlessGone(error) ?? false,
  );
  if (!archived) container = await create(false);
  const input = { spec, ports: inner, address: '0.0.0.0', version: versionIn(image), postgres };
  const issuer = await Issuer.of(instance);
  const auth = issuer && { issuer, jwksUrl: `file://${FILES}/jwks.json` };
  await putFiles(container, '/', {
    [FILES.slice(1)]: null,
    [`${FILES.slice(1)}/canton.conf`]: cantonConfig({ ...input, auth }),
    [`${FILES.slice(1)}/jwks.json`]: jwksText(issuer),
    [`${FILES.slice(1)}/console.conf`]: consoleConfig(spec, inner),
  });
  await putFiles(container, DATA_MOUNT, { db: null });
  await putFiles(container, CACHE_MOUNT, { classes: null });
  return [container, archived];
}

/** Makes the archive in the background. It gets its name only when it is whole. */
async function startDump(container: Docker.Container, archive: string): Promise<string> {
  const [list, draft] = [`${CLASS_LIST}.dumped`, `${archive}.draft`];
  const script = 'cp "$1" "$2" && "$3" > /dev/null 2>&1 && mv "$4" "$5"';
  const exec = await container.exec({
    Cmd: ['sh', '-c', script, 'dump', CLASS_LIST, list, CANTON, draft, archive],
    Env: [javaOptions(dumpOptions(list, draft))],
  });
  (await exec.start({ Detach: true })).resume();
  return exec.id;
}

async function launch(
  instance: DockerInstance,
  plan: Launch,
  task: Task,
): Promise<NetworkEndpoints> {
  const { deployment, image, archive, ports } = plan;
  const [container, archived] = await createContainer(instance, plan);
  await instance.note({ archive, served: false, dump: undefined });
  task.signal?.throwIfAborted();
  await container.start();
  const endpoints = await bringUp(
    instance,
    {
      ports,
      innerPorts: portsFrom(USUAL_PORT, instance.spec),
      version: versionIn(image),
      ended: async () => endingOf('Canton', await container.inspect().catch(unlessGone)),
      lines: () => logs(instance, {}),
      async runScript(script, { signal }) {
        const command = await consoleCommand(container, script);
        const { code, output } = await execute(container, command, {
          env: consoleEnv(instance),
          signal,
        });
        if (code !== 0) throw scriptFailure(output);
      },
    },
    task,
  );
  const dump = archived ? undefined : await deployment.attempt(() => startDump(container, archive));
  await instance.note({ served: true, dump });
  return endpoints;
}

async function* logs(instance: DockerInstance, request: LogRequest): AsyncGenerator<string> {
  const deployment = instance.notes.engine ? await Deployment.of(instance) : undefined;
  const container = await deployment?.find('canton').catch(() => undefined);
  yield* container ? containerLines(container, request) : fileLines(savedLog(instance));
}

async function stopCanton(
  instance: DockerInstance,
  deployment: Deployment,
  { progress }: Task,
): Promise<void> {
  const container = await deployment.find('canton');
  if (!container) return;
  const { dump, served } = instance.notes;
  const dumped = async (): Promise<boolean> =>
    !dump || !(await deployment.docker.getExec(dump).inspect().catch(unlessGone))?.Running;
  if (!(await dumped())) {
    progress?.('Finishing the class-data archive, which makes later starts faster');
    await until('the archive', dumped, { timeoutMs: 180_000 }).catch(() => {});
  }
  progress?.('Stopping Canton');
  await container.stop({ t: served ? 60 : 5 }).catch(unlessGone);
  const lines = async function* (): AsyncGenerator<string> {
    for await (const line of containerLines(container, {})) yield `${line}\n`;
  };
  // A full disk must not keep a network from stopping.
  await pipeline(lines, createWriteStream(savedLog(instance))).catch(() => {});
  await deployment.remove('canton');
}

export const dockerKind: NetworkKind<Notes> = {
  logs,

  async start(instance, task) {
    const usesPostgres = storageOf(instance.spec) === 'postgres';
    if (usesPostgres) requirePoolsFit(instance.spec);
    const deployment = await Deployment.of(instance);
    const image = imageOf(instance.spec, instance.host);
    const { archive, postgres } = await deployment.attempt(async () => {
      const { Id } = await requireRoom(instance, deployment.docker, () =>
        ensureImage(deployment.docker, image, task),
      );
      return {
        archive: `${CACHE_MOUNT}/classes/${Id.slice(-16)}.jsa`,
        postgres: usesPostgres
          ? await new Postgres(deployment).start({ publish: false }, task)
          : undefined,
      };
    });
    return onFreePorts(instance, (ports) =>
      deployment.attempt(() =>
        launch(instance, { deployment, image, archive, ports, postgres }, task),
      ),
    );
  },

  async stop(instance, task) {
    if (!instance.notes.engine) return;
    const deployment = await Deployment.of(instance);
    await deployment.attempt(() => stopCanton(instance, deployment, task));
    await new Postgres(deployment).stop();
  },

  async probe(instance) {
    if (!instance.notes.engine) return { state: 'stopped' };
    const deployment = await Deployment.of(instance);
    const info = await deployment.attempt(() => deployment.inspect('canton'));
    const ending = endingOf('Canton', info);
    if (ending) return { state: 'stopped', detail: ending };
    if (info?.State.Paused)
      return { state: 'unreachable', detail: "Canton's container is paused." };
    const usesPostgres = storageOf(instance.spec) === 'postgres';
    const trouble = usesPostgres && (await new Postgres(deployment).trouble());
    if (trouble) return { state: 'unreachable', detail: trouble };
    const restarted = Date.parse(info?.State.FinishedAt ?? '') > 0;
    const detail = restarted
      ? `Canton's container was restarted at ${info?.State.StartedAt}.`
      : undefined;
    return { state: 'running', detail };
  },

  async erase(instance) {
    if (instance.notes.engine) await (await Deployment.of(instance)).erase();
  },

  async console(instance, script, { signal }) {
    const deployment = await Deployment.of(instance);
    return deployment.attempt(async () => {
      const container = await deployment.find('canton');
      if (!container) throw new WorkbenchError("Canton's container has been removed.");
      const command = await consoleCommand(container, script);
      return executeAttached(container, command, { env: consoleEnv(instance), signal });
    });
  },

  snapshots: {
    async save(instance, folder, task) {
      const deployment = await Deployment.of(instance);
      await dataFolderSnapshots.save(instance, folder, task);
      if (storageOf(instance.spec) === 'postgres')
        return new Postgres(deployment).save(folder, task);
      const image = imageOf(instance.spec, instance.host);
      return deployment.saveVolume('canton', image, join(folder, 'canton.tar'), task);
    },
    async restore(instance, folder, task) {
      const deployment = await Deployment.of(instance);
      const image = imageOf(instance.spec, instance.host);
      if (storageOf(instance.spec) === 'postgres')
        await new Postgres(deployment).restore(folder, task);
      else await deployment.restoreVolume('canton', image, join(folder, 'canton.tar'), task);
      await dataFolderSnapshots.restore(instance, folder, task);
    },
  },
};
