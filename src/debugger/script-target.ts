// The script that a launch configuration names, and the DAR that holds it.
import { resolve } from 'node:path';
import type { Dar } from '../daml/dar/read-dar';
import { requireScript, scriptsOf, type ScriptDefinition } from '../daml/script';
import { inputError } from '../core/base/errors';
import { findProjects } from '../workflows/daml-projects';
import { Library, readDars, type Target } from '../workflows/replay';
import { darsOfProjects, openTestDar, SAMPLE_TESTS } from '../workflows/scripts';

export interface FoundScript {
  script: ScriptDefinition;
  dar: Dar;
  library: Library;
}

async function darWith(name: string, paths: readonly string[], cwd: string): Promise<Dar> {
  const dars: Dar[] = [];
  for (const path of paths) dars.push(await openTestDar(path));
  const holders = dars.filter(({ main }) => scriptsOf(main).some((each) => each.name === name));
  const wayOut = 'Name the DAR that holds the script as "dar".';
  if (holders.length > 1) {
    const names = holders.map(({ main }) => main.name).join(', ');
    throw inputError(`Several projects have a script ${name}: ${names}.`, wayOut);
  }
  // One that has other scripts can suggest their names.
  const dar = holders[0] ?? dars.find(({ main }) => scriptsOf(main).length > 0) ?? dars[0];
  if (dar) return dar;
  throw inputError(`No Daml project in ${cwd} has been built.`, `Run dpm build. ${wayOut}`);
}

export async function findScript(name: string, target: Target): Promise<FoundScript> {
  const cwd = resolve(target.cwd ?? '');
  const pathOf = (path: string): string => (path === SAMPLE_TESTS ? path : resolve(cwd, path));
  const built = target.dar
    ? [pathOf(target.dar)]
    : (await darsOfProjects(await findProjects([cwd]))).map(({ dar }) => dar);
  const dar = await darWith(name, built, cwd);
  const script = requireScript(dar.main, name);
  if (script.argumentType) {
    throw inputError(
      `${name} takes an argument.`,
      'Write a script that calls it with one, and debug that.',
    );
  }
  const nearby = [...built, ...target.nearbyDars.map(pathOf)];
  const library = new Library(
    [dar, ...(await readDars(target.dars.map(pathOf)))],
    nearby.filter((path) => path !== SAMPLE_TESTS),
  );
  return { script, dar, library };
}
