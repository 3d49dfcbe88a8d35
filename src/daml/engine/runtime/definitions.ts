import type { Package, PackageResolver, Ref } from '../../lf/ast';
import { formatRef, NOUNS, tryLookup, type Entry, type Table } from '../../lf/lookup';
import { Failure } from './failure';

export function packageOf(packages: PackageResolver, ref: Ref, noun = 'template'): Package {
  const found = packages.get(ref.packageId);
  if (found) return found;
  throw new Failure(
    'PACKAGE_NOT_FOUND',
    `Couldn't find package ${ref.packageId} while looking for ${noun} ${formatRef(ref)}`,
    { missing: { packageId: ref.packageId } },
  );
}

export const unknown = (what: string): Failure =>
  new Failure('COMMAND_PREPROCESSING_FAILED', `unknown ${what}`);

/** Like `lookup`, but it fails as Canton does. */
export function requireDefinition<T extends Table>(
  packages: PackageResolver,
  table: T,
  ref: Ref,
): Entry<T> {
  const found = tryLookup(packages, table, ref);
  if (found) return found;
  packageOf(packages, ref, NOUNS[table]);
  throw unknown(`${NOUNS[table]} ${formatRef(ref)}`);
}
