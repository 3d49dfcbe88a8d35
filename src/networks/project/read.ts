import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { inputError } from '../../core/base/errors';
import { MIB, readJsonInput } from '../../core/base/files';
import { refuseNewerFormat } from '../../core/base/stored-format';
import { withIncludes } from '../kinds/canton/config-includes';
import { withAbsolutePaths, type NetworkSettings } from '../records/spec';
import { validated } from '../records/validate';
import type { Declarations } from '../../workflows/project';
import { PROJECT_FILE, PROJECT_FORMAT, projectSchema } from './schema';

/** A project file with its short forms written out and its paths made absolute. */
export interface Project extends Declarations {
  networks: Map<string, NetworkSettings>;
}

/** In the folder, or above it within the same repository. What lies further up is not the user's. */
export function findProjectFile(folder: string): string | undefined {
  const upwards = [resolve(folder)];
  while (dirname(upwards.at(-1)!) !== upwards.at(-1)) upwards.push(dirname(upwards.at(-1)!));
  const root = upwards.findIndex((each) => existsSync(join(each, '.git')));
  return upwards
    .slice(0, Math.max(root, 0) + 1)
    .map((each) => join(each, PROJECT_FILE))
    .find((file) => existsSync(file));
}

function checkReferences({ file, parties, users }: Project): void {
  const names = parties.map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated) throw inputError(`${file} declares the party ${repeated} twice.`, 'Remove one.');
  for (const { id, primaryParty, actAs = [], readAs = [] } of users) {
    const unknown = [...(primaryParty ? [primaryParty] : []), ...actAs, ...readAs].find(
      (party) => !party.includes('::') && !names.includes(party),
    );
    if (unknown === undefined) continue;
    throw inputError(
      `In ${file}, the user ${id} names the party ${unknown}, which is not declared.`,
      'Add it to "parties", or give its whole id.',
    );
  }
}

export function toProject(json: unknown, file: string): Project {
  refuseNewerFormat(json, PROJECT_FORMAT, file);
  const {
    networks = {},
    dars = [],
    parties = [],
    users = [],
    scripts,
  } = validated(projectSchema, json, file);
  const folder = dirname(resolve(file));
  const project = {
    file,
    networks: new Map(
      Object.entries(networks).map(([name, settings]) => [
        name,
        withAbsolutePaths(settings, folder),
      ]),
    ),
    dars: dars
      .map((dar) => (typeof dar === 'string' ? { path: dar } : dar))
      .map((dar) => ({ ...dar, path: resolve(folder, dar.path.replaceAll('\\', '/')) })),
    parties: parties.map((party) => (typeof party === 'string' ? { name: party } : party)),
    users,
    scripts: scripts?.map((script) => ({
      ...script,
      dar: resolve(folder, script.dar.replaceAll('\\', '/')),
    })),
  };
  checkReferences(project);
  return project;
}

export async function readProject(file: string): Promise<Project> {
  const project = toProject(await readJsonInput(file, MIB), file);
  for (const settings of project.networks.values()) {
    settings.config &&= await withIncludes(settings.config, file);
  }
  return project;
}
