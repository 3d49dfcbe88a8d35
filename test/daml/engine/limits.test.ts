import { beforeAll, describe, expect, test } from 'vitest';
import { e } from '../../../src/daml/builder';
import * as engine from '../../../src/daml/engine';
import type { Expr } from '../../../src/daml/lf/ast';
import { EngineBackend } from '../../support/daml/engine-backend';
import { loop, loopsDar } from '../../support/daml/loops';
import { failureOf, resultOf, transactionOf } from '../../support/daml/outcomes';
import { Stage } from '../../support/daml/stage';

let stage: Stage<EngineBackend>;
beforeAll(async () => {
  stage = await Stage.open(new EngineBackend(), loopsDar());
});

function inputs(choice: string, n: number, options?: Partial<engine.RunOptions>) {
  const submission = stage.submission({ actAs: ['@Alice'], command: loop(choice, n) });
  return [submission.commands, { ...stage.backend.optionsFor(submission), ...options }] as const;
}

const run = (...args: Parameters<typeof inputs>) => engine.runCommands(...inputs(...args));

/** Runs an expression that no package file could hold. */
function evaluate(expr: Expr, stepBudget?: number) {
  const { main } = loopsDar();
  const module = main.modules.get('Loops')!;
  const values = new Map(module.values);
  values.set('replaceable', { ...values.get('replaceable')!, expr });
  const modules = new Map([['Loops', Object.create(module, { values: { value: values } })]]);
  const packages = new Map([[main.id, Object.create(main, { modules: { value: modules } })]]);
  const [commands, options] = inputs('Replaceable', 0, { stepBudget, observer: {} });
  return engine.runCommands(commands, { ...options, ledger: { ...options.ledger, packages } });
}

const add = (a: Expr, b: Expr): Expr => ({
  kind: 'apply',
  fn: e.builtin('ADD_INT64').expr,
  args: [a, b],
});
const ONE = e.int(1).expr;

function repeat(times: number, wrap: (inner: Expr) => Expr) {
  let expr = ONE;
  for (let at = 0; at < times; at++) expr = wrap(expr);
  return expr;
}

describe('the stack', () => {
  test.each(['Nest', 'Fold'])('holds %s, 200,000 deep', (choice) => {
    expect(resultOf(run(choice, 200_000))).toBe(20_000_100_000n);
  });

  test('does not grow in a loop that is longer than its limit', () => {
    expect(resultOf(run('Sum', 2_100_000))).toBe(2_205_001_050_000n);
  });

  test('holds choices 20,000 deep, and so do the walks over them', () => {
    const { roots } = transactionOf(run('Descend', 20_000));
    const visits = engine.visitNodes(roots);
    expect(visits[1].lastDescendantId).toBe(20_001);
    expect(engine.witnessesOf(visits)).toHaveLength(20_002);
  });

  test('holds expressions 8,000 deep', () => {
    const x: Expr = { kind: 'var', name: 'x' };
    const bind = (bound: Expr, body: Expr): Expr => ({
      kind: 'let',
      bindings: [{ name: 'x', type: e.int(0).type, bound }],
      body,
    });
    let lets: Expr = x;
    for (let at = 0; at < 8000; at++) lets = bind(add(x, ONE), lets);
    expect(resultOf(evaluate(bind(ONE, lets)))).toBe(8001n);
    expect(resultOf(evaluate(repeat(8000, (inner) => add(ONE, inner))))).toBe(8001n);
    const struct = (expr: Expr): Expr => ({ kind: 'struct', fields: [{ name: 'a', expr }] });
    expect(
      resultOf(
        evaluate(
          repeat(8000, (inner) => ({ kind: 'structProject', field: 'a', struct: struct(inner) })),
        ),
      ),
    ).toBe(1n);
  });

  test('ends a recursion that has no end', () => {
    const { code, message, frames } = failureOf(run('Nest', -1));
    expect(code).toBe('INTERPRETATION_TIME_EXCEEDED');
    expect(message).toContain('nested more than');
    expect(frames[0].owner.ref.entityName).toBe('nested');
  });
});

