import { isStandInPing } from '../builder/ping';
import type { Package, PackageResolver } from '../lf/ast';
import { compareVersions } from '../lf/lookup';
import { comparePackages, type Change } from './compare';

/** Two packages of one name that Canton will not have vetted together. */
export interface VettingProblem {
  /** Canton's error id. */
  code: 'KNOWN_PACKAGE_VERSION' | 'NOT_VALID_UPGRADE_PACKAGE';
  /** For two of one version, the one that was vetted first. */
  older: Package;
  newer: Package;
  /** What keeps `newer` from being an upgrade of `older`, whatever their versions. */
  problems: Change[];
}

/** A package of functions only holds nothing that a ledger stores, so any versions may coexist. */
const takesPartInUpgrades = ({ name, modules }: Package): boolean =>
  name !== 'daml-prim' &&
  name !== 'daml-stdlib' &&
  [...modules.values()].some(
    ({ interfaces, dataTypes }) =>
      interfaces.size > 0 || [...dataTypes.values()].some(({ serializable }) => serializable),
  );

/**
 * What Canton would say to vetting `adding` beside `vettedIds`. `packages` must hold the vetted
 * versions of the added names, and what those depend on.
 */
export function checkVetting(
  packages: PackageResolver,
  adding: readonly Package[],
  vettedIds: Iterable<string>,
): VettingProblem[] {
  const vetted = new Set(vettedIds);
  const added = new Map(adding.filter(({ id }) => !vetted.has(id)).map((pkg) => [pkg.id, pkg]));
  const all = [...[...vetted].flatMap((id) => packages.get(id) ?? []), ...added.values()];
  const resolver = { get: (id: string) => added.get(id) ?? packages.get(id) };

  return [...new Set([...added.values()].map(({ name }) => name))].flatMap((name) => {
    // Canton takes its own Ping DAR, so the stand-in must not be in its way.
    const versions = all.filter((pkg) => pkg.name === name && !isStandInPing(pkg));
    if (versions.length < 2) return [];
    const lineage = versions
      .filter(takesPartInUpgrades)
      .sort((a, b) => compareVersions(a.version, b.version));
    return lineage.slice(1).flatMap((newer, at): VettingProblem[] => {
      const older = lineage[at];
      const problems = comparePackages(resolver, older, newer).filter(({ breaking }) => breaking);
      if (older.version === newer.version)
        return [{ code: 'KNOWN_PACKAGE_VERSION', older, newer, problems }];
      return problems.length > 0
        ? [{ code: 'NOT_VALID_UPGRADE_PACKAGE', older, newer, problems }]
        : [];
    });
  });
}
