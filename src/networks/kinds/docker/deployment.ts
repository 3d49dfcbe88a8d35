// One network's containers, volumes and Docker network. Only what carries its label is touched.
import type Docker from 'dockerode';
import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { access } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { messageOf, WorkbenchError } from '../../../core/base/errors';
import type { Task } from '../../../core/base/task';
import type { NetworkInstance } from '../common/kind';
import { clientFor, findEngine, stoppedError } from './discover';
import { isEngineGone, unlessGone } from './errors';
import { ensureImage } from './images';

export const OWNER_LABEL = 'canton-workbench.owner';
const ROLE_LABEL = 'canton-workbench.role';
const ANSWER_TIMEOUT_MS = 60_000;

/** Every container keeps its data in DATA_FOLDER, on a volume that is mounted above it. */
export const DATA_MOUNT = '/data';
export const DATA_FOLDER = `${DATA_MOUNT}/db`;

export type Role = 'canton' | 'postgres' | 'copier';

export interface EngineNotes {
  /** The engine that holds the data. It is kept to, whatever the Docker context says later. */
  engine: string;
  /** The value of its label, which stays when the state folder moves or is spelt otherwise. */
  owner: string;
}

export class Deployment {
  /** Holds class-data archives, for every network of the state folder. */
  readonly cacheVolume: string;
  private readonly owner: string;

  private constructor(
    readonly instance: NetworkInstance<EngineNotes>,
    readonly docker: Docker,
    private readonly endpoint: string,
  ) {
    // Tells this state folder's networks from those of another, on the same engine.
    const homeId = createHash('sha256').update(instance.host.home).digest('hex').slice(0, 8);
    this.owner = instance.notes.owner ?? `canton-workbench-${instance.spec.name}-${homeId}`;
    this.cacheVolume = `canton-workbench-cache-${homeId}`;
  }

  /** Finds an engine on first use, and notes it. */
  static async of(instance: NetworkInstance<EngineNotes>): Promise<Deployment> {
    const endpoint = instance.notes.engine ?? (await findEngine(instance.host)).endpoint;
    const docker = clientFor(endpoint, instance.host);
    if (!docker) throw stoppedError(endpoint, instance.host);
    const deployment = new Deployment(instance, docker, endpoint);
    if (!instance.notes.engine) await instance.note({ engine: endpoint, owner: deployment.owner });
    return deployment;
  }

