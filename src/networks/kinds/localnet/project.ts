// A Compose project as the engine sees it, by the labels that Compose gives its parts.
import type Docker from 'dockerode';
import { unlessGone } from '../docker/errors';

const PROJECT_LABEL = 'com.docker.compose.project';
const SERVICE_LABEL = 'com.docker.compose.service';
const ONE_OFF_LABEL = 'com.docker.compose.oneoff';
const ANSWER_TIMEOUT_MS = 60_000;
const STOP_SECONDS = 30;

/** Without these there is no LocalNet. Each needs the ones before it. */
export const CORE_SERVICES = ['postgres', 'canton', 'splice'];

export interface Service {
  name: string;
  container: Docker.Container;
  info: Docker.ContainerInspectInfo;
}

const list = (docker: Docker, label: string): Promise<Docker.ContainerInfo[]> =>
  docker.listContainers({
    all: true,
    filters: { label: [label] },
    abortSignal: AbortSignal.timeout(ANSWER_TIMEOUT_MS),
  });

/** The projects that have a running `canton` and a `splice`, whatever their wrapper calls them. */
export async function runningProjects(docker: Docker): Promise<string[]> {
  const containers = await list(docker, PROJECT_LABEL);
  const projectsOf = (service: string, among: Docker.ContainerInfo[]): string[] =>
    among.flatMap(({ Labels }) => (Labels[SERVICE_LABEL] === service ? Labels[PROJECT_LABEL] : []));
  const withSplice = projectsOf('splice', containers);
  const running = containers.filter(({ State }) => State === 'running');
  return [...new Set(projectsOf('canton', running))]
    .filter((each) => withSplice.includes(each))
    .sort();
}

const rank = ({ name }: Service): number =>
  CORE_SERVICES.includes(name) ? CORE_SERVICES.indexOf(name) : CORE_SERVICES.length;

export class Project {
  private readonly label: string;

  constructor(
    readonly docker: Docker,
    readonly name: string,
  ) {
    this.label = `${PROJECT_LABEL}=${name}`;
  }

  /** The core services first. */
  async services(): Promise<Service[]> {
    const listed = (await list(this.docker, this.label)).filter(
      ({ Labels }) => Labels[ONE_OFF_LABEL] !== 'True',
    );
    const services = await Promise.all(
      listed.map(async ({ Id, Labels }) => {
        const container = this.docker.getContainer(Id);
        const info = await container.inspect().catch(unlessGone);
        return info ? [{ name: Labels[SERVICE_LABEL], container, info }] : [];
      }),
    );
    return services.flat().sort((a, b) => rank(a) - rank(b) || a.name.localeCompare(b.name));
  }

  /** Each stops before what it needs. */
  async stop(): Promise<void> {
    const services = await this.services();
    for (let turn = CORE_SERVICES.length; turn >= 0; turn--) {
      const due = services.filter((service) => rank(service) === turn);
      const t = turn < CORE_SERVICES.length ? STOP_SECONDS : 2;
      await Promise.all(due.map(({ container }) => container.stop({ t }).catch(unlessGone)));
    }
  }

  /** Removes the containers and the network. The data, in named volumes, stays. */
  async remove(): Promise<void> {
    const { docker } = this;
    for (const { Id } of await list(docker, this.label)) {
      await docker.getContainer(Id).remove({ force: true, v: true }).catch(unlessGone);
    }
    for (const { Id } of await docker.listNetworks({ filters: { label: [this.label] } })) {
      await docker.getNetwork(Id).remove().catch(unlessGone);
    }
  }

  async removeVolumes(): Promise<void> {
    const { Volumes } = await this.docker.listVolumes({ filters: { label: [this.label] } });
    for (const { Name } of Volumes ?? []) {
      await this.docker.getVolume(Name).remove().catch(unlessGone);
    }
  }
}
