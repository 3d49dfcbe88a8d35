// How the regular expressions lie on the wire. The decoder and the encoder both read this table.
import type { ExprOf, Expr, Pattern } from './ast';

/** `con` is a type constructor with its arguments, and fills `ref` and `typeArgs`. */
export type Sort =
  | 'expr'
  | 'optionalExpr'
  | 'exprs'
  | 'type'
  | 'types'
  | 'text'
  | 'ref'
  | 'con'
  | 'fields'
  | 'bindings'
  | 'params'
  | 'typeVars'
  | 'alternatives';

export type Slot = readonly [field: number, sort: Sort];
export type Layout = readonly [field: number, slots: Readonly<Record<string, Slot>>];

type LayoutOf<Node> = readonly [number, { [Key in Exclude<keyof Node, 'kind'>]?: Slot }];
type Layouts = { [Kind in Expr['kind']]?: LayoutOf<ExprOf<Kind>> };

const typeAndExpr = { type: [1, 'type'], expr: [2, 'expr'] } as const;
const block = { bindings: [1, 'bindings'], body: [2, 'expr'] } as const;
const ofInterface = { interface: [1, 'ref'], expr: [2, 'expr'] } as const;
const instance = { interface: [1, 'ref'], template: [2, 'ref'], expr: [3, 'expr'] } as const;
const requirement = { required: [1, 'ref'], requiring: [2, 'ref'], expr: [3, 'expr'] } as const;
const unsafe = { cid: [3, 'expr'], expr: [4, 'expr'] } as const;

export const EXPRESSION_LAYOUTS: Layouts = {
  record: [7, { ref: [1, 'con'], fields: [2, 'fields'] }],
  project: [8, { ref: [1, 'con'], field: [4, 'text'], record: [3, 'expr'] }],
  recordUpdate: [
    9,
    { ref: [1, 'con'], field: [2, 'text'], record: [3, 'expr'], value: [4, 'expr'] },
  ],
  variant: [10, { ref: [1, 'con'], name: [2, 'text'], arg: [3, 'expr'] }],
  enum: [11, { ref: [1, 'ref'], name: [2, 'text'] }],
  struct: [12, { fields: [1, 'fields'] }],
  structProject: [13, { field: [1, 'text'], struct: [2, 'expr'] }],
  structUpdate: [14, { field: [1, 'text'], struct: [2, 'expr'], value: [3, 'expr'] }],
  apply: [15, { fn: [1, 'expr'], args: [2, 'exprs'] }],
  typeApply: [16, { expr: [1, 'expr'], types: [2, 'types'] }],
  lambda: [17, { params: [1, 'params'], body: [2, 'expr'] }],
  typeLambda: [18, { params: [1, 'typeVars'], body: [2, 'expr'] }],
  case: [19, { scrutinee: [1, 'expr'], alternatives: [2, 'alternatives'] }],
  let: [20, block],
  nil: [21, { type: [1, 'type'] }],
  cons: [22, { type: [1, 'type'], front: [2, 'exprs'], tail: [3, 'expr'] }],
  none: [25, { type: [1, 'type'] }],
  some: [26, typeAndExpr],
  toAny: [27, typeAndExpr],
  fromAny: [28, typeAndExpr],
  toAnyException: [30, typeAndExpr],
  fromAnyException: [31, typeAndExpr],
  throw: [32, { returnType: [1, 'type'], exceptionType: [2, 'type'], expr: [3, 'expr'] }],
  toInterface: [33, instance],
  fromInterface: [34, instance],
  callInterface: [35, { interface: [1, 'ref'], method: [2, 'text'], expr: [3, 'expr'] }],
  signatoryInterface: [36, ofInterface],
  observerInterface: [37, ofInterface],
  viewInterface: [38, ofInterface],
  unsafeFromInterface: [39, { ...instance, ...unsafe }],
  interfaceTemplateTypeRep: [40, ofInterface],
  toRequiredInterface: [41, requirement],
  fromRequiredInterface: [42, requirement],
  unsafeFromRequiredInterface: [43, { ...requirement, ...unsafe }],
};

export const UPDATE_LAYOUTS: Layouts = {
  pure: [1, typeAndExpr],
  block: [2, block],
  create: [3, { template: [1, 'ref'], arg: [2, 'expr'] }],
  exercise: [4, { template: [1, 'ref'], choice: [6, 'text'], cid: [3, 'expr'], arg: [5, 'expr'] }],
  fetch: [5, { template: [1, 'ref'], cid: [2, 'expr'] }],
  getTime: [6, {}],
  embed: [7, { type: [1, 'type'], body: [2, 'expr'] }],
  lookupByKey: [8, { template: [1, 'ref'] }],
  fetchByKey: [9, { template: [1, 'ref'] }],
  exerciseByKey: [
    10,
    { template: [1, 'ref'], choice: [2, 'text'], key: [3, 'expr'], arg: [4, 'expr'] },
  ],
  tryCatch: [
    11,
    { type: [1, 'type'], body: [2, 'expr'], binder: [3, 'text'], handler: [4, 'expr'] },
  ],
  createInterface: [12, { interface: [1, 'ref'], arg: [2, 'expr'] }],
  exerciseInterface: [
    13,
    {
      interface: [1, 'ref'],
      choice: [2, 'text'],
      cid: [3, 'expr'],
      arg: [4, 'expr'],
      guard: [5, 'optionalExpr'],
    },
  ],
  fetchInterface: [14, { interface: [1, 'ref'], cid: [2, 'expr'] }],
  queryNByKey: [16, { template: [1, 'ref'] }],
};

export const PATTERN_LAYOUTS: { [Kind in Pattern['kind']]?: LayoutOf<Pattern & { kind: Kind }> } = {
  default: [2, {}],
  variant: [3, { ref: [1, 'ref'], name: [2, 'text'], binder: [3, 'text'] }],
  nil: [5, {}],
  cons: [6, { head: [1, 'text'], tail: [2, 'text'] }],
  none: [7, {}],
  some: [8, { binder: [1, 'text'] }],
  enum: [9, { ref: [1, 'ref'], name: [2, 'text'] }],
};
