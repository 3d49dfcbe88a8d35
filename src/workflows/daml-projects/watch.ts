import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isCancellation, messageOf } from '../../core/base/errors';
import { filesUnder, findProjects, PROJECT_FILE, type DamlProject } from './find';

/** Looking, unlike the system's notices, works the same on every disk, and for folders yet to be made. */
const LOOK_MS = 300;
const LOOKS_PER_SEARCH = 15;

export interface Watcher {
  /** Called when sources change. Without it, only DARs built elsewhere are seen. */
  build?: (projects: DamlProject[]) => Promise<void>;
  /** Called with the DARs that are new or have changed. */
  upload: (dars: string[]) => Promise<void>;
  /** After a failure the watch goes on, and tries again at the next change. */
  failed: (error: unknown) => void;
}

const stampOf = (file: string): Promise<string> =>
  stat(file).then(
    ({ mtimeMs, size }) => `${file} ${mtimeMs} ${size}`,
    () => '',
  );

export const stampsOf = async (files: string[]): Promise<string> =>
  (await Promise.all(files.map(stampOf))).join('\n');

export async function sourcesOf(projects: DamlProject[]): Promise<string[]> {
  const lists = projects.map(({ sourceFolder }) =>
    filesUnder(sourceFolder, (name) => name.endsWith('.daml')),
  );
  return (await Promise.all(lists)).flat();
}

/** Says when something is new and has stood still for one look, so that a half-written file is left alone. */
export class Changes {
  private seen?: string;
  private handled?: string;

  isNew(stamp: string): boolean {
    const due = stamp === this.seen && stamp !== this.handled;
    this.seen = stamp;
    if (due) this.handled = stamp;
    return due;
  }

  get settled(): boolean {
    return this.seen === this.handled;
  }
}

/** Builds and uploads now and after each change, until the signal aborts. */
export async function watchProjects(
  roots: readonly string[],
  watcher: Watcher,
  signal: AbortSignal,
): Promise<void> {
  const [sources, dars] = [new Changes(), new Changes()];
  const uploaded = new Set<string>();
  let projects: DamlProject[] = [];
  let settings = '';
  let unreadable: string | undefined;
  let skipped = new Set<string>();

  async function search(): Promise<void> {
    try {
      const problems: Error[] = [];
      projects = await findProjects(roots, (problem) => problems.push(problem));
      for (const problem of problems) if (!skipped.has(problem.message)) watcher.failed(problem);
      skipped = new Set(problems.map(messageOf));
      unreadable = undefined;
    } catch (error) {
      if (unreadable !== messageOf(error)) watcher.failed(error);
      unreadable = messageOf(error);
    }
  }

  const settingsNow = (): Promise<string> =>
    stampsOf(projects.map(({ folder }) => join(folder, PROJECT_FILE)));

  async function look(count: number): Promise<void> {
    if (count % LOOKS_PER_SEARCH === 0 || settings !== (await settingsNow())) {
      await search();
      settings = await settingsNow();
    }
    if (unreadable) return;
    if (watcher.build) {
      if (sources.isNew(settings + (await stampsOf(await sourcesOf(projects)))))
        await watcher.build(projects);
      if (!sources.settled) return;
    }
    const stamps = await Promise.all(projects.map(({ dar }) => stampOf(dar)));
    if (!dars.isNew(stamps.join('\n'))) return;
    const changed = projects.filter((_, at) => stamps[at] && !uploaded.has(stamps[at]));
    if (changed.length > 0) await watcher.upload(changed.map(({ dar }) => dar));
    uploaded.clear();
    for (const stamp of stamps) uploaded.add(stamp);
  }

  for (let count = 0; !signal.aborted; count++) {
    await look(count).catch((error: unknown) => isCancellation(error) || watcher.failed(error));
    await sleep(LOOK_MS, undefined, { signal }).catch(() => {});
  }
}
