// Types at run time: for `Any` and `TypeRep`, and to read values from the Ledger API.
import type { DataType, PackageResolver, Ref, Type } from '../lf/ast';
import { BUILTIN_TYPES } from '../lf/builtins';
import { requireDefinition } from './definitions';
import type { Layout } from './values';

const layouts = new WeakMap<DataType, Layout>();

export function layoutOf(packages: PackageResolver, ref: Ref): Layout {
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

const order = (a: string | number, b: string | number): number => (a < b ? -1 : a > b ? 1 : 0);

// A dot sorts before every character of a name, so dotted names compare segment by segment.
export const compareRefs = (a: Ref, b: Ref): number =>
  order(a.packageId, b.packageId) ||
  order(a.moduleName.replaceAll('.', ' '), b.moduleName.replaceAll('.', ' ')) ||
  order(a.entityName.replaceAll('.', ' '), b.entityName.replaceAll('.', ' '));

const HEAD_RANKS = { builtin: 0, con: 1, nat: 2, struct: 3, var: 4, synonym: 5, forall: 6 };
const argsOf = (type: Type): readonly Type[] => ('args' in type ? type.args : []);
const byName = <T extends { name: string }>(fields: readonly T[]): T[] =>
  fields.toSorted((a, b) => order(a.name, b.name));

/** An application sorts after a bare head, and applications by their function first. */
export function compareTypes(left: Type, right: Type): number {
  const pending = [right, left];
  while (pending.length > 0) {
    const a = pending.pop()!;
    const b = pending.pop()!;
    if (a === b) continue;
    let [partsA, partsB] = [argsOf(a), argsOf(b)];
    let result = order(partsA.length, partsB.length) || HEAD_RANKS[a.kind] - HEAD_RANKS[b.kind];
    if (a.kind === 'builtin' && b.kind === 'builtin') {
      result ||= BUILTIN_TYPES[a.name] - BUILTIN_TYPES[b.name];
    } else if (a.kind === 'con' && b.kind === 'con') result ||= compareRefs(a.ref, b.ref);
    else if (a.kind === 'nat' && b.kind === 'nat') result ||= a.value - b.value;
    else if (a.kind === 'struct' && b.kind === 'struct') {
      const fields = [byName(a.fields), byName(b.fields)];
      const [namesA, namesB] = fields.map((all) => all.map(({ name }) => name).join(' '));
      result ||= order(namesA, namesB);
      [partsA, partsB] = fields.map((all) => all.map(({ type }) => type));
    }
    if (result !== 0) return result;
    for (let at = partsA.length - 1; at >= 0; at--) pending.push(partsB[at], partsA[at]);
  }
  return 0;
}
