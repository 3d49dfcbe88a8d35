import type Docker from 'dockerode';
import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { WorkbenchError } from '../../../core/base/errors';
import { MIB, writeFileAtomically } from '../../../core/base/files';
import type { Task } from '../../../core/base/task';
import { DATABASE_USER } from '../canton/config';
import { nodeNames } from '../canton/nodes';
import { requirePoolsFit } from '../canton/pools';
import type { NetworkInstance } from '../common/kind';
import { freePorts, LOOPBACK } from '../../host/ports';
import { unlessMissing } from '../../records/store';
import { until } from '../../../core/base/wait';
import { containerLines, endingOf, execute } from './containers';
import { DATA_FOLDER, Deployment, type EngineNotes } from './deployment';
import { statusOf, unlessGone } from './errors';
import { ensureImage } from './images';

const DEFAULT_IMAGE = 'postgres:17';
const PORT = 5432;

// Durability stays on: nodes that lose different commits no longer agree.
const SETTINGS = {
  shared_buffers: '256MB',
  work_mem: '16MB',
  max_wal_size: '1GB',
  random_page_cost: '1.1',
  // Canton's queries are short; compiling them takes longer than running them.
  jit: 'off',
};

export interface PostgresAccess {
  host: string;
  port: number;
  password: string;
}

/** A network's Postgres, in a container of its own, with a database for each node. */
export class Postgres {
  constructor(readonly deployment: Deployment) {}

  static async of(instance: NetworkInstance<EngineNotes>): Promise<Postgres> {
    return new Postgres(await Deployment.of(instance));
  }

  private get image(): string {
    const { spec, host } = this.deployment.instance;
    return spec.postgres?.image ?? (host.env.CANTON_POSTGRES_IMAGE || DEFAULT_IMAGE);
  }

  /** With `publish` it is reached on loopback; without, only from the network's containers. */
  start({ publish }: { publish: boolean }, task: Task): Promise<PostgresAccess> {
    const { deployment, image } = this;
    return deployment.attempt(async () => {
      const { maxConnections } = requirePoolsFit(deployment.instance.spec);
      await ensureImage(deployment.docker, image, task);
      task.progress?.('Starting Postgres');
      const password = await this.password();
      const [port] = publish ? await freePorts([0]) : [PORT];
      const settings = Object.entries({ ...SETTINGS, max_connections: maxConnections });
      const container = await deployment.create('postgres', {
        Image: image,
        Cmd: ['postgres', ...settings.flatMap(([name, value]) => ['-c', `${name}=${value}`])],
        Env: [
          `POSTGRES_USER=${DATABASE_USER}`,
          `POSTGRES_PASSWORD=${password}`,
          `PGDATA=${DATA_FOLDER}`,
        ],
        StopSignal: 'SIGINT',
        ExposedPorts: { [`${PORT}/tcp`]: {} },
        HostConfig: {
          Mounts: [await deployment.dataMount('postgres')],
          ShmSize: 256 * MIB,
          PortBindings: publish
            ? { [`${PORT}/tcp`]: [{ HostIp: LOOPBACK, HostPort: `${port}` }] }
            : {},
        },
      });
      await container.start();
      await this.createDatabases(container, password, task);
      return { host: publish ? LOOPBACK : 'postgres', port, password };
    });
  }

  stop(): Promise<void> {
    const { deployment } = this;
    return deployment.attempt(async () => {
      await (await deployment.find('postgres'))?.stop({ t: 60 }).catch(unlessGone);
      await deployment.remove('postgres');
      await deployment.removeNetwork();
    });
  }

  /** Why it does not serve, if it does not. */
  trouble(): Promise<string | undefined> {
    const { deployment } = this;
    return deployment.attempt(async () =>
      endingOf('Postgres', await deployment.inspect('postgres')),
    );
  }

  /** How many connections each node has open now. */
  connections(): Promise<Record<string, number>> {
    return this.deployment.attempt(async () => {
      const container = await this.deployment.find('postgres');
      if (!container) return {};
      const query = 'select datname, count(*) from pg_stat_activity group by 1';
      const rows = (await this.query(container, await this.password(), query)) ?? [];
      return Object.fromEntries(
        rows.map((row) => row.split('|')).map(([name, n]) => [name, Number(n)]),
      );
    });
  }

  save(folder: string, task: Task): Promise<void> {
    return this.deployment.saveVolume('postgres', this.image, join(folder, 'postgres.tar'), task);
  }

  restore(folder: string, task: Task): Promise<void> {
    return this.deployment.restoreVolume(
      'postgres',
      this.image,
      join(folder, 'postgres.tar'),
      task,
    );
  }

  /** It outlives a reset, because snapshots hold it too. */
  private async password(): Promise<string> {
    const path = join(this.deployment.instance.folder, 'postgres-password');
    const kept = await readFile(path, 'utf8').catch(unlessMissing);
    if (kept) return kept;
    const password = randomBytes(16).toString('hex');
    await writeFileAtomically(path, password, 0o600);
    return password;
  }

  /** Asks over TCP: while the image sets up a new database it serves only its Unix socket. */
  private async query(
    container: Docker.Container,
    password: string,
    sql: string,
  ): Promise<string[] | undefined> {
    const psql = ['psql', '-h', LOOPBACK, '-U', DATABASE_USER, '-d', 'postgres', '-At', '-c', sql];
    const { code, output } = await execute(container, psql, { env: [`PGPASSWORD=${password}`] });
    return code === 0 ? output.split('\n') : undefined;
  }

  private async createDatabases(
    container: Docker.Container,
    password: string,
    task: Task,
  ): Promise<void> {
    const created = async (): Promise<boolean> => {
      const ending = await this.trouble();
      if (ending) throw await failure(container, ending);
      const existing = await this.query(container, password, 'select datname from pg_database');
      if (!existing) return false;
      for (const node of nodeNames(this.deployment.instance.spec)) {
        if (existing.includes(node)) continue;
        if (!(await this.query(container, password, `create database "${node}"`))) return false;
      }
      return true;
    };
    const unlessEnding = (error: unknown): false => {
      if (statusOf(error) === 409) return false;
      throw error;
    };
    const options = { signal: task.signal, timeoutMs: 180_000, everyMs: 300 };
    await until('Postgres', () => created().catch(unlessEnding), options);
  }
}

async function failure(container: Docker.Container, ending: string): Promise<WorkbenchError> {
  const lines: string[] = [];
  for await (const line of containerLines(container, {})) if (line.trim()) lines.push(line);
  return new WorkbenchError(`${ending} Its log ends:\n${lines.slice(-5).join('\n')}`, {
    wayOut: 'Data made by another major version of Postgres needs that image, or a reset.',
  });
}
