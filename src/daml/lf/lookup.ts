import { WorkbenchError } from '../../core/base/errors';
import { shortId } from '../../core/canton/ids';
import type { Module, Package, PackageResolver, Ref } from './ast';

export const NOUNS = {
  synonyms: 'type synonym',
  dataTypes: 'data type',
  values: 'value',
  templates: 'template',
  interfaces: 'interface',
  exceptions: 'exception',
} as const;

export type Table = keyof typeof NOUNS;
export type Entry<T extends Table> = NonNullable<ReturnType<Module[T]['get']>>;

/** `Module:Name` */
export const qualifiedName = (ref: Omit<Ref, 'packageId'>): string =>
  `${ref.moduleName}:${ref.entityName}`;

/** `packageId:Module:Name`, also fit to be a map's key. */
export const formatRef = (ref: Ref): string => `${ref.packageId}:${qualifiedName(ref)}`;

export const sameRef = (a: Ref, b: Ref): boolean =>
  a.entityName === b.entityName && a.moduleName === b.moduleName && a.packageId === b.packageId;

export function requirePackage(packages: PackageResolver, packageId: string): Package {
  const found = packages.get(packageId);
  if (found) return found;
  throw new WorkbenchError(`Package ${shortId(packageId)} is not known.`, {
    wayOut: 'Upload or name the DAR that holds it.',
    code: 'PACKAGE_NOT_FOUND',
  });
}

/** As in `tryLookup(packages, 'templates', ref)`. */
export function tryLookup<T extends Table>(
  packages: PackageResolver,
  table: T,
  ref: Ref,
): Entry<T> | undefined {
  const module = packages.get(ref.packageId)?.modules.get(ref.moduleName);
  return module?.[table].get(ref.entityName) as Entry<T> | undefined;
}

export function lookup<T extends Table>(packages: PackageResolver, table: T, ref: Ref): Entry<T> {
  const found = tryLookup(packages, table, ref);
  if (found) return found;
  const { name, version } = requirePackage(packages, ref.packageId);
  throw new WorkbenchError(`${name} ${version} has no ${NOUNS[table]} ${qualifiedName(ref)}.`, {
    wayOut: 'Check the name, and the version of the package.',
    code: 'DEFINITION_NOT_FOUND',
  });
}

/** Every definition of one sort in a package, with its name. */
export function definitionsOf<T extends Table>(
  pkg: Package,
  table: T,
): { ref: Ref; definition: Entry<T> }[] {
  return [...pkg.modules.values()].flatMap((module) =>
    [...module[table].values()].map((definition) => ({
      ref: { packageId: pkg.id, moduleName: module.name, entityName: definition.name },
      definition: definition as Entry<T>,
    })),
  );
}

export const isStandardLibrary = (packageName: string): boolean =>
  /^(daml|ghc)-(prim|stdlib)(-[A-Z]|$)/.test(packageName);

export const isScriptLibrary = (packageName: string): boolean =>
  /^daml3?-script(-assembled)?$/.test(packageName);

export const SCRIPT_MODULE = 'Daml.Script.Internal.LowLevel';

export const isScriptType = ({ moduleName, entityName }: Ref): boolean =>
  entityName === 'Script' && moduleName === SCRIPT_MODULE;

/** Undoes the compiler's escapes: `$$` is `$`, and `$u003a` is `:`. */
export const unmangle = (name: string): string =>
  !name.includes('$')
    ? name
    : name.replace(/\$(\$|u[0-9a-f]{4}|U00(?:0[0-9a-f]|10)[0-9a-f]{4})/g, (_all, code: string) =>
        code === '$' ? '$' : String.fromCodePoint(parseInt(code.slice(1), 16)),
      );

/** Orders package versions, such as `1.10.0` after `1.9.2`. */
export function compareVersions(a: string, b: string): number {
  const [left, right] = [a, b].map((version) => version.split('.').map(Number));
  for (let at = 0; at < Math.max(left.length, right.length); at++) {
    const difference = (left[at] ?? -1) - (right[at] ?? -1);
    if (difference) return Math.sign(difference);
  }
  return 0;
}
