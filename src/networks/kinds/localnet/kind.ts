import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { NetworkEndpoints } from '../../../core/canton/endpoints';
import { inputError, WorkbenchError } from '../../../core/base/errors';
import type { Task } from '../../../core/base/task';
import { Deployment } from '../docker/deployment';
import type { NetworkKind } from '../common/kind';
import { fileLines } from '../../logs/lines';
import { credentialsOf } from './auth';
import { probeOf } from './health';
import { Layout } from './layout';
import { pastLines, serviceLines } from './logs';
import { runningLayout } from './overview';
import { runningProjects, type Project } from './project';
import { isAttached, withOwnProject, withProject, type LocalNetSite, type Notes } from './instance';

/** Of each container. Splice logs at DEBUG, so a whole log may be gigabytes. */
const SAVED_LINES = 5000;

const savedLog = ({ folder }: LocalNetSite): string => join(folder, 'localnet.log');

function refuseOtherShapes({ spec }: LocalNetSite): void {
  const { participants, synchronizers, staticTime, storage, port } = spec;
  if (participants === 1 && synchronizers === 1 && !staticTime && storage !== 'memory' && !port)
    return;
  throw inputError(
    "LocalNet's own files set its nodes, ports, clock and storage.",
    'Leave those settings out, and choose its nodes by profile.',
  );
}

function chooseProject({ spec, notes }: LocalNetSite, running: string[]): string {
  const wanted = spec.localnet?.project;
  const among = running.filter((name) => name === (wanted ?? name));
  const chosen = among.length === 1 ? among[0] : among.find((name) => name === notes.found);
  if (chosen) return chosen;
  if (running.length > 0) {
    throw inputError(
      wanted ? `No LocalNet runs as the project "${wanted}".` : 'Several LocalNets run.',
      `Name one with --compose-project: ${running.join(', ')}.`,
    );
  }
  throw new WorkbenchError(`No Splice LocalNet runs in Docker at ${notes.engine}.`, {
    code: 'NO_LOCALNET',
    wayOut:
      "Start one (cn-quickstart's `make start`), or run one from here with --release or --localnet-folder.",
  });
}

async function attach(site: LocalNetSite, task: Task): Promise<NetworkEndpoints> {
  task.progress?.('Looking for a running LocalNet');
  // It keeps no data here, so it follows the Docker context.
  if (!site.notes.dataRelease) await site.note({ engine: undefined });
  const deployment = await Deployment.of(site);
  const found = chooseProject(
    site,
    await deployment.attempt(() => runningProjects(deployment.docker)),
  );
  await site.note({ found });
  const { whenReady } = await import('./ready');
  return withProject(site, (project) => whenReady(site, project, task));
}

async function stopOwn(site: LocalNetSite, project: Project, { progress }: Task): Promise<void> {
  const services = await project.services();
  if (services.length > 0) {
    progress?.('Stopping LocalNet');
    await project.stop();
    const lines = async function* (): AsyncGenerator<string> {
      for await (const line of pastLines(services, { tail: SAVED_LINES })) yield `${line}\n`;
    };
    // A full disk must not keep it from stopping.
    await pipeline(lines, createWriteStream(savedLog(site))).catch(() => {});
  }
  await project.remove();
}

export const localnetKind: NetworkKind<Notes> = {
  isAttached,

  async start(site, task) {
    refuseOtherShapes(site);
    if (isAttached(site)) return attach(site, task);
    const [{ launch }, { whenReady }] = await Promise.all([import('./launch'), import('./ready')]);
    return withOwnProject(site, async (project) => {
      await launch(site, project, task);
      return whenReady(site, project, task);
    });
  },

  async stop(site, task) {
    if (isAttached(site) || !site.notes.engine) return;
    await withOwnProject(site, (project) => stopOwn(site, project, task));
  },

  async probe(site) {
    const services = await withProject(site, (project) => project.services());
    const probe = probeOf(services);
    if (probe.state !== 'running') return probe;
    const [now, then] = [new Layout(services), site.endpoints].map((each) =>
      each?.participants.map(({ ledgerApi, validatorApi }) => [ledgerApi, validatorApi]).join(),
    );
    return now === then
      ? probe
      : { state: 'stopped', detail: 'LocalNet was started again, on other ports.' };
  },

  async erase(site) {
    if (!site.notes.engine || !site.notes.dataRelease) return;
    await withOwnProject(site, async (project) => {
      await project.remove();
      await project.removeVolumes();
    });
    await site.note({ engine: undefined, dataRelease: undefined });
  },

  async *logs(site, request) {
    const services = await withProject(site, (project) => project.services()).catch(
      (error: unknown) => {
        if (isAttached(site)) throw error;
        return [];
      },
    );
    yield* services.length > 0 ? serviceLines(services, request) : fileLines(savedLog(site));
  },

  credentials: async (site) => credentialsOf(await runningLayout(site)),
};
