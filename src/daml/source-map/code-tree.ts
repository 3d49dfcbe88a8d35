// A definition as a tree of its own: interned and lifted expressions stand once for each use, so
// that each use can have its own position.
import type { Expr, Package, Pattern } from '../lf/ast';
import { unmangle } from '../lf/lookup';
import type { Span } from '../syntax/tokens';

export interface Code {
  readonly expr: Expr;
  /** In the order of `mapChildren`. A lifted value has its definition as its only child. */
  readonly children: Code[];
  readonly parent?: Code;
  /** The statement that begins here. */
  span?: Span;
  /** No statement begins here, but it is part of this one. */
  within?: Span;
  /** A function of the source begins here. */
  functionName?: string;
  /** It is an action that is made along with its neighbours, and run later. */
  runsLater?: boolean;
  /** It is the action of a call of `>>=`, which runs first of all that the call gives. */
  isBound?: boolean;
  /** It is the function of such a call: the rest of the `do` block. */
  continuesBlock?: boolean;
}

const MAX_NODES = 200_000;
const MAX_DEPTH = 1500;

// prettier-ignore
const CHILD_KEYS = [
  'fn', 'args', 'scrutinee', 'alternatives', 'bindings', 'record', 'struct', 'fields', 'front',
  'tail', 'cid', 'key', 'arg', 'guard', 'time', 'value', 'expr', 'body', 'handler',
];
const HELD_UNDER: Record<string, string> = {
  alternatives: 'body',
  bindings: 'bound',
  fields: 'expr',
};

/** A copy of the expression with each direct part replaced. */
export function mapChildren(expr: Expr, replace: (child: Expr) => Expr): Expr {
  const copy: Record<string, unknown> = { ...expr };
  for (const key of CHILD_KEYS) {
    const held = copy[key];
    if (typeof held !== 'object') continue;
    const inner = HELD_UNDER[key];
    if (!Array.isArray(held)) copy[key] = replace(held as Expr);
    else if (!inner) copy[key] = held.map(replace);
    else copy[key] = held.map((item) => ({ ...item, [inner]: replace(item[inner]) }));
  }
  return copy as Expr;
}

/** Nine expressions in ten are of the first kinds here, which need no copy. */
function childrenOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case 'var':
      return [];
    case 'located':
    case 'typeApply':
      return [expr.expr];
    case 'lambda':
      return [expr.body];
    case 'apply':
      return [expr.fn].concat(expr.args);
    default: {
      const children: Expr[] = [];
      mapChildren(expr, (child) => (children.push(child), child));
      return children;
    }
  }
}

/** The compiler moves closed expressions out into values such as `$$sc_Iou_7`; `name` is mangled. */
export const isLifted = (name: string): boolean => name.startsWith('$$$$sc_');

/** Throws a `RangeError` for code that is too large or too deep to be placed. */
export function codeOf(root: Expr, pkg: Package): Code {
  let size = 0;
  const expand = (expr: Expr, parent: Code | undefined, depth: number): Code => {
    if (++size > MAX_NODES || depth > MAX_DEPTH) throw new RangeError('The code is too large.');
    const code: Code = { expr, children: [], parent };
    const add = (child: Expr): void => void code.children.push(expand(child, code, depth + 1));
    if (expr.kind !== 'value') childrenOf(expr).forEach(add);
    else if (expr.ref.packageId === pkg.id && isLifted(expr.ref.entityName)) {
      const lifted = pkg.modules.get(expr.ref.moduleName)?.values.get(expr.ref.entityName);
      if (lifted) add(lifted.expr);
    }
    return code;
  };
  return expand(root, undefined, 0);
}

const WRAPPERS = new Set<Expr['kind']>(['located', 'value', 'typeLambda', 'typeApply']);

export const isWrapper = (code: Code): boolean =>
  WRAPPERS.has(code.expr.kind) && code.children.length > 0;

/** What is under the positions, the types and the lifting. */
export function coreOf(code: Code): Code {
  while (isWrapper(code)) code = code.children[0];
  return code;
}

/** Itself first, and then depth first. */
export function descendantsOf(code: Code): Code[] {
  const found: Code[] = [];
  const visit = (each: Code): void => {
    found.push(each);
    each.children.forEach(visit);
  };
  visit(code);
  return found;
}

export function contains(outer: Code, inner: Code | undefined): boolean {
  while (inner && inner !== outer) inner = inner.parent;
  return inner === outer;
}

/** The pattern under which this is a case's alternative. */
export function patternOf(code: Code): Pattern | undefined {
  const { parent } = code;
  if (parent?.expr.kind !== 'case') return undefined;
  return parent.expr.alternatives[parent.children.indexOf(code) - 1]?.pattern;
}

export const isMadeUp = (name: string): boolean => /^(?:(?:ds|wild|fail|eta|_)\d*$|\$)/.test(name);

/** It cannot fail and calls nothing. */
export function isTrivial(code: Code): boolean {
  const { expr, children } = coreOf(code);
  if (expr.kind === 'project' || expr.kind === 'structProject') return isTrivial(children[0]);
  return expr.kind === 'var' || expr.kind === 'unit';
}

/** The body of a function, past its parameters and the fields that are re-bound between them. */
export function bodyOf(code: Code): Code {
  let body = code;
  for (let at = coreOf(code); ; at = coreOf(at.children.at(-1)!)) {
    if (at.expr.kind === 'lambda') body = at.children[0];
    else if (at.expr.kind !== 'let') return body;
    else if (!at.expr.bindings.every(({ name }) => isMadeUp(name) || name === 'this')) return body;
    else if (isOnlyNamed(at)) return bodyOf(at.children.at(-2)!);
  }
}

/** `let $f = code in $f`, which the compiler makes of a method that would fit any type. */
function isOnlyNamed({ expr, children }: Code): boolean {
  const result = coreOf(children.at(-1)!).expr;
  return (
    expr.kind === 'let' &&
    result.kind === 'var' &&
    result.name.startsWith('$') &&
    result.name === expr.bindings.at(-1)?.name
  );
}

/** The parameters above a body that were patterns or `_` in the source. */
export function unnamedParametersOf(body: Code): string[] {
  const names: string[] = [];
  for (let at = body.parent; at; at = at.parent) {
    if (at.expr.kind === 'lambda') names.unshift(...at.expr.params.map(({ name }) => name));
  }
  return names.filter((name) => /^ds\d*$/.test(name));
}

/** A choice or method is a function that is applied to `self`, `this` and `arg` at once. */
export function entryOf(root: Code): Code {
  let head = coreOf(root);
  while (head.expr.kind === 'apply' && head.children.slice(1).every(isTrivial)) {
    head = coreOf(head.children[0]);
  }
  return bodyOf(head.expr.kind === 'lambda' ? head : root);
}

/** A call with its arguments gathered. `name` is the function's, when it has one. */
export function callOf(code: Code): { head: Code; name?: string; args: Code[] } {
  const args: Code[] = [];
  let head = coreOf(code);
  for (; head.expr.kind === 'apply'; head = coreOf(head.children[0])) {
    args.unshift(...head.children.slice(1));
  }
  const { expr } = head;
  if (expr.kind === 'structProject' && expr.field.startsWith('m_')) {
    // A method is read from its dictionary, and then applied to a unit.
    return { head, name: unmangle(expr.field.slice(2)), args: args.slice(1) };
  }
  if (expr.kind !== 'value') return { head, args };
  return { head, name: unmangle(expr.ref.entityName).replace(/^\$c(.*?)\d*$/, '$1'), args };
}
