import { join } from 'node:path';
import type { Dar } from '../../daml/dar/read-dar';
import type { PackageResolver } from '../../daml/lf/ast';
import { SourceMap } from '../../daml/source-map';
import { openTestDar, type DarSource } from './suites';

/** The sources that are at hand for the packages of one DAR. */
export class Sources {
  readonly map: SourceMap;

  private constructor(
    private readonly dar: Dar,
    /** By the id of its main package. */
    private readonly holders: ReadonlyMap<string, { dar: Dar; sourceFolder?: string }>,
  ) {
    this.map = new SourceMap(dar.packages, (id, moduleName) =>
      holders.get(id)?.dar.sourceOf(moduleName),
    );
  }

  /** The first of `sources` is that of `dar` itself. */
  static async read(dar: Dar, sources: readonly DarSource[]): Promise<Sources> {
    const holders = new Map<string, { dar: Dar; sourceFolder?: string }>();
    for (const [at, { dar: path, sourceFolder }] of sources.entries()) {
      const other = at === 0 ? dar : await openTestDar(path);
      if (dar.packages.has(other.main.id) && !holders.has(other.main.id)) {
        holders.set(other.main.id, { dar: other, sourceFolder });
      }
    }
    return new Sources(dar, holders);
  }

  /** With positions only in the packages that have a source, which is quicker than `map`. */
  get placedWhereKnown(): PackageResolver {
    return { get: (id) => (this.holders.has(id) ? this.map : this.dar.packages).get(id) };
  }

  /** The file on disk, if its project is known. `packageName` has the version. */
  fileOf(packageName: string, path: string | undefined): string | undefined {
    const holder = [...this.holders.values()].find(
      ({ dar: { main } }) => `${main.name}-${main.version}` === packageName,
    );
    return path && holder?.sourceFolder && join(holder.sourceFolder, path);
  }
}
