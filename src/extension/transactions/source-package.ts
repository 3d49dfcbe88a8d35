import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { findProjects } from '../../workflows/daml-projects';

/** The name of the package that a Daml file is built into, where a project holds it. */
export async function packageNameOf(file: string): Promise<string | undefined> {
  for (let folder = dirname(file); folder !== dirname(folder); folder = dirname(folder)) {
    if (!existsSync(join(folder, 'daml.yaml'))) continue;
    return (await findProjects([folder])).find((project) => project.folder === folder)?.name;
  }
  return undefined;
}
