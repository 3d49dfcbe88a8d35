import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { PROJECT_FILE, type DamlProject } from './find';
import { sourcesOf } from './watch';

const changedAt = (file: string): Promise<number> =>
  stat(file).then(
    ({ mtimeMs }) => mtimeMs,
    () => -Infinity,
  );

/** The files that people write. */
export const inputsOf = async (projects: readonly DamlProject[]): Promise<string[]> => [
  ...projects.map(({ folder }) => join(folder, PROJECT_FILE)),
  ...(await sourcesOf([...projects])),
];

/** Those whose DAR is missing, or older than what it is built from. Give dependencies first. */
export async function staleProjects(projects: readonly DamlProject[]): Promise<DamlProject[]> {
  const stale: DamlProject[] = [];
  for (const project of projects) {
    const { needs, dar } = project;
    const inputs = [...needs, ...(await inputsOf([project]))];
    const [builtAt, ...times] = await Promise.all([dar, ...inputs].map(changedAt));
    const followsStale = stale.some((other) => needs.includes(other.dar));
    if (followsStale || times.some((time) => time > builtAt)) stale.push(project);
  }
  return stale;
}
