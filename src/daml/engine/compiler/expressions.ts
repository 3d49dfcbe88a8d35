// Turns an expression into instructions, and gives the operand that then holds its value.
import type { Expr, ExprOf } from '../../lf/ast';
import { spend } from '../runtime/budget';
import { PURE_BUILTINS, COROUTINE_BUILTINS } from '../builtins';
import { Closure, readAll } from '../runtime/code';
import { crash, interpretationFailure } from '../runtime/failure';
import type { Machine } from '../runtime/machine';
import type { CodeSite } from '../runtime/observer';
import type { DamlValue } from '../runtime/values';
import { compileCase } from './case';
import { compileData } from './data';
import { closureAt, type Place } from './emitter';
import { compileInterface } from './interfaces';
import { constant, fromWithin, gettersOf, inSlot, type Operand } from './operand';
import { compileUpdate } from './updates';

// Past these, the rest of an expression becomes a routine of its own, compiled if it is reached.
// So neither deep nesting nor an interned expression used many times over can exhaust the compiler.
const MAX_DEPTH = 120;
const MAX_SIZE = 20_000;
const STEPS_TO_COMPILE = 50;
const LEAVES = new Set<Expr['kind']>(['var', 'value', 'int64', 'text', 'numeric', 'bool']);

export function siteOf(expr: Expr, parent: CodeSite): CodeSite {
  const location = expr.kind === 'located' ? expr.location : parent.location;
  return { owner: parent.owner, expr, parent, location };
}

const placeOf = (expr: Expr, { out, names, site }: Place, tail: boolean, run: boolean): Place => ({
  out,
  names,
  site: siteOf(expr, site),
  tail,
  run,
});

/** Compiles a part of the expression at `at`, in the same position: it gives that one's result. */
export const compile = (expr: Expr, at: Place): Operand =>
  compileHere(placeOf(expr, at, at.tail, at.run));

/** Compiles a part whose value is needed further. */
export const evaluate = (expr: Expr, at: Place): Operand =>
  compileHere(placeOf(expr, at, false, false));

/** Canton evaluates arguments, fields and elements from the last to the first. */
export const evaluateAll = (exprs: readonly Expr[], at: Place): Operand[] =>
  exprs
    .toReversed()
    .map((expr) => evaluate(expr, at))
    .reverse();

export function compileHere(at: Place): Operand {
  const { out } = at;
  const isLeaf = LEAVES.has(at.site.expr.kind);
  if (out.depth > MAX_DEPTH || (out.size > MAX_SIZE && !isLeaf)) {
    const rest = closureAt(at, [], (inner) => {
      const result = compileHere({ ...inner, run: at.run });
      spend(inner.out.size * STEPS_TO_COMPILE);
      return result;
    });
    return out.call(at, rest, []);
  }
  out.depth++;
  out.size++;
  out.hook(at.names, out.program.observer?.watch?.(at.site));
  const result = compileControl(at.site.expr, at);
  out.depth--;
  return result;
}

function compileControl(expr: Expr, at: Place): Operand {
  switch (expr.kind) {
    case 'located':
    case 'typeApply':
      return compile(expr.expr, at);
    case 'typeLambda':
      return compile(expr.body, at);
    case 'case':
      return compileCase(expr, at);
    case 'let': {
      let { names } = at;
      for (const { name, bound } of expr.bindings) {
        names = at.out.bind(names, name, evaluate(bound, { ...at, names }));
      }
      return compile(expr.body, { ...at, names });
    }
    default: {
      const update = compileUpdate(expr, at);
      if (update) return update;
      if (!at.run) return compileValue(expr, at);
      return at.out.call(at, compileValue(expr, { ...at, tail: false, run: false }), []);
    }
  }
}

function compileValue(expr: Expr, at: Place): Operand {
  switch (expr.kind) {
    case 'var':
      for (let names = at.names; names; names = names.outer) {
        if (names.name === expr.name) return fromWithin(names.operand, at.out.level - names.level);
      }
      throw crash(`unknown variable ${expr.name}`);
    case 'value': {
      const global = at.out.program.global(expr.ref);
      return global.value === undefined ? at.out.force(at.site, global) : constant(global.value);
    }
    case 'builtin':
      return applyBuiltin(expr, [], at);
    case 'lambda':
      return compileLambda(expr, at);
    case 'apply':
      return compileApplication(at);
    default:
      return compileData(expr, at) ?? compileInterface(expr, at) ?? refuse(expr, at);
  }
}

