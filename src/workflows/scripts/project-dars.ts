// The DARs of Daml projects, built if they are stale.
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { installedFile } from '../../core/base/installation';
import type { Task } from '../../core/base/task';
import type { DamlProject, StepRunner } from '../daml-projects';
import { SAMPLE_TESTS, type DarSource } from './suites';

/** The YAML parser is not needed to test a DAR that lies outside a project. */
const damlProjects = (): Promise<typeof import('../daml-projects')> => import('../daml-projects');

export interface ProjectDarOptions extends Task {
  /**
   * Gives the way to run dpm, or rejects when there is none; it is asked only if a DAR is stale.
   * Without it nothing is built, and DARs are taken as they are.
   */
  readonly builder?: () => Promise<StepRunner>;
}

const SAMPLE_FILES = ['Asset.daml', 'AssetTest.daml'];

/** A copy of the sample as it ships, and never built. */
async function isUntouchedSample({ sourceFolder, dar }: DamlProject): Promise<boolean> {
  const textOf = async (file: string): Promise<string | undefined> =>
    (await readFile(file, 'utf8').catch(() => undefined))?.replaceAll('\r\n', '\n');
  if (existsSync(dar)) return false;
  for (const name of SAMPLE_FILES) {
    const text = await textOf(join(sourceFolder, name));
    if (!text || text !== (await textOf(installedFile('sample/daml', name)))) return false;
  }
  return true;
}

/** Those that exist, after any build. For the untouched sample, the assembled one. */
export async function darsOfProjects(
  projects: readonly DamlProject[],
  { builder, ...task }: ProjectDarOptions = {},
): Promise<DarSource[]> {
  const { buildProjects, staleProjects } = await damlProjects();
  const isSample = await Promise.all(projects.map(isUntouchedSample));
  if (builder) {
    const stale = await staleProjects(projects.filter((_, at) => !isSample[at]));
    if (stale.length > 0) await buildProjects(stale, await builder(), task);
  }
  return projects.flatMap(({ dar, sourceFolder }, at) => {
    if (isSample[at]) return { dar: SAMPLE_TESTS, sourceFolder };
    return existsSync(dar) ? { dar, sourceFolder } : [];
  });
}

/** One that lies where a project's build wrote it is given that project's sources. */
export async function darAt(path: string): Promise<DarSource> {
  const build = dirname(dirname(resolve(path)));
  if (basename(build) !== '.daml') return { dar: path };
  const projects = await (await damlProjects()).findProjects([dirname(build)]).catch(() => []);
  return {
    dar: path,
    sourceFolder: projects.find(({ dar }) => dar === resolve(path))?.sourceFolder,
  };
}
