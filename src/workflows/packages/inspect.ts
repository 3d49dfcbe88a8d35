import type { Participant } from '../../core/client';
import { readDar, type Dar } from '../../daml/dar/read-dar';
import { ASSEMBLER } from '../../daml/dar/write-dar';
import type { Package, PackageResolver } from '../../daml/lf/ast';
import { compareVersions, requirePackage, isStandardLibrary } from '../../daml/lf/lookup';
import { checkVetting } from '../../daml/upgrades/check-vetting';
import { comparePackages, type Change } from '../../daml/upgrades/compare';
import { summarizeTemplates } from '../../daml/values/describe';
import type { TemplateSummary } from '../../daml/values/description';
import { inputError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { labelOf, nameOf, type PackageName } from './conflicts';
import { readDarBytes } from './files';
import { loadPackages } from './load';
import { vettedPackages } from './vetted';

export interface PackageContents extends PackageName {
  lfVersion: string;
  modules: string[];
  definitions: TemplateSummary[];
  /** Direct or not, without the standard library. */
  dependencies: PackageName[];
}

export interface DarContents extends PackageContents {
  mainPackageId: string;
  /** `Module:Name` */
  templates: string[];
  interfaces: string[];
  sdkVersion?: string;
  /** Written by Canton Workbench's builder, not by a compiler. */
  assembled: boolean;
  bytes: number;
  packageCount: number;
  sources: string[];
}

function contentsOf(packages: ReadonlyMap<string, Package>, pkg: Package): PackageContents {
  return {
    ...nameOf(pkg),
    lfVersion: pkg.lfVersion,
    modules: [...pkg.modules.keys()].sort(),
    definitions: summarizeTemplates(packages, pkg),
    dependencies: [...packages.values()]
      .filter(({ id, name }) => id !== pkg.id && !isStandardLibrary(name))
      .map(nameOf)
      .sort((a, b) => a.name.localeCompare(b.name)),
  };
}

export function inspectDar(dar: Dar): DarContents {
  const contents = contentsOf(dar.packages, dar.main);
  const named = (kind: TemplateSummary['kind']): string[] =>
    contents.definitions
      .filter((each) => each.kind === kind)
      .map(({ name }) => name)
      .sort();
  return {
    mainPackageId: dar.mainPackageId,
    templates: named('template'),
    interfaces: named('interface'),
    sdkVersion: dar.sdkVersion,
    assembled: dar.createdBy === ASSEMBLER,
    bytes: dar.bytes.length,
    packageCount: dar.packages.size,
    sources: [...dar.sources.keys()].sort(),
    ...contents,
  };
}

export async function inspectPackage(
  participant: Participant,
  id: string,
  task: Task = {},
): Promise<PackageContents> {
  const packages = await loadPackages(participant, [id], task);
  return contentsOf(packages, requirePackage(packages, id));
}

/** A package with what it depends on, from a DAR or from a participant. */
export interface Version {
  main: Package;
  packages: PackageResolver;
  sources?: ReadonlyMap<string, string>;
}

export const versionInFile = async (path: string): Promise<Version> =>
  readDar(await readDarBytes(path), path);

export async function versionOn(
  participant: Participant,
  id: string,
  task: Task = {},
): Promise<Version> {
  const packages = await loadPackages(participant, [id], task);
  return { main: requirePackage(packages, id), packages };
}

/** The vetted version that `pkg` would follow; or, when it is the oldest, the one after it. */
export async function neighbourOf(
  participant: Participant,
  pkg: PackageName,
  task: Task = {},
): Promise<Version> {
  const others = (await vettedPackages(participant, task)).filter(
    ({ packageId, packageName }) => packageName === pkg.name && packageId !== pkg.id,
  );
  const found =
    others.find(({ packageVersion }) => compareVersions(packageVersion, pkg.version) <= 0) ??
    others.at(-1);
  if (found) return versionOn(participant, found.packageId, task);
  throw inputError(
    `${participant.name} has vetted no other version of ${pkg.name}.`,
    'Name the two versions to compare.',
  );
}

export interface Difference {
  older: PackageName;
  newer: PackageName;
  /** Whether Canton would vet the two together. */
  compatible: boolean;
  verdict: string;
  changes: Change[];
  /** Known when both are DARs that hold their sources. */
  changedSources?: string[];
}

function verdictOn(older: Package, newer: Package, code?: string): string {
  if (older.id === newer.id) return 'They are the same package.';
  if (older.name !== newer.name) return 'Their names differ, so neither upgrades the other.';
  if (code === 'KNOWN_PACKAGE_VERSION')
    return `Both are ${labelOf(older)}, so only one can be vetted at a time.`;
  return `${labelOf(newer)} is ${code ? 'not ' : ''}a valid upgrade of ${older.version}.`;
}

/** From the lower version to the higher; between equal versions, from `first` to `second`. */
export function compareVersionsOf(first: Version, second: Version): Difference {
  const [from, to] = [first, second].sort((a, b) =>
    compareVersions(a.main.version, b.main.version),
  );
  const packages = { get: (id: string) => to.packages.get(id) ?? from.packages.get(id) };
  const [problem] = checkVetting(packages, [to.main], [from.main.id]);
  const [before, after] = [from.sources, to.sources];
  return {
    older: nameOf(from.main),
    newer: nameOf(to.main),
    compatible: !problem,
    verdict: verdictOn(from.main, to.main, problem?.code),
    changes: comparePackages(packages, from.main, to.main),
    changedSources:
      before?.size && after?.size
        ? [...new Set([...before.keys(), ...after.keys()])]
            .filter((path) => before.get(path) !== after.get(path))
            .sort()
        : undefined,
  };
}
