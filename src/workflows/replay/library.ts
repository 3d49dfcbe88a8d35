import { PackageService } from '#proto/admin-participant';
import type { Participant } from '../../core/client';
import { DAR_LIMITS, openDar, readDar, type Dar, type DarFile } from '../../daml/dar/read-dar';
import { decodePackage } from '../../daml/lf/archive';
import type { Package } from '../../daml/lf/ast';
import { once } from '../../daml/lf/interned';
import { SourceMap } from '../../daml/source-map';
import { isStandardLibrary } from '../../daml/lf/lookup';
import { WorkbenchError } from '../../core/base/errors';
import { readInput } from '../../core/base/files';
import type { Task } from '../../core/base/task';
import { loadPackages } from '../packages';

export const readDars = (paths: readonly string[]): Promise<Dar[]> =>
  Promise.all(
    paths.map(async (path) => readDar(await readInput(path, DAR_LIMITS.fileBytes), path)),
  );

async function tryOpen(path: string): Promise<DarFile[]> {
  try {
    return [openDar(await readInput(path, DAR_LIMITS.fileBytes))];
  } catch (error) {
    if (error instanceof WorkbenchError) return [];
    throw error;
  }
}

/** The code that a run uses: from the DARs at hand, and from a participant as needed. */
export class Library {
  readonly packages = new Map<string, Package>();
  readonly sourceMap = new SourceMap(this.packages, (packageId, moduleName) =>
    this.dars.get(packageId)?.sourceOf(moduleName),
  );
  /** By main package; `undefined` where the participant has none to give. */
  private readonly dars = new Map<string, DarFile | undefined>();
  private readonly nearby: () => Promise<DarFile[]>;

  /** `nearby` are files that may be of use: they are opened when something is missing. */
  constructor(dars: readonly Dar[] = [], nearby: readonly string[] = []) {
    for (const dar of dars) this.add(dar);
    this.nearby = once(async () => (await Promise.all(nearby.map(tryOpen))).flat());
  }

  private add(dar: DarFile): void {
    if (dar.sources.size > 0) this.dars.set(dar.mainPackageId, dar);
    for (const [id, archive] of dar.archives) {
      if (!this.packages.has(id)) this.packages.set(id, decodePackage(archive));
    }
  }

  async loadNearby(packageId: string): Promise<boolean> {
    const holders = (await this.nearby()).filter(({ archives }) => archives.has(packageId));
    const dar = holders.find(({ mainPackageId }) => mainPackageId === packageId) ?? holders.at(0);
    if (dar) this.add(dar);
    return dar !== undefined;
  }

  /** A DAR brings its sources and its dependencies in one call, so it is asked for first. */
  async load(participant: Participant, packageId: string, task: Task): Promise<void> {
    task.progress?.(`Loading packages from ${participant.name}`);
    const dar = await this.fetchDar(participant, packageId, task);
    if (dar) return this.add(dar);
    const loaded = await loadPackages(participant, [packageId], task, this.packages);
    for (const [id, pkg] of loaded) this.packages.set(id, pkg);
  }

  /** Looks for the sources of those packages that still have none. */
  async loadSources(
    participant: Participant | undefined,
    ids: Iterable<string>,
    task: Task,
  ): Promise<void> {
    const wanted = [...ids].filter((id) => {
      const pkg = this.packages.get(id);
      return pkg && !isStandardLibrary(pkg.name) && !this.dars.get(id);
    });
    const find = async (id: string): Promise<void> => {
      const near = (await this.nearby()).find(({ mainPackageId }) => mainPackageId === id);
      if (near) this.dars.set(id, near);
      else if (participant) await this.fetchDar(participant, id, task);
    };
    await Promise.all(wanted.map(find));
  }

  private async fetchDar(
    { adminIfAny }: Participant,
    mainPackageId: string,
    { signal }: Task,
  ): Promise<DarFile | undefined> {
    if (this.dars.has(mainPackageId) || !adminIfAny) return undefined;
    let dar: DarFile | undefined;
    try {
      const { payload } = await adminIfAny
        .service(PackageService)
        .getDar({ mainPackageId }, { signal });
      dar = openDar(payload);
    } catch (error) {
      // Sources are a comfort: without them, the compiled code is shown.
      if (!(error instanceof WorkbenchError)) throw error;
    }
    this.dars.set(mainPackageId, dar?.mainPackageId === mainPackageId ? dar : undefined);
    return this.dars.get(mainPackageId);
  }
}
