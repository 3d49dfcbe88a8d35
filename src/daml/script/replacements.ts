// The library builds a script as a tree of questions, each with the rest of the script as a
// function. Here a question is asked at once instead, where the script reaches it. The order is the
// same, since Daml is strict, but no question is passed up through every enclosing `do` block, and
// the stack at a question is the script's own. So running a script only ever gives `Pure`.
import {
  DamlRecord,
  hostFunction,
  listOf,
  type DamlValue,
  type ReplacementOf,
  type Struct,
  type Variant,
} from '../engine';
import type { Closure, Coroutine } from '../engine/runtime/code';
import { ask } from '../engine/runtime/machine';
import { PAIR } from '../engine/runtime/types';
import type { Expr, Ref, Type } from '../lf/ast';
import { SCRIPT_MODULE } from '../lf/lookup';
import { field, unwrapped } from './base/library';

const constructorOf = ({ layout, rank }: Variant): string => layout.names[rank];

/** Asks the questions of a `Free`, and gives what its `Pure` holds. */
export function* askAll(free: DamlValue): Coroutine {
  let rest = free as Variant;
  while (constructorOf(rest) !== 'Pure') {
    const question = unwrapped(rest.value);
    rest = (yield [field(question, 'continue'), yield ask(question)]) as Variant;
  }
  return rest.value;
}

/** A class's dictionary holds each method behind a function of unit. */
function* method(dictionary: DamlValue, name: string): Coroutine {
  const { names, values } = dictionary as Struct;
  return yield [values[names.indexOf(`m_${name}`)], null];
}

/** The library's own spells out two names for each frame, which is most of the work of a test. */
function* exposedCallStack(hasCallStack: DamlValue): Coroutine {
  const frames: DamlValue[] = [];
  for (let stack = (yield* method(hasCallStack, 'ip')) as Variant; stack.value !== null;) {
    if (constructorOf(stack) === 'FreezeCallStack') {
      stack = stack.value as Variant;
      continue;
    }
    const [called, source, outer] = (stack.value as DamlRecord).values as [
      string,
      DamlRecord,
      Variant,
    ];
    stack = outer;
    if (frames.length === 0 && (source.values[1] as string).startsWith('Daml.Script')) continue;
    // The compiler counts lines and columns from 1, and the library from 0.
    const place = source.values.map((each) => (typeof each === 'bigint' ? each - 1n : each));
    frames.push(new DamlRecord(PAIR, [called, new DamlRecord(source.layout, place)]));
  }
  return listOf(frames);
}

/** The engine reads no types. */
const UNIT: Type = { kind: 'builtin', name: 'UNIT', args: [] };
const unit: Expr = { kind: 'unit' };
const variable = (name: string): Expr => ({ kind: 'var', name });
const apply = (fn: Expr, ...args: Expr[]): Expr => ({ kind: 'apply', fn, args });
const lambda = (names: string[], body: Expr): Expr => ({
  kind: 'lambda',
  params: names.map((name) => ({ name, type: UNIT })),
  body,
});
const record = (ref: Ref, fields: Record<string, Expr>): Expr => ({
  kind: 'record',
  ref,
  typeArgs: [],
  fields: Object.entries(fields).map(([name, expr]) => ({ name, expr })),
});
const project = (ref: Ref, name: string, of: Expr): Expr => ({
  kind: 'project',
  ref,
  typeArgs: [],
  field: name,
  record: of,
});

function replacementsIn(packageId: string): Map<string, Expr | Closure> {
  const own = (entityName: string): Ref => ({ packageId, moduleName: SCRIPT_MODULE, entityName });
  const free = { packageId, moduleName: 'Daml.Script.Internal.Free', entityName: 'Free' };
  const replacements = new Map<string, Expr | Closure>();
  const hosted = (name: string, body: (...args: DamlValue[]) => Coroutine): Expr => {
    const expr = { kind: 'value', ref: own(name) } as const;
    replacements.set(name, hostFunction({ owner: { ref: expr.ref, part: 'value' }, expr }, body));
    return expr;
  };

  const script = (body: Expr): Expr =>
    record(own('Script'), { runScript: lambda(['state'], body), dummy: unit });
  const run = (action: Expr): Expr => apply(project(own('Script'), 'runScript', action), unit);
  const pure = (result: Expr): Expr => ({
    kind: 'variant',
    ref: free,
    typeArgs: [],
    name: 'Pure',
    arg: record(PAIR.ref, { _1: result, _2: unit }),
  });
  const after = (
    action: string,
    use: (result: Expr) => Expr,
    binder = `${action} result`,
  ): Expr => ({
    kind: 'case',
    scrutinee: run(variable(action)),
    alternatives: [
      {
        pattern: { kind: 'variant', ref: free, name: 'Pure', binder },
        body: use(project(PAIR.ref, '_1', variable(binder))),
      },
    ],
  });

  const question = {
    ref: own('Question'),
    names: ['commandName', 'commandVersion', 'payload', 'locations'],
  };
  const askOne = hosted('$askOne', function* (hasCallStack, isQuestion, payload) {
    const name = yield* method(isQuestion, 'command');
    const version = yield* method(isQuestion, 'version');
    return yield ask(
      new DamlRecord(question, [name, version, payload, yield* exposedCallStack(hasCallStack)]),
    );
  });
  const asking = (fn: Expr, ...params: string[]): Expr =>
    lambda(params, script(pure(apply(fn, ...params.map(variable)))));
  hosted('getExposedCallStack', exposedCallStack);

  return (
    replacements
      // It is compiled as an error, for the runner to replace.
      .set('dangerousCast', lambda(['x'], variable('x')))
      .set('liftScript', asking(hosted('$askAll', askAll), 'free'))
      // The rest are only quicker. The last two are `>>=` and `<*>`.
      .set('lift', asking(askOne, 'hasCallStack', 'isQuestion', 'payload'))
      .set('$$cpure', lambda(['x'], script(pure(variable('x')))))
      .set(
        '$$c$u003e$u003e$u003d',
        lambda(['m', 'k'], script(after('m', (x) => run(apply(variable('k'), x))))),
      )
      .set(
        '$$c$u003c$u002a$u003e',
        lambda(['f', 'm'], script(after('f', (f) => after('m', (x) => pure(apply(f, x)))))),
      )
  );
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
