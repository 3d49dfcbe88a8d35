// Types at run time: for `Any` and `TypeRep`, and to read values from the Ledger API.
import type { DataType, PackageResolver, Ref, Type } from '../../lf/ast';
import { sameRef } from '../../lf/lookup';
import { formatType, TUPLES_PACKAGE_ID } from '../../lf/types';
import { requireDefinition } from './definitions';
import type { Layout } from './values';

/** Key queries give pairs. Their package never changes, and need not be loaded. */
export const PAIR: Layout = {
  ref: { packageId: TUPLES_PACKAGE_ID, moduleName: 'DA.Types', entityName: 'Tuple2' },
  names: ['_1', '_2'],
};

const layouts = new WeakMap<DataType, Layout>();

export function layoutOf(packages: PackageResolver, ref: Ref): Layout {
  if (sameRef(ref, PAIR.ref)) return PAIR;
  const dataType = requireDefinition(packages, 'dataTypes', ref);
  let layout = layouts.get(dataType);
  if (!layout) layouts.set(dataType, (layout = { ref: plainRef(ref), names: namesIn(dataType) }));
  return layout;
}

export const plainRef = ({ packageId, moduleName, entityName }: Ref): Ref => ({
  packageId,
  moduleName,
  entityName,
});

function namesIn({ shape }: DataType): readonly string[] {
  if (shape.kind === 'record') return shape.fields.map(({ name }) => name);
  if (shape.kind === 'variant') return shape.constructors.map(({ name }) => name);
  return shape.kind === 'enum' ? shape.constructors : [];
}

const order = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

// A dot sorts before every character of a name, so dotted names compare segment by segment.
export const compareRefs = (a: Ref, b: Ref): number =>
  order(a.packageId, b.packageId) ||
  order(a.moduleName.replaceAll('.', ' '), b.moduleName.replaceAll('.', ' ')) ||
  order(a.entityName.replaceAll('.', ' '), b.entityName.replaceAll('.', ' '));

/** In Daml-LF 2.1 to 2.3, `Any` and `TypeRep` take only data types that have no parameters. */
export function compareTypes(a: Type, b: Type): number {
  if (a.kind === 'con' && b.kind === 'con') return compareRefs(a.ref, b.ref);
  return order(formatType(a), formatType(b));
}
