import { WorkbenchError } from '../../../core/base/errors';
import { Deployment, type EngineNotes } from '../docker/deployment';
import type { NetworkInstance } from '../common/kind';
import { Project } from './project';

export interface Notes extends EngineNotes {
  /** The project that was attached to. It is someone else's: never stopped, never erased. */
  found: string;
  /** The Splice version that made the data. */
  dataRelease: string;
}

export type LocalNetInstance = NetworkInstance<Notes>;

export const isAttached = ({ spec: { localnet } }: NetworkInstance<object>): boolean =>
  !localnet?.folder && !localnet?.release;

/** Runs `work` on the project that is run from here, whether or not it has containers now. */
export async function withOwnProject<Result>(
  instance: LocalNetInstance,
  work: (project: Project) => Promise<Result>,
): Promise<Result> {
  const deployment = await Deployment.of(instance);
  const project = new Project(deployment.docker, `${instance.notes.owner}`.toLowerCase());
  return deployment.attempt(() => work(project));
}

/** Runs `work` on the network's project, own or found. It changes no note, so it needs no lock. */
export async function withProject<Result>(
  instance: LocalNetInstance,
  work: (project: Project) => Promise<Result>,
): Promise<Result> {
  const { spec, notes } = instance;
  if (spec.splice) {
    throw new WorkbenchError(
      `${spec.name} runs Splice embedded, with no containers or web pages.`,
      {
        code: 'NOT_SUPPORTED',
        wayOut:
          'See `status` and `localnet balance`, or start a LocalNet with `up --kind localnet`.',
      },
    );
  }
  if (spec.kind !== 'localnet') {
    throw new WorkbenchError(`${spec.name} is not a Splice LocalNet.`, {
      code: 'NOT_SUPPORTED',
      wayOut: 'Start or find one with `up --kind localnet`.',
    });
  }
  if (!notes.engine || (isAttached(instance) && !notes.found)) throw notRunning(instance);
  if (!isAttached(instance)) return withOwnProject(instance, work);
  const deployment = await Deployment.of(instance);
  return deployment.attempt(() => work(new Project(deployment.docker, `${notes.found}`)));
}

export function notRunning(instance: LocalNetInstance): WorkbenchError {
  const up = `\`up ${instance.spec.name}\``;
  return new WorkbenchError(`The LocalNet of ${instance.spec.name} is not running.`, {
    code: 'NOT_RUNNING',
    wayOut: isAttached(instance)
      ? `Start it where it runs, then run ${up}.`
      : `Start it with ${up}.`,
  });
}
