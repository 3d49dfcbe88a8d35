// The library builds a script as a tree of questions, each with the rest of the script as a
// function. Here a question is asked at once instead, where the script reaches it. The order is the
// same, since Daml is strict, but no question is passed up through every enclosing `do` block, and
// the stack at a question is the script's own.
import { DamlRecord, hostFunction, Variant, type DamlValue, type ReplacementOf } from '../engine';
import type { Closure, Coroutine } from '../engine/runtime/code';
import { ask } from '../engine/runtime/machine';
import { PAIR } from '../engine/runtime/types';
import type { Expr, Ref, Type } from '../lf/ast';
import { SCRIPT_MODULE } from '../lf/lookup';
import { field, unwrapped } from './base/library';

const isPure = ({ layout, rank }: Variant): boolean => layout.names[rank] === 'Pure';

/** Asks the questions of a `Free`, and gives its `Pure`. */
export function* askAll(free: DamlValue): Coroutine<Variant> {
  let rest = free as Variant;
  while (!isPure(rest)) {
    const question = unwrapped(rest.value);
    rest = (yield [field(question, 'continue'), yield ask(question)]) as Variant;
  }
  return rest;
}

function* runLifted(free: DamlValue, state: DamlValue): Coroutine {
  const { layout, rank, value } = yield* askAll(free);
  return new Variant(layout, rank, new DamlRecord(PAIR, [value, state]));
}

/** The engine reads no types. */
const UNIT: Type = { kind: 'builtin', name: 'UNIT', args: [] };
const lambda = (name: string, body: Expr): Expr => ({
  kind: 'lambda',
  params: [{ name, type: UNIT }],
  body,
});
const variable = (name: string): Expr => ({ kind: 'var', name });

function replacementsIn(packageId: string): Map<string, Expr | Closure> {
  const own = (entityName: string): Ref => ({ packageId, moduleName: SCRIPT_MODULE, entityName });
  const runner = own('$runLifted');
  const call: Expr = { kind: 'value', ref: runner };
  const lifted: Expr = {
    kind: 'record',
    ref: own('Script'),
    typeArgs: [],
    fields: [
      {
        name: 'runScript',
        expr: lambda('s', { kind: 'apply', fn: call, args: ['m', 's'].map(variable) }),
      },
      { name: 'dummy', expr: { kind: 'unit' } },
    ],
  };
  return new Map<string, Expr | Closure>([
    // It is compiled as an error, for the runner to replace.
    ['dangerousCast', lambda('x', variable('x'))],
    ['liftScript', lambda('m', lifted)],
    [
      runner.entityName,
      hostFunction({ owner: { ref: runner, part: 'value' }, expr: call }, runLifted),
    ],
  ]);
}

/** For one program. */
export function scriptReplacements(): ReplacementOf {
  const byPackage = new Map<string, Map<string, Expr | Closure>>();
  return ({ packageId, moduleName, entityName }) => {
    if (moduleName !== SCRIPT_MODULE) return undefined;
    if (!byPackage.has(packageId)) byPackage.set(packageId, replacementsIn(packageId));
    return byPackage.get(packageId)!.get(entityName);
  };
}
