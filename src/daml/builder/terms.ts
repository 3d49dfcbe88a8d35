// Terms for the builder, used as `e.call('ADD_INT64', e.int(1), e.int(2))`. Each checks its types.
// A bound variable takes the name that it is given, so a reused name shadows the earlier one.
import type { Alternative, BuiltinName, FailureCategory, Location, Type, TypeVar } from '../lf/ast';
import { substitute } from '../lf/types';
import { SIGNATURES } from './signatures';
import * as t from './types';
import {
  argumentsOf,
  constructorOf,
  expect,
  members,
  memberType,
  mismatch,
  unify,
  variable,
  type Term,
} from './typing';

export * from './updates';

export const unit: Term = { expr: { kind: 'unit' }, type: t.unit };
export const bool = (value: boolean): Term => ({ expr: { kind: 'bool', value }, type: t.bool });
export const text = (value: string): Term => ({ expr: { kind: 'text', value }, type: t.text });
export const date = (days: number): Term => ({ expr: { kind: 'date', value: days }, type: t.date });

export const int = (value: bigint | number): Term => ({
  expr: { kind: 'int64', value: BigInt(value) },
  type: t.int64,
});

export const timestamp = (micros: bigint): Term => ({
  expr: { kind: 'timestamp', value: micros },
  type: t.timestamp,
});

export function numeric(digits: string, scale = 10): Term {
  const [whole, places = ''] = digits.split('.');
  if (places.length > scale) throw new TypeError(`${digits} has more than ${scale} places.`);
  const value = `${whole}.${places.padEnd(scale, '0')}`;
  return { expr: { kind: 'numeric', value }, type: t.numeric(scale) };
}

export const failureCategory = (value: FailureCategory): Term => ({
  expr: { kind: 'failureCategory', value },
  type: t.failureCategory,
});

export const at = (location: Location, { expr, type }: Term): Term => ({
  expr: { kind: 'located', location, expr },
  type,
});

export const nil = (type: Type): Term => ({ expr: { kind: 'nil', type }, type: t.list(type) });

export function cons(front: Term[], tail: Term): Term {
  const [type] = argumentsOf(tail.type, 'LIST');
  const items = front.map((item) => expect(type, item));
  return { expr: { kind: 'cons', type, front: items, tail: tail.expr }, type: tail.type };
}

export const list = (first: Term, ...rest: Term[]): Term => cons([first, ...rest], nil(first.type));

export const none = (type: Type): Term => ({
  expr: { kind: 'none', type },
  type: t.optional(type),
});

export const some = ({ expr, type }: Term): Term => ({
  expr: { kind: 'some', type, expr },
  type: t.optional(type),
});

/** A record or a struct. */
export function record(type: Type, values: Record<string, Term> = {}): Term {
  const fields = members(type).map(({ name, type: fieldType }) => {
    if (!values[name]) throw new TypeError(`The field ${name} is missing.`);
    return { name, expr: expect(fieldType, values[name]) };
  });
  if (type.kind === 'struct') return { expr: { kind: 'struct', fields }, type };
  return { expr: { kind: 'record', ...constructorOf(type), fields }, type };
}

/** A field of a record or a struct. */
export const get = ({ expr, type }: Term, field: string): Term => ({
  expr:
    type.kind === 'struct'
      ? { kind: 'structProject', field, struct: expr }
      : { kind: 'project', ...constructorOf(type), field, record: expr },
  type: memberType(type, field),
});

/** Daml's `record with field = value`. */
export function set({ expr: original, type }: Term, values: Record<string, Term>): Term {
  let expr = original;
  for (const [field, term] of Object.entries(values)) {
    const value = expect(memberType(type, field), term);
    expr =
      type.kind === 'struct'
        ? { kind: 'structUpdate', field, struct: expr, value }
        : { kind: 'recordUpdate', ...constructorOf(type), field, record: expr, value };
  }
  return { expr, type };
}

export const variant = (type: Type, name: string, arg = unit): Term => ({
  expr: { kind: 'variant', ...constructorOf(type), name, arg: expect(memberType(type, name), arg) },
  type,
});

export const enumValue = (type: Type, name: string): Term => ({
  expr: { kind: 'enum', ref: constructorOf(type).ref, name },
  type,
});

export function lambda(types: Record<string, Type>, makeBody: (...params: Term[]) => Term): Term {
  const params = Object.entries(types).map(([name, type]) => ({ name, type }));
  const body = makeBody(...params.map(({ name, type }) => variable(name, type)));
  return {
    expr: { kind: 'lambda', params, body: body.expr },
    type: t.fn(...Object.values(types), body.type),
  };
}

export const typeLambda = (params: TypeVar[], body: Term): Term => ({
  expr: { kind: 'typeLambda', params, body: body.expr },
  type: t.forall(params, body.type),
});

/** Gives all of a generic term's type arguments. */
export function typeApply({ expr, type }: Term, ...types: Type[]): Term {
  if (type.kind !== 'forall' || type.vars.length !== types.length) {
    throw mismatch(`a type with ${types.length} parameters`, type);
  }
  const bindings = new Map(type.vars.map(({ name }, index) => [name, types[index]]));
  return { expr: { kind: 'typeApply', expr, types }, type: substitute(type.body, bindings) };
}

