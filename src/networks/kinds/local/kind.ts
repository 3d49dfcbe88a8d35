import { spawn, type ChildProcess } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { NetworkEndpoints } from '../../../core/canton/endpoints';
import { inputError, messageOf, WorkbenchError } from '../../../core/base/errors';
import { requiredPortTaken } from '../../../core/base/listen';
import type { Task } from '../../../core/base/task';
import { Issuer } from '../../auth/issuer';
import { jwksText } from '../canton/auth-config';
import { bringUp } from '../canton/bring-up';
import { onFreePorts, type PortNotes } from '../canton/choose-ports';
import { cantonConfig, PASSWORD_VARIABLE } from '../canton/config';
import { consoleArguments, consoleConfig } from '../canton/console';
import { readDataFacts, saveDataFacts } from '../canton/data-facts';
import { asJavaOptions, daemonArguments, jvmOptions, type ClassData } from '../canton/jvm';
import { scriptFailure } from '../canton/launched';
import { givenPorts, nodesOf, storageOf, type Ports } from '../canton/nodes';
import { requirePoolsFit } from '../canton/pools';
import { dataFolderSnapshots } from '../common/data-folder-snapshots';
import type { EngineNotes } from '../docker/deployment';
import type { Postgres } from '../docker/postgres';
import type { LogRequest, NetworkKind, NetworkInstance } from '../common/kind';
import { fileLines, gzippedLines } from '../../logs/lines';
import { isPortFree, LOOPBACK } from '../../host/ports';
import { endProcess, isAlive, spawnDetached, type OwnProcess } from '../../host/processes';
import { until } from '../../../core/base/wait';
import { ClassArchive } from './class-archive';
import { findCanton, findJava, type Installation } from './installation';

const STOP_GRACE_MS = 60_000;

interface Notes extends PortNotes, EngineNotes {
  canton: OwnProcess;
  /** The process that makes the class-data archive. */
  dump: OwnProcess;
  /** It got as far as serving, so it is given time to stop. */
  served: boolean;
}

type LocalInstance = NetworkInstance<Notes>;

const fileOf = (instance: LocalInstance, name: string): string => join(instance.folder, name);

/** Docker is needed, and its client loaded, only for a network that keeps its data in Postgres. */
async function postgresOf(instance: LocalInstance): Promise<Postgres | undefined> {
  if (!instance.notes.engine) return undefined;
  const { Postgres } = await import('../docker/postgres');
  return Postgres.of(instance);
}

async function sequencerPorts(instance: LocalInstance): Promise<Ports> {
  const { synchronizers } = nodesOf(instance.spec);
  const ports = (await readDataFacts(instance)).sequencerPorts ?? [];
  for (const port of ports) {
    if (await isPortFree(port)) continue;
    throw new WorkbenchError(
      `Port ${port} is taken, and the stored data names it as a sequencer's.`,
      {
        wayOut: 'Stop the program that listens on it, or reset the network.',
      },
    );
  }
  const given = synchronizers.map(
    ({ sequencer }) => givenPorts(instance.spec)[`${sequencer}.public`],
  );
  for (const [at, port] of ports.entries()) {
    if (!given[at] || given[at] === port) continue;
    throw inputError(
      `The stored data names port ${port} as a sequencer's, so it cannot move to ${given[at]}.`,
      'Keep that port, or add --reset to delete the data.',
    );
  }
  while (ports.length < synchronizers.length) {
    const wish = given[ports.length];
    if (wish && (await isPortFree(wish))) {
      ports.push(wish);
      continue;
    }
    if (wish && instance.spec.strictPorts)
      throw requiredPortTaken(wish, "a sequencer's public API");
    // Below the range from which systems hand out ports, so that it stays free.
    const port = randomInt(30_000, 32_700);
    if (!ports.includes(port) && (await isPortFree(port))) ports.push(port);
  }
  await saveDataFacts(instance, { sequencerPorts: ports });
  return Object.fromEntries(
    synchronizers.map(({ sequencer }, at) => [`${sequencer}.public`, ports[at]]),
  );
}

async function spawnConsole(
  instance: LocalInstance,
  script: string | undefined,
  stdio: 'inherit' | 'pipe',
  { signal }: Task,
): Promise<{ code: number; output: string }> {
  const canton = await findCanton(instance.spec, instance.host);
  const archive = await ClassArchive.of(instance, canton, await findJava(instance.host));
  const classes = (await archive.isComplete()) ? { archive: archive.path } : undefined;
  const scriptFile =
    script === undefined ? undefined : fileOf(instance, `script${process.pid}.canton`);
  if (scriptFile) await writeFile(scriptFile, script ?? '');
  const [program, ...args] = canton.command;
  args.push(...consoleArguments(fileOf(instance, 'console.conf'), scriptFile));
  const env = {
    ...instance.host.env,
    JDK_JAVA_OPTIONS: asJavaOptions(jvmOptions(instance.spec, classes)),
  };
  const child = spawn(program, args, { env, stdio, signal, windowsHide: stdio === 'pipe' });
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream?.on('data', (chunk) => (output += chunk));
  try {
    const [code] = (await once(child, 'close')) as [number | null];
    return { code: code ?? 1, output };
  } finally {
    if (scriptFile) await rm(scriptFile, { force: true });
  }
}

async function* logs(instance: LocalInstance, request: LogRequest): AsyncGenerator<string> {
  // Canton puts each hour's log aside; the last one is read too, for what happened a minute ago.
  const rolled = (await readdir(instance.folder)).filter((name) =>
    /^canton\.log\..*\.gz$/.test(name),
  );
  const latest = rolled.sort().at(-1);
  if (latest) yield* gzippedLines(fileOf(instance, latest));
  yield* fileLines(fileOf(instance, 'canton.log'), request);
  yield* fileLines(fileOf(instance, 'output.log'));
}

