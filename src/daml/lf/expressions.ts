import type { Location, Ref, Type, Typed, TypeVar } from './ast';
import type { BuiltinName, FAILURE_CATEGORIES } from './builtins';

type Node<K extends string, Fields = unknown> = Readonly<{ kind: K } & Fields>;

export interface FieldExpr {
  readonly name: string;
  readonly expr: Expr;
}

export interface Binding extends Typed {
  readonly bound: Expr;
}

export type FailureCategory = (typeof FAILURE_CATEGORIES)[number];

export type Literal =
  | Node<'unit'>
  | Node<'bool', { value: boolean }>
  | Node<'int64', { value: bigint }>
  /** Digits with a point; the places after it are the scale, as in `1.0000000000` or `7.`. */
  | Node<'numeric', { value: string }>
  | Node<'text', { value: string }>
  /** Microseconds since the epoch. */
  | Node<'timestamp', { value: bigint }>
  /** Days since the epoch. */
  | Node<'date', { value: number }>
  | Node<'failureCategory', { value: FailureCategory }>;

export type Pattern =
  | Node<'default'>
  | Node<'unit'>
  | Node<'bool', { value: boolean }>
  | Node<'variant', { ref: Ref; name: string; binder: string }>
  | Node<'enum', { ref: Ref; name: string }>
  | Node<'nil'>
  | Node<'cons', { head: string; tail: string }>
  | Node<'none'>
  | Node<'some', { binder: string }>;

export interface Alternative {
  readonly pattern: Pattern;
  readonly body: Expr;
}

/** Expressions of type `Update a`. */
export type UpdateExpr =
  | Node<'pure', { type: Type; expr: Expr }>
  | Node<'block', { bindings: readonly Binding[]; body: Expr }>
  | Node<'embed', { type: Type; body: Expr }>
  | Node<'create', { template: Ref; arg: Expr }>
  | Node<'createInterface', { interface: Ref; arg: Expr }>
  | Node<'fetch', { template: Ref; cid: Expr }>
  | Node<'fetchInterface', { interface: Ref; cid: Expr }>
  | Node<'exercise', { template: Ref; choice: string; cid: Expr; arg: Expr }>
  | Node<
      'exerciseInterface',
      { interface: Ref; choice: string; cid: Expr; arg: Expr; guard?: Expr }
    >
  | Node<'exerciseByKey', { template: Ref; choice: string; key: Expr; arg: Expr }>
  | Node<'getTime'>
  | Node<'ledgerTimeLt', { time: Expr }>
  /** `handler` sees the `AnyException` as `binder`, and gives an `Optional (Update type)`. */
  | Node<'tryCatch', { type: Type; body: Expr; binder: string; handler: Expr }>;

/** Functions that give an update: of the key, or for `queryNByKey` of a count and the key. */
export type KeyFunction = Node<'fetchByKey' | 'lookupByKey' | 'queryNByKey', { template: Ref }>;

export type InterfaceExpr =
  | Node<'toInterface' | 'fromInterface', { interface: Ref; template: Ref; expr: Expr }>
  | Node<'unsafeFromInterface', { interface: Ref; template: Ref; cid: Expr; expr: Expr }>
  | Node<'callInterface', { interface: Ref; method: string; expr: Expr }>
  | Node<
      'viewInterface' | 'signatoryInterface' | 'observerInterface' | 'interfaceTemplateTypeRep',
      { interface: Ref; expr: Expr }
    >
  | Node<
      'toRequiredInterface' | 'fromRequiredInterface',
      { required: Ref; requiring: Ref; expr: Expr }
    >
  | Node<'unsafeFromRequiredInterface', { required: Ref; requiring: Ref; cid: Expr; expr: Expr }>;

/** An interned expression is one object, which may stand in many places and modules. */
export type Expr =
  | Literal
  | UpdateExpr
  | KeyFunction
  | InterfaceExpr
  | Node<'located', { location: Location; expr: Expr }>
  | Node<'var', { name: string }>
  | Node<'value', { ref: Ref }>
  | Node<'builtin', { name: BuiltinName }>
  | Node<'record', { ref: Ref; typeArgs: readonly Type[]; fields: readonly FieldExpr[] }>
  | Node<'project', { ref: Ref; typeArgs: readonly Type[]; field: string; record: Expr }>
  | Node<
      'recordUpdate',
      { ref: Ref; typeArgs: readonly Type[]; field: string; record: Expr; value: Expr }
    >
  | Node<'variant', { ref: Ref; typeArgs: readonly Type[]; name: string; arg: Expr }>
  | Node<'enum', { ref: Ref; name: string }>
  | Node<'struct', { fields: readonly FieldExpr[] }>
  | Node<'structProject', { field: string; struct: Expr }>
  | Node<'structUpdate', { field: string; struct: Expr; value: Expr }>
  | Node<'apply', { fn: Expr; args: readonly Expr[] }>
  | Node<'typeApply', { expr: Expr; types: readonly Type[] }>
  | Node<'lambda', { params: readonly Typed[]; body: Expr }>
  | Node<'typeLambda', { params: readonly TypeVar[]; body: Expr }>
  | Node<'case', { scrutinee: Expr; alternatives: readonly Alternative[] }>
  /** Each binding sees the ones before it. */
  | Node<'let', { bindings: readonly Binding[]; body: Expr }>
  /** In these four, `type` is the element's. */
  | Node<'nil', { type: Type }>
  | Node<'cons', { type: Type; front: readonly Expr[]; tail: Expr }>
  | Node<'none', { type: Type }>
  | Node<'some', { type: Type; expr: Expr }>
  | Node<'toAny' | 'fromAny' | 'toAnyException' | 'fromAnyException', { type: Type; expr: Expr }>
  | Node<'typeRep', { type: Type }>
  | Node<'throw', { returnType: Type; exceptionType: Type; expr: Expr }>
  /** Outside Daml-LF 2.1 to 2.3, such as `EXTERNAL_CALL`, `ADD_BIGNUMERIC` or `expression 57`. */
  | Node<'unsupported', { name: string }>;

export type ExprOf<K extends Expr['kind']> = Expr & { kind: K };
