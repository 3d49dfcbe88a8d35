import type { Binding, Expr, Type } from '../lf/ast';
import * as t from './types';
import { argumentsOf, constructorOf, expect, variable, type Term } from './typing';

export interface ChoiceHandle {
  readonly name: string;
  /** The template or interface. */
  readonly owner: Type;
  /** The record of its arguments. */
  readonly argument: t.DataTypeHandle;
  readonly returns: Type;
}

const action = (result: Type, expr: Expr): Term => ({ expr, type: t.update(result) });

const isInterface = (type: Type): boolean =>
  (constructorOf(type).ref as t.DataRef).data().shape.kind === 'interface';

export const pure = ({ expr, type }: Term): Term => action(type, { kind: 'pure', type, expr });

/** Evaluates `body` only when the update is run. */
export function embed(body: Term): Term {
  const [type] = argumentsOf(body.type, 'UPDATE');
  return action(type, { kind: 'embed', type, body: body.expr });
}

/** A `do` block. `run` adds a statement and gives its result; the last statement is returned. */
export function block(makeBody: (run: (update: Term, name?: string) => Term) => Term): Term {
  const bindings: Binding[] = [];
  const body = makeBody((update, name = '_') => {
    const [type] = argumentsOf(update.type, 'UPDATE');
    bindings.push({ name, type, bound: update.expr });
    return variable(name, type);
  });
  if (bindings.length === 0) return body;
  return action(argumentsOf(body.type, 'UPDATE')[0], { kind: 'block', bindings, body: body.expr });
}

export function create({ expr: arg, type }: Term): Term {
  const { ref } = constructorOf(type);
  return action(
    t.contractId(type),
    isInterface(type)
      ? { kind: 'createInterface', interface: ref, arg }
      : { kind: 'create', template: ref, arg },
  );
}

export function fetch({ expr: cid, type: idType }: Term): Term {
  const [type] = argumentsOf(idType, 'CONTRACT_ID');
  const { ref } = constructorOf(type);
  return action(
    type,
    isInterface(type)
      ? { kind: 'fetchInterface', interface: ref, cid }
      : { kind: 'fetch', template: ref, cid },
  );
}

/** `argument` may be left out for a choice that takes none. */
function argumentFor(choice: ChoiceHandle, argument?: Term): Expr {
  if (argument) return expect(choice.argument, argument);
  return { kind: 'record', ...constructorOf(choice.argument), fields: [] };
}

export function exercise(contractId: Term, choice: ChoiceHandle, argument?: Term): Term {
  const { ref } = constructorOf(choice.owner);
  const cid = expect(t.contractId(choice.owner), contractId);
  const rest = { choice: choice.name, cid, arg: argumentFor(choice, argument) };
  return action(
    choice.returns,
    isInterface(choice.owner)
      ? { kind: 'exerciseInterface', interface: ref, ...rest }
      : { kind: 'exercise', template: ref, ...rest },
  );
}

export const exerciseByKey = (key: Term, choice: ChoiceHandle, argument?: Term): Term =>
  action(choice.returns, {
    kind: 'exerciseByKey',
    template: constructorOf(choice.owner).ref,
    choice: choice.name,
    key: key.expr,
    arg: argumentFor(choice, argument),
  });

export const fetchByKey = (template: Type, key: Term): Term =>
  action(t.pair(t.contractId(template), template), {
    kind: 'apply',
    fn: { kind: 'fetchByKey', template: constructorOf(template).ref },
    args: [key.expr],
  });

export const queryNByKey = (template: Type, count: Term, key: Term): Term =>
  action(t.optional(t.list(t.pair(t.contractId(template), template))), {
    kind: 'apply',
    fn: { kind: 'queryNByKey', template: constructorOf(template).ref },
    args: [expect(t.int64, count), key.expr],
  });

export const getTime = action(t.timestamp, { kind: 'getTime' });

export const ledgerTimeLt = (time: Term): Term =>
  action(t.bool, { kind: 'ledgerTimeLt', time: expect(t.timestamp, time) });

/** The handler gives `Some update` to catch the exception, or `None` to let it pass. */
export function tryCatch(body: Term, makeHandler: (exception: Term) => Term): Term {
  const [type] = argumentsOf(body.type, 'UPDATE');
  const binder = 'exception';
  const handler = expect(t.optional(body.type), makeHandler(variable(binder, t.anyException)));
  return action(type, { kind: 'tryCatch', type, body: body.expr, binder, handler });
}