function instantiated(fn: Term, args: Term[]): Term {
  if (fn.type.kind !== 'forall') return fn;
  const unknowns = new Map<string, Type | undefined>(fn.type.vars.map((v) => [v.name, undefined]));
  let rest = fn.type.body;
  for (const arg of args) {
    const [param, result] = argumentsOf(rest, 'ARROW');
    unify(param, arg.type, unknowns);
    rest = result;
  }
  return typeApply(fn, ...[...unknowns.values()].filter((type) => type !== undefined));
}

/** A generic function's type arguments are worked out from `args`. */
export function apply(generic: Term, ...args: Term[]): Term {
  const fn = instantiated(generic, args);
  let { type } = fn;
  const exprs = args.map((arg) => {
    const [param, result] = argumentsOf(type, 'ARROW');
    type = result;
    return expect(param, arg);
  });
  return { expr: { kind: 'apply', fn: fn.expr, args: exprs }, type };
}

export function builtin(name: BuiltinName, ...types: Type[]): Term {
  const term: Term = { expr: { kind: 'builtin', name }, type: SIGNATURES[name] };
  return types.length > 0 ? typeApply(term, ...types) : term;
}

export const call = (name: BuiltinName, ...args: Term[]): Term => apply(builtin(name), ...args);

export function bind(name: string, bound: Term, makeBody: (value: Term) => Term): Term {
  const body = makeBody(variable(name, bound.type));
  const bindings = [{ name, type: bound.type, bound: bound.expr }];
  return { expr: { kind: 'let', bindings, body: body.expr }, type: body.type };
}

function patternOf(type: Type, name: string, id: number): [Alternative['pattern'], ...Term[]] {
  const [binder, tail] = [`value${id}`, `tail${id}`];
  if (name === '_') return [{ kind: 'default' }];
  if (type.kind === 'builtin') {
    if (name === 'True' || name === 'False') return [{ kind: 'bool', value: name === 'True' }];
    if (name === 'None') return [{ kind: 'none' }];
    if (name === 'Nil') return [{ kind: 'nil' }];
    if (name === 'Unit') return [{ kind: 'unit' }];
    const item = variable(binder, type.args[0]);
    if (name === 'Some') return [{ kind: 'some', binder }, item];
    if (name === 'Cons') return [{ kind: 'cons', head: binder, tail }, item, variable(tail, type)];
  }
  const { ref } = constructorOf(type);
  if (members(type).length === 0) return [{ kind: 'enum', ref, name }];
  return [{ kind: 'variant', ref, name, binder }, variable(binder, memberType(type, name))];
}

/** Names the variables of a match inside a match apart. */
let matchDepth = 0;

/** Cases are a type's constructors, `True`, `False`, `Unit`, `None`, `Some`, `Nil`, `Cons` or `_`. */
export function match(scrutinee: Term, cases: Record<string, (...bound: Term[]) => Term>): Term {
  const id = ++matchDepth;
  try {
    const arms = Object.entries(cases).map(([name, makeBody]) => {
      const [pattern, ...bound] = patternOf(scrutinee.type, name, id);
      return { pattern, body: makeBody(...bound) };
    });
    const { type } = arms[0].body;
    const alternatives = arms.map(({ pattern, body }) => ({ pattern, body: expect(type, body) }));
    return { expr: { kind: 'case', scrutinee: scrutinee.expr, alternatives }, type };
  } finally {
    matchDepth--;
  }
}

export const ifElse = (condition: Term, yes: Term, no: Term): Term =>
  match(condition, { True: () => yes, False: () => no });

export const toAny = ({ expr, type }: Term): Term => ({
  expr: { kind: 'toAny', type, expr },
  type: t.any,
});

export const fromAny = (type: Type, any: Term): Term => ({
  expr: { kind: 'fromAny', type, expr: expect(t.any, any) },
  type: t.optional(type),
});

export const typeRep = (type: Type): Term => ({ expr: { kind: 'typeRep', type }, type: t.typeRep });

export const toAnyException = ({ expr, type }: Term): Term => ({
  expr: { kind: 'toAnyException', type, expr },
  type: t.anyException,
});

export const fromAnyException = (type: Type, exception: Term): Term => ({
  expr: { kind: 'fromAnyException', type, expr: expect(t.anyException, exception) },
  type: t.optional(type),
});

export const raise = (returnType: Type, { expr, type }: Term): Term => ({
  expr: { kind: 'throw', returnType, exceptionType: type, expr },
  type: returnType,
});

export const failWithStatus = (
  type: Type,
  errorId: string,
  message: Term,
  category: FailureCategory = 'INVALID_GIVEN_CURRENT_SYSTEM_STATE_OTHER',
  metadata = builtin('TEXTMAP_EMPTY', t.text),
): Term =>
  apply(
    builtin('FAIL_WITH_STATUS', type),
    text(errorId),
    failureCategory(category),
    message,
    metadata,
  );

export const toInterface = (target: Type, { expr, type }: Term): Term => ({
  expr: {
    kind: 'toInterface',
    interface: constructorOf(target).ref,
    template: constructorOf(type).ref,
    expr,
  },
  type: target,
});

export const fromInterface = (target: Type, { expr, type }: Term): Term => ({
  expr: {
    kind: 'fromInterface',
    interface: constructorOf(type).ref,
    template: constructorOf(target).ref,
    expr,
  },
  type: t.optional(target),
});