function refuse(expr: Expr, { out, site }: Place): Operand {
  const name = expr.kind === 'unsupported' ? expr.name : expr.kind;
  return out.compute(site, () => {
    throw interpretationFailure(
      'INTERPRETATION_DEV_ERROR',
      `${name} is not part of Daml-LF 2.1 to 2.3, so this interpreter cannot run it. Use a Canton network that can.`,
    );
  });
}

/** Looks through positions and type abstraction, which do nothing at run time. */
function unwrap(start: CodeSite): CodeSite {
  for (let site = start; ;) {
    const { expr } = site;
    if (expr.kind === 'located' || expr.kind === 'typeApply') site = siteOf(expr.expr, site);
    else if (expr.kind === 'typeLambda') site = siteOf(expr.body, site);
    else return site;
  }
}

/** `\a -> \b -> …` becomes one routine of two parameters. */
function compileLambda(lambda: ExprOf<'lambda'>, at: Place): Operand {
  const params = lambda.params.map(({ name }) => name);
  let body = siteOf(lambda.body, at.site);
  for (let inner = unwrap(body); inner.expr.kind === 'lambda'; inner = unwrap(body)) {
    params.push(...inner.expr.params.map(({ name }) => name));
    body = siteOf(inner.expr.body, inner);
  }
  return closureAt(at, params, (inner) => {
    inner.out.announce(inner);
    return compileHere({ ...inner, site: body });
  });
}

/** Gives the observer the sites that are passed over on the way in to `inner`. */
function watchBetween(outer: CodeSite, inner: CodeSite, { out, names }: Place): void {
  const { observer } = out.program;
  if (!observer?.watch) return;
  const sites: CodeSite[] = [];
  for (let site = inner; site !== outer.parent; site = site.parent!) sites.push(site);
  for (const site of sites.reverse()) out.hook(names, observer.watch(site));
}

/** `(f a) b` is one call, whose function is evaluated last. */
function compileApplication(at: Place): Operand {
  let args: Operand[] = [];
  let callee = at.site;
  let head = callee;
  while (head.expr.kind === 'apply') {
    args = [...evaluateAll(head.expr.args, { ...at, site: head }), ...args];
    callee = siteOf(head.expr.fn, head);
    head = unwrap(callee);
    if (head.expr.kind === 'apply' || head.expr.kind === 'builtin') watchBetween(callee, head, at);
  }
  if (head.expr.kind === 'builtin') return applyBuiltin(head.expr, args, at);
  const inner = { ...at, tail: false };
  const fn = compileHere({ ...inner, site: callee });
  // A call of exactly its routine's arguments is the quick one. A class's method is held behind a
  // function of unit, and a top-level function may give another.
  const isMethod = head.expr.kind === 'structProject' && args[0]?.constant === null;
  const known =
    fn.constant instanceof Closure ? fn.constant.routine.arity - fn.constant.held.length : 0;
  const taken = isMethod ? 1 : known;
  if (taken === 0 || taken >= args.length) return at.out.call(at, fn, args);
  const first = at.out.call(inner, fn, args.slice(0, taken));
  return at.out.call(at, first, args.slice(taken));
}

type AnyBuiltin = (this: Machine, ...args: DamlValue[]) => never;

function applyBuiltin(expr: ExprOf<'builtin'>, args: Operand[], at: Place): Operand {
  const { out, site } = at;
  const task = COROUTINE_BUILTINS[expr.name];
  const builtin = (task ?? PURE_BUILTINS[expr.name]) as AnyBuiltin;
  const arity = builtin.length;
  if (args.length < arity) {
    const params = Array.from({ length: arity }, () => '');
    const whole = closureAt(at, params, (inner) =>
      applyBuiltin(
        expr,
        params.map((_, index) => inSlot(index + 1)),
        inner,
      ),
    );
    return args.length === 0 ? whole : out.call(at, whole, args);
  }
  const getters = gettersOf(args.slice(0, arity));
  const [a, b] = getters;
  const invoke: Parameters<typeof out.task>[1] =
    arity === 1
      ? (frame, machine) => builtin.call(machine, a(frame))
      : arity === 2
        ? (frame, machine) => builtin.call(machine, a(frame), b(frame))
        : (frame, machine) => builtin.apply(machine, readAll(getters, frame));
  const result = task ? out.task(site, invoke) : out.compute(site, invoke);
  return args.length === arity ? result : out.call(at, result, args.slice(arity));
}