  /** Runs `work`, and puts the engine's failures into words. */
  async attempt<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      if (isEngineGone(error)) throw stoppedError(this.endpoint, this.instance.host, error);
      const refusal = /^\(HTTP code \d+\) [^-]*- (.*)/s.exec(messageOf(error))?.[1].trim();
      if (!refusal) throw error;
      const taken = /port is already allocated|address already in use|ports are not available/i;
      throw new WorkbenchError(`Docker refused: ${refusal}`, {
        code: taken.test(refusal) ? 'PORT_TAKEN' : 'DOCKER_REFUSED',
        wayOut: 'Run `doctor`.',
        cause: error,
      });
    }
  }

  async find(role: Role): Promise<Docker.Container | undefined> {
    const label = [`${OWNER_LABEL}=${this.owner}`, `${ROLE_LABEL}=${role}`];
    // A frozen engine accepts the connection and never answers.
    const abortSignal = AbortSignal.timeout(ANSWER_TIMEOUT_MS);
    const [found] = await this.docker.listContainers({
      all: true,
      filters: { label },
      abortSignal,
    });
    return found && this.docker.getContainer(found.Id);
  }

  async inspect(role: Role): Promise<Docker.ContainerInspectInfo | undefined> {
    return (await this.find(role))?.inspect().catch(unlessGone);
  }

  /** Replaces the container of that role. It joins the deployment's network under its role's name. */
  async create(role: Role, options: Docker.ContainerCreateOptions): Promise<Docker.Container> {
    await this.remove(role);
    const NetworkMode = role === 'copier' ? 'none' : await this.ensureNetwork();
    const LogConfig = { Type: 'json-file', Config: { 'max-size': '50m', 'max-file': '2' } };
    return this.docker.createContainer({
      ...options,
      name: `${this.owner}-${role}`,
      Labels: { [OWNER_LABEL]: this.owner, [ROLE_LABEL]: role },
      HostConfig: { ...options.HostConfig, NetworkMode, LogConfig },
      ...(role !== 'copier' && {
        NetworkingConfig: { EndpointsConfig: { [NetworkMode]: { Aliases: [role] } } },
      }),
    });
  }

  async remove(role: Role): Promise<void> {
    await (await this.find(role))?.remove({ force: true, v: true }).catch(unlessGone);
  }

  async removeNetwork(): Promise<void> {
    for (const { Id } of await this.docker.listNetworks({ filters: this.ownFilter })) {
      await this.docker.getNetwork(Id).remove().catch(unlessGone);
    }
  }

  dataMount(role: Role): Promise<Docker.MountSettings> {
    return this.mount(`${this.owner}-${role}`, this.owner, DATA_MOUNT);
  }

  /** Makes the volume unless it exists. */
  async mount(Name: string, owner: string, Target: string): Promise<Docker.MountSettings> {
    await this.docker.createVolume({ Name, Labels: { [OWNER_LABEL]: owner } });
    const { Labels } = await this.docker.getVolume(Name).inspect();
    if (Labels?.[OWNER_LABEL] === owner) return { Type: 'volume', Source: Name, Target };
    throw new WorkbenchError(`Docker has a volume ${Name} that was not made here.`, {
      wayOut: 'Give the network another name.',
    });
  }

  /** Deletes the data of a stopped network, which is then free to use another engine. */
  erase(): Promise<void> {
    return this.attempt(async () => {
      for (const role of ['canton', 'postgres', 'copier'] as const) await this.remove(role);
      await this.removeNetwork();
      await this.removeVolumes();
      await this.instance.note({ engine: undefined });
    });
  }

  saveVolume(role: Role, image: string, file: string, task: Task): Promise<void> {
    return this.withCopier(role, image, task, async (copier) => {
      const archive = await copier.getArchive({ path: DATA_FOLDER });
      await pipeline(archive, createWriteStream(file, { mode: 0o600 }), { signal: task.signal });
    });
  }

  async restoreVolume(role: Role, image: string, file: string, task: Task): Promise<void> {
    // All that can be known to fail is tried before the old data goes.
    await access(file);
    await this.attempt(() => ensureImage(this.docker, image, task));
    await this.attempt(() => this.remove('copier').then(() => this.removeVolumes(role)));
    await this.withCopier(role, image, task, async (copier) => {
      await copier.putArchive(createReadStream(file), { path: DATA_MOUNT });
    });
  }

  private get ownFilter(): { label: string[] } {
    return { label: [`${OWNER_LABEL}=${this.owner}`] };
  }

  private async removeVolumes(role?: Role): Promise<void> {
    const { Volumes } = await this.docker.listVolumes({ filters: this.ownFilter });
    for (const { Name } of Volumes ?? []) {
      if (!role || Name.endsWith(role))
        await this.docker.getVolume(Name).remove().catch(unlessGone);
    }
  }

  private async ensureNetwork(): Promise<string> {
    const existing = await this.docker.listNetworks({ filters: this.ownFilter });
    if (existing.length === 0) {
      const Labels = { [OWNER_LABEL]: this.owner };
      await this.docker.createNetwork({ Name: this.owner, Labels, CheckDuplicate: true });
    }
    return this.owner;
  }

  /** Docker reaches a volume only through a container, which need not run. */
  private withCopier(
    role: Role,
    Image: string,
    task: Task,
    work: (copier: Docker.Container) => Promise<void>,
  ): Promise<void> {
    return this.attempt(async () => {
      await ensureImage(this.docker, Image, task);
      const HostConfig = { Mounts: [await this.dataMount(role)] };
      const copier = await this.create('copier', { Image, Entrypoint: ['true'], HostConfig });
      try {
        await work(copier);
      } finally {
        await this.remove('copier');
      }
    });
  }
}
