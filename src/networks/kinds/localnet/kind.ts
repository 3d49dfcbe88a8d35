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
import {
  isAttached,
  withOwnProject,
  withProject,
  type LocalNetInstance,
  type Notes,
} from './instance';

/** Of each container. Splice logs at DEBUG, so a whole log may be gigabytes. */
const SAVED_LINES = 5000;

const savedLog = ({ folder }: LocalNetInstance): string => join(folder, 'localnet.log');

function refuseOtherShapes({ spec }: LocalNetInstance): void {
  const { participants, synchronizers, staticTime, storage, port } = spec;
  if (participants === 1 && synchronizers === 1 && !staticTime && storage !== 'memory' && !port)
    return;
  throw inputError(
    "LocalNet's own files set its nodes, ports, clock and storage.",
    'Leave those settings out, and choose its nodes by profile.',
  );
}

function chooseProject({ spec, notes }: LocalNetInstance, running: string[]): string {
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

async function attach(instance: LocalNetInstance, task: Task): Promise<NetworkEndpoints> {
  task.progress?.('Looking for a running LocalNet');
  // It keeps no data here, so it follows the Docker context.
  if (!instance.notes.dataRelease) await instance.note({ engine: undefined });
  const deployment = await Deployment.of(instance);
  const found = chooseProject(
    instance,
    await deployment.attempt(() => runningProjects(deployment.docker)),
  );
  await instance.note({ found });
  const { whenReady } = await import('./ready');
  return withProject(instance, (project) => whenReady(instance, project, task));
}

async function stopOwn(
  instance: LocalNetInstance,
  project: Project,
  { progress }: Task,
): Promise<void> {
  const services = await project.services();
  if (services.length > 0) {
    progress?.('Stopping LocalNet');
    await project.stop();
    const lines = async function* (): AsyncGenerator<string> {
      for await (const line of pastLines(services, { tail: SAVED_LINES })) yield `${line}\n`;
    };
    // A full disk must not keep it from stopping.
    await pipeline(lines, createWriteStream(savedLog(instance))).catch(() => {});
  }
  await project.remove();
}

export const localnetKind: NetworkKind<Notes> = {
  isAttached,

  async start(instance, task) {
    refuseOtherShapes(instance);
    if (isAttached(instance)) return attach(instance, task);
    const [{ launch }, { whenReady }] = await Promise.all([import('./launch'), import('./ready')]);
    return withOwnProject(instance, async (project) => {
      await launch(instance, project, task);
      return whenReady(instance, project, task);
    });
  },

  async stop(instance, task) {
    if (isAttached(instance) || !instance.notes.engine) return;
    await withOwnProject(instance, (project) => stopOwn(instance, project, task));
  },

  async probe(instance) {
    const services = await withProject(instance, (project) => project.services());
    const probe = probeOf(services);
    if (probe.state !== 'running') return probe;
    const [now, then] = [new Layout(services), instance.endpoints].map((each) =>
      each?.participants.map(({ ledgerApi, validatorApi }) => [ledgerApi, validatorApi]).join(),
    );
    return now === then
      ? probe
      : { state: 'stopped', detail: 'LocalNet was started again, on other ports.' };
  },

  async erase(instance) {
    if (!instance.notes.engine || !instance.notes.dataRelease) return;
    await withOwnProject(instance, async (project) => {
      await project.remove();
      await project.removeVolumes();
    });
    await instance.note({ engine: undefined, dataRelease: undefined });
  },

  async *logs(instance, request) {
    const services = await withProject(instance, (project) => project.services()).catch(
      (error: unknown) => {
        if (isAttached(instance)) throw error;
        return [];
      },
    );
    yield* services.length > 0 ? serviceLines(services, request) : fileLines(savedLog(instance));
  },

  credentials: async (instance) => credentialsOf(await runningLayout(instance)),
};
