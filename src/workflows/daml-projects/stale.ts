import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { PROJECT_FILE, type DamlProject } from './find';
import { sourcesOf } from './watch';

const changedAt = (file: string): Promise<number> =>
  stat(file).then(
    ({ mtimeMs }) => mtimeMs,
    () => -Infinity,
  );

/** Those whose DAR is missing, or older than what it is built from. Give dependencies first. */
export async function staleProjects(projects: readonly DamlProject[]): Promise<DamlProject[]> {
  const stale: DamlProject[] = [];
  for (const project of projects) {
    const { folder, needs, dar } = project;
    const inputs = [join(folder, PROJECT_FILE), ...needs, ...(await sourcesOf([project]))];
    const [builtAt, ...times] = await Promise.all([dar, ...inputs].map(changedAt));
    const followsStale = stale.some((other) => needs.includes(other.dar));
    if (followsStale || times.some((time) => time > builtAt)) stale.push(project);
  }
  return stale;
}