describe('the budget', () => {
  const stepBudget = 200_000;

  test.each([
    ['a loop', 'Sum', -1],
    ['choices', 'Descend', -1],
    ['text that doubles', 'Double', 25],
    ['text longer than JavaScript has', 'Double', 100],
    ['a result whose parts are shared', 'Share', 45],
  ])('ends %s', (_what, choice, n) => {
    expect(failureOf(run(choice, n, { stepBudget })).code).toBe('INTERPRETATION_TIME_EXCEEDED');
  });

  test.each([
    ['Share', 45],
    ['Compare', 45],
    ['Double', 26],
  ])('is not spent in one step by %s', (choice, n) => {
    const outcome = run(choice, n);
    expect(failureOf(outcome).message).toContain('too large a value');
    expect(outcome.steps).toBeLessThan(3_000_000);
  });

  test('ends an expression whose parts are shared', () => {
    const outcome = evaluate(
      repeat(60, (inner) => add(inner, inner)),
      stepBudget,
    );
    expect(failureOf(outcome).code).toBe('INTERPRETATION_TIME_EXCEEDED');
  });

  test('is exact', () => {
    run('Sum', 100);
    const { steps } = run('Sum', 100);
    expect(run('Sum', 100, { stepBudget: steps }).ok).toBe(true);
    expect(run('Sum', 100, { stepBudget: steps - 1 }).ok).toBe(false);
  });
});

describe('a run in steps', () => {
  test('gives the same transaction, with another run between its steps', () => {
    const runs = [0, 1].map(() => engine.startCommands(...inputs('Fill', 50)));
    let pauses = 0;
    while (runs.map((each, at) => each.advance(1 + at)).includes(undefined)) pauses++;
    expect(pauses).toBeGreaterThan(100);
    for (const each of runs)
      expect(transactionOf(each.finish())).toEqual(transactionOf(run('Fill', 50)));
  });

  test('pauses inside a large value, and stores it whole', () => {
    const running = engine.startCommands(...inputs('Range', 300_000));
    let [outcome, longest] = [undefined, 0];
    while (!outcome) {
      const before = running.steps;
      outcome = running.advance(10_000);
      longest = Math.max(longest, running.steps - before);
    }
    expect(longest).toBeLessThan(50_000);
    const { elements } = transactionOf(outcome).roots[1].result.sum.value;
    expect(elements.length).toBe(300_000);
    expect(elements.every(({ sum }, at) => sum.value === BigInt(300_000 - at))).toBe(true);
  });

  test('pauses for what builtins spend, too', () => {
    const hashing = engine.startCommands(...inputs('Double', 20));
    expect(hashing.advance(10_000)).toBeUndefined();
    expect(hashing.finish().ok).toBe(true);
  });

  test('can be cancelled', async () => {
    const controller = new AbortController();
    const running = engine
      .startCommands(...inputs('Sum', -1, { stepBudget: Infinity }))
      .finishAsync(controller.signal);
    setImmediate(() => controller.abort());
    await expect(running).rejects.toMatchObject({ name: 'AbortError' });
  });
});

test('what it cannot run is refused by name, and only if it is reached', () => {
  const call: Expr = { kind: 'unsupported', name: 'EXTERNAL_CALL' };
  expect(failureOf(evaluate(call)).message).toContain(
    'EXTERNAL_CALL is not part of Daml-LF 2.1 to 2.3',
  );
  const guarded = e.ifElse(e.bool(true), e.int(1), { expr: call, type: e.int(0).type });
  expect(resultOf(evaluate(guarded.expr))).toBe(1n);
});

test('a package that was never type-checked fails, and throws nothing', () => {
  expect(failureOf(evaluate({ kind: 'apply', fn: ONE, args: [ONE] })).code).toBe(
    'LEDGER_API_INTERNAL_ERROR',
  );
  expect(failureOf(evaluate({ kind: 'var', name: 'nowhere' })).code).toBe(
    'LEDGER_API_INTERNAL_ERROR',
  );
});

test('an error of the host keeps its cause, and the package is not blamed', () => {
  const cause = new TypeError('mine');
  const newContractId = () => {
    throw cause;
  };
  const failure = failureOf(run('Sum', 1, { newContractId }));
  expect(failure.cause).toBe(cause);
  expect(failure.message).toContain('The interpreter failed with TypeError: mine.');
});

test('what the ledger view throws passes through', () => {
  const [commands, options] = inputs('Sum', 1);
  const mine = new Error('not loaded yet');
  const packages = {
    get() {
      throw mine;
    },
  };
  expect(() =>
    engine.runCommands(commands, { ...options, ledger: { ...options.ledger, packages } }),
  ).toThrow(mine);
});
