import { WorkbenchError } from '../../../core/base/errors';
import { Deployment, type EngineNotes } from '../docker/deployment';
import type { Site } from '../common/kind';
import { Project } from './project';

export interface Notes extends EngineNotes {
  /** The project that was attached to. It is someone else's: never stopped, never erased. */
  found: string;
  /** The Splice version that made the data. */
  dataRelease: string;
}

export type LocalNetSite = Site<Notes>;

export const isAttached = ({ spec: { localnet } }: Site<object>): boolean =>
  !localnet?.folder && !localnet?.release;

/** Runs `work` on the project that is run from here, whether or not it has containers now. */
export async function withOwnProject<Result>(
  site: LocalNetSite,
  work: (project: Project) => Promise<Result>,
): Promise<Result> {
  const deployment = await Deployment.of(site);
  const project = new Project(deployment.docker, `${site.notes.owner}`.toLowerCase());
  return deployment.attempt(() => work(project));
}

/** Runs `work` on the network's project, own or found. It changes no note, so it needs no lock. */
export async function withProject<Result>(
  site: LocalNetSite,
  work: (project: Project) => Promise<Result>,
): Promise<Result> {
  const { spec, notes } = site;
  if (spec.kind !== 'localnet') {
    throw new WorkbenchError(`${spec.name} is not a Splice LocalNet.`, {
      code: 'NOT_SUPPORTED',
      wayOut: 'Start or find one with `up --kind localnet`.',
    });
  }
  if (!notes.engine || (isAttached(site) && !notes.found)) throw notRunning(site);
  if (!isAttached(site)) return withOwnProject(site, work);
  const deployment = await Deployment.of(site);
  return deployment.attempt(() => work(new Project(deployment.docker, `${notes.found}`)));
}

export function notRunning(site: LocalNetSite): WorkbenchError {
  const up = `\`up ${site.spec.name}\``;
  return new WorkbenchError(`The LocalNet of ${site.spec.name} is not running.`, {
    code: 'NOT_RUNNING',
    wayOut: isAttached(site) ? `Start it where it runs, then run ${up}.` : `Start it with ${up}.`,
  });
}
