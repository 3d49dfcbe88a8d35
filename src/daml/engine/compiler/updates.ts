// Expressions of type `Update a`. Their operands are evaluated when the action is built, and the
// rest when it runs. Where it runs at once, the two are written one after the other.
import type { Expr, ExprOf, KeyFunction } from '../../lf/ast';
import { readAll, type Closure, type Coroutine } from '../runtime/code';
import type { LedgerActions } from '../runtime/ledger-actions';
import type { ContractId, DamlRecord, DamlValue, Timestamp } from '../runtime/values';
import { closureAt, type Place } from './emitter';
import { compile, compileHere, evaluate, evaluateAll, siteOf } from './expressions';
import { fromWithin, gettersOf, inSlot, type Operand } from './operand';

function action(
  at: Place,
  operands: Operand[],
  write: (running: Place, operands: Operand[]) => Operand,
): Operand {
  if (at.run) return write(at, operands);
  const kept = operands.map((operand) => at.out.keep(operand));
  const announced = at.out.program.observer && at.site.expr.kind !== 'pure';
  const made = closureAt(at, [], (inner) => {
    if (announced) inner.out.announce(inner, fromWithin(self, 1));
    return write(
      { ...inner, run: true },
      kept.map((operand) => fromWithin(operand, 1)),
    );
  });
  const self: Operand = announced ? at.out.keep(made) : made;
  return self;
}

function ledgerAction<Args extends DamlValue[]>(
  at: Place,
  operands: Operand[],
  start: (update: LedgerActions, ...args: Args) => Coroutine,
): Operand {
  return action(at, operands, ({ out, site }, args) => {
    const getters = gettersOf(args);
    return out.task(site, (frame, { update }) =>
      start(update, ...(readAll(getters, frame) as Args)),
    );
  });
}

function compileBlock({ bindings, body }: ExprOf<'block'>, at: Place): Operand {
  const statements = [...bindings.map(({ bound }) => bound), body];
  const sites = statements.map((statement) => siteOf(statement, at.site));
  const early = at.run ? [] : [compileHere({ ...at, site: sites[0], tail: false })];
  return action(at, early, (running, [first]) => {
    const { out } = running;
    let { names } = running;
    for (let index = 0; ; index++) {
      const site = sites[index];
      const last = index === bindings.length;
      out.hook(names, out.program.observer?.watchStatement?.(site, at.site, index));
      const place = { ...running, names, site, tail: last && running.tail };
      const result = first && index === 0 ? out.call(place, first, []) : compileHere(place);
      if (last) return result;
      names = out.bind(names, bindings[index].name, result);
    }
  });
}

function compileTry({ body, binder, handler }: ExprOf<'tryCatch'>, at: Place): Operand {
  const attempt = closureAt(at, [], (inner) => compile(body, { ...inner, run: true }));
  const recover = closureAt(at, [binder], (inner) => compile(handler, inner));
  return ledgerAction(at, [attempt, recover], (update, ...parts: [Closure, Closure]) =>
    update.tryCatch(...parts),
  );
}

function compileKeyFunction({ kind, template }: KeyFunction, at: Place): Operand {
  if (kind === 'queryNByKey') {
    return closureAt(at, ['', ''], (inner) =>
      ledgerAction(inner, [inSlot(1), inSlot(2)], (update, count: bigint, key: DamlValue) =>
        update.queryNByKey(template, key, count),
      ),
    );
  }
  return closureAt(at, [''], (inner) =>
    ledgerAction(inner, [inSlot(1)], (update, key: DamlValue) => update[kind](template, key)),
  );
}

export function compileUpdate(expr: Expr, at: Place): Operand | undefined {
  const operands = (...exprs: Expr[]): Operand[] => evaluateAll(exprs, at);
  switch (expr.kind) {
    case 'pure':
      return action(at, operands(expr.expr), (_running, [value]) => value);
    case 'block':
      return compileBlock(expr, at);
    case 'embed':
      return action(at, [], (running) => compile(expr.body, running));
    case 'tryCatch':
      return compileTry(expr, at);
    case 'getTime':
      return action(at, [], ({ out, site }) =>
        out.compute(site, (_, { update }) => update.getTime()),
      );
    case 'ledgerTimeLt':
      return action(at, operands(expr.time), ({ out, site }, [{ get }]) =>
        out.compute(site, (frame, { update }) => update.isBefore(get(frame) as Timestamp)),
      );
    case 'create':
      return ledgerAction(at, operands(expr.arg), (update, payload: DamlRecord) =>
        update.create(payload),
      );
    case 'createInterface':
      return action(at, [], (running) =>
        ledgerAction(running, [evaluate(expr.arg, running)], (update, payload: DamlRecord) =>
          update.create(payload),
        ),
      );
    case 'fetch':
      return ledgerAction(at, operands(expr.cid), (update, cid: ContractId) =>
        update.fetch(expr.template, cid.id),
      );
    case 'fetchInterface':
      return ledgerAction(at, operands(expr.cid), (update, cid: ContractId) =>
        update.fetchInterface(expr.interface, cid.id),
      );
    case 'exercise':
      return ledgerAction(
        at,
        operands(expr.cid, expr.arg),
        (update, cid: ContractId, arg: DamlValue) =>
          update.exercise(expr.template, cid.id, expr.choice, arg),
      );
    case 'exerciseInterface':
      if (expr.guard) return compile({ kind: 'unsupported', name: 'A choice guard' }, at);
      return ledgerAction(
        at,
        operands(expr.cid, expr.arg),
        (update, cid: ContractId, arg: DamlValue) =>
          update.exerciseInterface(expr.interface, cid.id, expr.choice, arg),
      );
    case 'exerciseByKey':
      return ledgerAction(
        at,
        operands(expr.key, expr.arg),
        (update, key: DamlValue, arg: DamlValue) =>
          update.exerciseByKey(expr.template, key, expr.choice, arg),
      );
    case 'fetchByKey':
    case 'lookupByKey':
    case 'queryNByKey':
      return compileKeyFunction(expr, at);
    default:
      return undefined;
  }
}
