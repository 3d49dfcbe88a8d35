import type { BuiltinTypeName, Expr, Ref, Type, Typed } from '../lf/ast';
import { sameRef } from '../lf/lookup';
import { argsOf, formatType, membersOf } from '../lf/types';
import type { DataRef } from './types';

/** An expression with its type. Any node of the tree can be made one: `{ expr, type }`. */
export interface Term {
  readonly expr: Expr;
  readonly type: Type;
}

/** Whether the types agree, solving for the variables that are keys of `unknowns`. */
export function unify(want: Type, got: Type, unknowns?: Map<string, Type | undefined>): boolean {
  if (want.kind === 'var' && unknowns?.has(want.name)) {
    const solved = unknowns.get(want.name);
    if (!solved) unknowns.set(want.name, got);
    return !solved || unify(solved, got);
  }
  if (want.kind !== got.kind) return false;
  if (want.kind === 'nat') return 'value' in got && want.value === got.value;
  if (want.kind === 'forall') return 'body' in got && unify(want.body, got.body, unknowns);
  if (want.kind === 'struct') {
    return want.fields.every(({ name, type }) => unify(type, memberType(got, name), unknowns));
  }
  const sameHead =
    'ref' in want
      ? 'ref' in got && sameRef(want.ref, got.ref)
      : 'name' in got && want.name === got.name;
  return (
    sameHead && 'args' in got && want.args.every((arg, at) => unify(arg, got.args[at], unknowns))
  );
}

export function mismatch(want: string, got: Type): TypeError {
  return new TypeError(`Expected ${want}, but got ${formatType(got)}.`);
}

export function expect(type: Type, term: Term): Expr {
  if (!unify(type, term.type)) throw mismatch(formatType(type), term.type);
  return term.expr;
}

export function argumentsOf(type: Type, name: BuiltinTypeName): readonly Type[] {
  const args = argsOf(type, name);
  if (!args) throw mismatch(name, type);
  return args;
}

export function constructorOf(type: Type): { ref: Ref; typeArgs: readonly Type[] } {
  if (type.kind !== 'con') throw mismatch('a data type', type);
  return { ref: type.ref, typeArgs: type.args };
}

export function members(type: Type): readonly Typed[] {
  if (type.kind === 'struct') return type.fields;
  const { ref, typeArgs } = constructorOf(type);
  return membersOf((ref as DataRef).data(), typeArgs);
}

export function memberType(type: Type, name: string): Type {
  const member = members(type).find((each) => each.name === name);
  if (!member) throw mismatch(`a type with ${name}`, type);
  return member.type;
}

export const variable = (name: string, type: Type): Term => ({ expr: { kind: 'var', name }, type });