async function* linesSince(instance: LocalInstance, time: number): AsyncGenerator<string> {
  for await (const line of logs(instance, {})) {
    const logged = /^\{"@timestamp":"([^"]+)"/.exec(line)?.[1];
    if (!logged || Date.parse(logged) >= time) yield line;
  }
}

function endingOf({ exitCode, signalCode }: ChildProcess): string | undefined {
  if (signalCode) return `Canton was ended by ${signalCode}.`;
  return exitCode === null ? undefined : `Canton exited with code ${exitCode}.`;
}

interface Launch {
  canton: Installation;
  classes: ClassData;
  ports: Ports;
  postgres?: { host: string; port: number; password: string };
}

async function launch(
  instance: LocalInstance,
  plan: Launch,
  task: Task,
): Promise<NetworkEndpoints> {
  const { canton, classes, ports, postgres } = plan;
  const { spec, host } = instance;
  const [configFile, portsFile, outputFile] = ['canton.conf', 'ports.json', 'output.log'].map(
    (name) => fileOf(instance, name),
  );
  await Promise.all([portsFile, outputFile].map((file) => rm(file, { force: true })));
  const input = { spec, ports, address: LOOPBACK, version: canton.version, postgres, portsFile };
  const [issuer, jwksFile] = [await Issuer.of(instance), fileOf(instance, 'jwks.json')];
  if (issuer) await writeFile(jwksFile, jwksText(issuer));
  const auth = issuer && { issuer, jwksUrl: pathToFileURL(jwksFile).href };
  await writeFile(configFile, cantonConfig({ ...input, auth }), { mode: 0o600 });
  await writeFile(fileOf(instance, 'console.conf'), consoleConfig(spec, ports), { mode: 0o600 });

  const [program, ...args] = canton.command;
  args.push(...daemonArguments(configFile), '--log-level-stdout=OFF');
  args.push('--log-file-name', fileOf(instance, 'canton.log'), '--log-file-rolling-history=24');
  args.push('--log-file-rolling-pattern=yyyy-MM-dd-HH');
  const env = {
    ...host.env,
    JDK_JAVA_OPTIONS: asJavaOptions(jvmOptions(spec, classes)),
    [PASSWORD_VARIABLE]: postgres?.password,
  };
  const launchedAt = Date.now();
  const child = await spawnDetached(program, args, { outputFile, cwd: instance.dataFolder, env });
  await instance.note({ canton: { pid: child.pid, marker: configFile }, served: false });
  return bringUp(
    instance,
    {
      ports,
      innerPorts: ports,
      version: canton.version,
      hasBound: async () => existsSync(portsFile),
      ended: async () => endingOf(child),
      lines: () => linesSince(instance, launchedAt),
      async runScript(script, scriptTask) {
        const { code, output } = await spawnConsole(instance, script, 'pipe', scriptTask);
        if (code !== 0) throw scriptFailure(output);
      },
    },
    task,
  );
}

export const localKind: NetworkKind<Notes> = {
  logs,

  async start(instance, task) {
    const usesPostgres = storageOf(instance.spec) === 'postgres';
    if (usesPostgres) requirePoolsFit(instance.spec);
    const canton = await findCanton(instance.spec, instance.host);
    const archive = await ClassArchive.of(instance, canton, await findJava(instance.host));
    const archived = await archive.isComplete();
    const classes = archived ? { archive: archive.path } : { list: archive.list };
    const inner = await sequencerPorts(instance);
    let postgres: Launch['postgres'];
    if (usesPostgres) {
      const { Postgres } = await import('../docker/postgres');
      postgres = await (await Postgres.of(instance)).start({ publish: true }, task);
    }
    const endpoints = await onFreePorts(instance, (ports) =>
      launch(instance, { canton, classes, ports: { ...ports, ...inner }, postgres }, task),
    );
    const dump = archived
      ? undefined
      : await archive.startDump().catch((error: unknown) => {
          instance.warn(`Later starts cannot be made faster: ${messageOf(error)}`);
          return undefined;
        });
    await instance.note({ served: true, dump });
    return endpoints;
  },

  async stop(instance, { progress }) {
    const { canton, dump, served } = instance.notes;
    progress?.('Stopping Canton');
    await endProcess(canton, served ? STOP_GRACE_MS : 5000);
    if (await isAlive(dump)) {
      progress?.('Finishing the class-data archive, which makes later starts faster');
      const done = async (): Promise<boolean> => !(await isAlive(dump));
      await until('the archive', done, { timeoutMs: 180_000 }).catch(() => endProcess(dump, 0));
    }
    await instance.note({ canton: undefined, dump: undefined });
    await (await postgresOf(instance))?.stop();
  },

  async probe(instance) {
    if (!(await isAlive(instance.notes.canton))) {
      return { state: 'stopped', detail: "Canton's process has ended." };
    }
    const trouble = await (await postgresOf(instance))?.trouble();
    return trouble ? { state: 'unreachable', detail: trouble } : { state: 'running' };
  },

  async erase(instance) {
    await (await postgresOf(instance))?.deployment.erase();
  },

  console: async (instance, script, task) =>
    (await spawnConsole(instance, script, 'inherit', task)).code,

  snapshots: {
    async save(instance, folder, task) {
      await dataFolderSnapshots.save(instance, folder, task);
      await (await postgresOf(instance))?.save(folder, task);
    },
    async restore(instance, folder, task) {
      await dataFolderSnapshots.restore(instance, folder, task);
      if (storageOf(instance.spec) !== 'postgres') return;
      const { Postgres } = await import('../docker/postgres');
      await (await Postgres.of(instance)).restore(folder, task);
    },
  },
};
