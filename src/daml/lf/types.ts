import type { BuiltinTypeName, DataType, Ref, Type, Typed } from './ast';
import { unmangle } from './lookup';

/**
 * The standard library's package of tuples, which the results of `fetchByKey` and `queryNByKey`
 * name. Canton wants it inside the DAR: take it from a participant or from any compiled DAR.
 */
export const TUPLES_PACKAGE_ID = '5aee9b21b8e9a4c4975b5f4c4198e6e6e8469df49e2010820e792f393db870f4';

/** Replaces type variables. The replacements must not mention variables that `type` binds. */
export function substitute(type: Type, bindings: ReadonlyMap<string, Type>): Type {
  if (bindings.size === 0) return type;
  // Interned types share their parts, so a plain walk could take exponential time.
  const done = new Map<Type, Type>();
  const visit = (each: Type): Type => {
    if (!done.has(each)) done.set(each, replace(each));
    return done.get(each) ?? each;
  };
  const replace = (each: Type): Type => {
    if (each.kind === 'nat') return each;
    if (each.kind === 'struct') {
      return {
        ...each,
        fields: each.fields.map((field) => ({ ...field, type: visit(field.type) })),
      };
    }
    if (each.kind === 'forall') {
      const free = [...bindings].filter(([name]) => !each.vars.some((v) => v.name === name));
      return { ...each, body: substitute(each.body, new Map(free)) };
    }
    const args = each.args.map(visit);
    const bound = each.kind === 'var' ? bindings.get(each.name) : undefined;
    if (!bound) return args.length === 0 ? each : { ...each, args };
    return args.length > 0 && 'args' in bound
      ? { ...bound, args: [...bound.args, ...args] }
      : bound;
  };
  return visit(type);
}

/** A record's fields or a variant's constructors, at these type arguments. */
export function membersOf({ params, shape }: DataType, args: readonly Type[]): readonly Typed[] {
  if (shape.kind !== 'record' && shape.kind !== 'variant') return [];
  const members = shape.kind === 'record' ? shape.fields : shape.constructors;
  if (params.length === 0) return members;
  const bindings = new Map<string, Type>(
    params.map(({ name }, at) => [name, args[at] ?? { kind: 'var', name, args: [] }]),
  );
  return members.map(({ name, type }) => ({ name, type: substitute(type, bindings) }));
}

export const typeOfRef = (ref: Ref): Type => ({ kind: 'con', ref, args: [] });

/** The arguments of `type` when it is that builtin. */
export const argsOf = (type: Type, name: BuiltinTypeName): readonly Type[] | undefined =>
  type.kind === 'builtin' && type.name === name ? type.args : undefined;

const DAML_NAMES: Record<BuiltinTypeName, string> = {
  UNIT: '()',
  BOOL: 'Bool',
  INT64: 'Int',
  DATE: 'Date',
  TIMESTAMP: 'Time',
  NUMERIC: 'Numeric',
  PARTY: 'Party',
  TEXT: 'Text',
  CONTRACT_ID: 'ContractId',
  OPTIONAL: 'Optional',
  LIST: '[]',
  GENMAP: 'Map',
  ANY: 'Any',
  ANY_EXCEPTION: 'AnyException',
  TYPE_REP: 'TypeRep',
  ARROW: '(->)',
  UPDATE: 'Update',
  FAILURE_CATEGORY: 'FailureCategory',
  TEXTMAP: 'TextMap',
  BIGNUMERIC: 'BigNumeric',
  ROUNDING_MODE: 'RoundingMode',
};

const MAX_PARTS_SHOWN = 100;

export const isTuple = ({ moduleName, entityName }: Omit<Ref, 'packageId'>): boolean =>
  moduleName === 'DA.Types' && /^Tuple\d+$/.test(entityName);

/** As Daml writes it, such as `Optional [ContractId Asset]`. */
export function formatType(
  type: Type,
  nameOf: (ref: Ref) => string = (ref) => unmangle(ref.entityName),
): string {
  let parts = 0;
  const show = (each: Type, nested = false): string => {
    if (++parts > MAX_PARTS_SHOWN) return '…';
    const wrap = (text: string): string => (nested ? `(${text})` : text);
    if (each.kind === 'nat') return String(each.value);
    if (each.kind === 'struct') {
      return `<${each.fields.map((field) => `${field.name}: ${show(field.type)}`).join(', ')}>`;
    }
    if (each.kind === 'forall') {
      return wrap(`forall ${each.vars.map(({ name }) => name).join(' ')}. ${show(each.body)}`);
    }
    const [first, second] = each.args;
    if (each.kind === 'builtin' && first) {
      if (each.name === 'LIST') return `[${show(first)}]`;
      if (each.name === 'NUMERIC' && first.kind === 'nat' && first.value === 10) return 'Decimal';
      if (each.name === 'ARROW' && second) {
        return wrap(`${show(first, argsOf(first, 'ARROW') !== undefined)} -> ${show(second)}`);
      }
    }
    if (each.kind === 'con' && second && isTuple(each.ref)) {
      return `(${each.args.map((arg) => show(arg)).join(', ')})`;
    }
    const head =
      each.kind === 'builtin'
        ? DAML_NAMES[each.name]
        : 'ref' in each
          ? nameOf(each.ref)
          : each.name;
    return first ? wrap([head, ...each.args.map((arg) => show(arg, true))].join(' ')) : head;
  };
  return show(type);
}
