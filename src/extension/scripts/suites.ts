// From projects to their compiled tests, by way of a build where one is due.
import { WorkbenchError } from '../../core/base/errors';
import { thisHost } from '../../networks/host/home';
import { tryDpm } from '../../networks/kinds/local/dpm';
import { staleProjects, type DamlProject } from '../../workflows/daml-projects';
import { darsOfProjects, readSuites, SAMPLE_TESTS, type TestSuite } from '../../workflows/scripts';
import { runAsTask } from '../packages/tasks';
import type { ScriptName } from '../../../webview/scripts/protocol';
import { workspaceProjects } from './test-tree';

export interface BuiltProject {
  project: DamlProject;
  suite?: TestSuite;
  /** Says so, if its DAR is older than its sources. */
  warning?: string;
}

/** Those in these folders, and those that they depend on, in the order of building. */
export async function projectsFor(folders: readonly string[]): Promise<DamlProject[]> {
  const all = await workspaceProjects();
  const wanted = new Set(all.filter(({ folder }) => folders.includes(folder)));
  for (const { needs } of wanted)
    for (const each of all) if (needs.includes(each.dar)) wanted.add(each);
  return all.filter((project) => wanted.has(project));
}

export async function buildSuites(
  folders: readonly string[],
  signal?: AbortSignal,
): Promise<BuiltProject[]> {
  const projects = await projectsFor(folders);
  const builder = tryDpm(thisHost()) && (() => Promise.resolve(runAsTask));
  const dars = await darsOfProjects(projects, { builder, signal });
  const stale = builder ? [] : await staleProjects(projects);
  const suites = await readSuites(dars);
  return projects
    .filter(({ folder }) => folders.includes(folder))
    .map((project) => {
      const isOwn = ({ sourceFolder }: { sourceFolder?: string }): boolean =>
        sourceFolder === project.sourceFolder;
      const built = dars.find(isOwn);
      if (!built) {
        throw new WorkbenchError(`${project.name} has not been built, and dpm was not found.`, {
          wayOut: 'Install dpm, or build the project in another way.',
        });
      }
      const isStale = built.dar !== SAMPLE_TESTS && stale.includes(project);
      const warning = `${project.name} has changed since it was built, and dpm was not found. These results are those of the last build.`;
      return { project, suite: suites.find(isOwn), warning: isStale ? warning : undefined };
    });
}

/** The suite with that test alone. */
export async function buildTest(
  { folder, name }: ScriptName,
  signal?: AbortSignal,
): Promise<{ suite: TestSuite; warning?: string }> {
  const { suite, warning } = (await buildSuites([folder], signal)).at(0) ?? {};
  const tests = suite?.tests.filter((test) => test.name === name) ?? [];
  if (suite && tests.length > 0) return { suite: { ...suite, tests }, warning };
  throw new WorkbenchError(`The last build in ${folder} has no test ${name}.`, {
    wayOut: 'Save the file, and build the project again.',
  });
}
