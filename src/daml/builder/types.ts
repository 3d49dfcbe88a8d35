// Types for the builder, used as `t.list(t.party)`.
import type { BuiltinTypeName, DataType, Ref, Type, TypeVar } from '../lf/ast';
import { TUPLES_PACKAGE_ID } from '../lf/types';

/** A name that knows its definition, so that terms can work out their types. */
export interface DataRef extends Ref {
  readonly data: () => DataType;
}

export type DataTypeHandle = Type & { kind: 'con'; ref: DataRef };

const builtin = (name: BuiltinTypeName, ...args: Type[]): Type => ({ kind: 'builtin', name, args });

export const unit = builtin('UNIT');
export const bool = builtin('BOOL');
export const int64 = builtin('INT64');
export const text = builtin('TEXT');
export const party = builtin('PARTY');
export const date = builtin('DATE');
export const timestamp = builtin('TIMESTAMP');
export const any = builtin('ANY');
export const anyException = builtin('ANY_EXCEPTION');
export const typeRep = builtin('TYPE_REP');
export const failureCategory = builtin('FAILURE_CATEGORY');

export const nat = (value: number): Type => ({ kind: 'nat', value });
export const numeric = (scale: number | Type): Type =>
  builtin('NUMERIC', typeof scale === 'number' ? nat(scale) : scale);
export const decimal = numeric(10);
export const list = (item: Type): Type => builtin('LIST', item);
export const optional = (item: Type): Type => builtin('OPTIONAL', item);
export const textMap = (value: Type): Type => builtin('TEXTMAP', value);
export const genMap = (key: Type, value: Type): Type => builtin('GENMAP', key, value);
export const contractId = (target: Type): Type => builtin('CONTRACT_ID', target);
export const update = (result: Type): Type => builtin('UPDATE', result);
export const variable = (name: string): Type => ({ kind: 'var', name, args: [] });

/** The parameters, then the result. */
export const fn = (...types: Type[]): Type =>
  types.reduceRight((result, param) => builtin('ARROW', param, result));

export const struct = (fields: Record<string, Type>): Type => ({
  kind: 'struct',
  fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
});

export const typeVars = (names: string[], kind: 'star' | 'nat' = 'star'): TypeVar[] =>
  names.map((name) => ({ name, kind: { kind } }));

export const forall = (vars: TypeVar[], body: Type): Type => ({ kind: 'forall', vars, body });

/** A data type with parameters, at these arguments. */
export const apply = (type: DataTypeHandle, ...args: Type[]): DataTypeHandle => ({ ...type, args });

const PAIR: DataRef = {
  packageId: TUPLES_PACKAGE_ID,
  moduleName: 'DA.Types',
  entityName: 'Tuple2',
  data: () => ({
    name: 'Tuple2',
    params: typeVars(['t1', 't2']),
    serializable: true,
    shape: {
      kind: 'record',
      fields: [1, 2].map((n) => ({ name: `_${n}`, type: variable(`t${n}`) })),
    },
  }),
};

export const pair = (first: Type, second: Type): DataTypeHandle => ({
  kind: 'con',
  ref: PAIR,
  args: [first, second],
});
