import { listed } from '../../core/base/words';
import type { NetworkManager } from '../../networks/manager/manager';
import type { Project } from '../../networks/project/read';
import type { PROJECT } from './options';
import { note } from './output';
import type { OptionsOf } from './program';

export async function projectFrom({
  project,
}: OptionsOf<typeof PROJECT>): Promise<Project | undefined> {
  if (project === false) return undefined;
  const { findProjectFile, readProject } = await import('../../networks/project/read');
  const file = project ?? findProjectFile(process.cwd());
  return file === undefined ? undefined : readProject(file);
}

/** Of several networks that run, the one that this folder's project declares. */
export async function projectNetwork(
  manager: NetworkManager,
  options: OptionsOf<typeof PROJECT>,
): Promise<string | undefined> {
  // A command that needs the project says what is wrong with it; the others work without.
  const project = await projectFrom(options).catch(() => undefined);
  if (!project || project.networks.size === 0) return undefined;
  const names = await manager.store.names();
  if (names.length === 1 && project.networks.has(names[0])) return undefined;
  const running = (await manager.list()).flatMap(({ name, state }) =>
    state === 'stopped' || state === 'failed' ? [] : name,
  );
  const own = running.filter((name) => project.networks.has(name));
  if (own.length === 0 && running.length === 1) {
    const declared = listed([...project.networks.keys()]);
    note(
      `warning: Using ${running[0]}, the only network that runs. This project declares ${declared}.`,
    );
  }
  return own.length === 1 ? own[0] : undefined;
}
