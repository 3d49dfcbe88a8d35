// Daml code outside a transaction: a script, or an expression.
import { routineAt } from './compiler/emitter';
import { DEFAULT_STEP_BUDGET } from './runtime/budget';
import { Closure, Thrown, type Coroutine } from './runtime/code';
import { Machine, type Host } from './runtime/machine';
import type { CodeSite } from './runtime/observer';
import type { Program } from './runtime/program';
import type { DamlValue } from './runtime/values';

export type Progress<Result> = { readonly result: Result } | { readonly question: DamlValue };

export interface EvaluationOptions extends Pick<Host, 'trace'> {
  readonly stepBudget?: number;
}

/** It goes on only when asked. To cancel it, stop asking. */
export class Evaluation<Result> {
  private readonly machine: Machine;
  private end: { result: Result } | Thrown | undefined;

  constructor(program: Program, main: Coroutine<Result>, options: EvaluationOptions = {}) {
    const { trace, stepBudget = DEFAULT_STEP_BUDGET } = options;
    this.machine = new Machine(program, { trace }, stepBudget, this.run(main));
  }

  private *run(main: Coroutine<Result>): Coroutine<void> {
    try {
      this.end = { result: yield* main };
    } catch (thrown) {
      if (!(thrown instanceof Thrown)) throw thrown;
      this.end = thrown;
    }
  }

  /**
   * Gives `undefined` if it has neither ended nor asked within about this many more steps.
   * Throws the `Failure` or the `Thrown` exception that ends it.
   */
  advance(steps: number): Progress<Result> | undefined {
    this.machine.advance(steps);
    const { question } = this.machine;
    if (question !== undefined) return { question };
    if (this.end instanceof Thrown) throw this.end;
    return this.end;
  }

  answer(value: DamlValue): void {
    this.machine.answer(value);
  }

  /** After a failure, tells the observer that the routines which it left open have ended. */
  abandon(): void {
    this.machine.abandon();
  }
}

/** Runs code that asks nothing, in one go. */
export function evaluate<Result>(
  program: Program,
  main: Coroutine<Result>,
  options?: EvaluationOptions,
): Result {
  const evaluation = new Evaluation(program, main, options);
  try {
    return (evaluation.advance(Infinity) as { result: Result }).result;
  } finally {
    evaluation.abandon();
  }
}

/** A Daml function of as many parameters as `body` has. */
export function hostFunction(site: CodeSite, body: (...args: DamlValue[]) => Coroutine): Closure {
  const params = Array.from({ length: body.length }, () => '');
  const routine = routineAt({ level: 0, site }, params, ({ out }) =>
    out.task(site, (slots) => body(...(slots.slice(1, params.length + 1) as DamlValue[]))),
  );
  return new Closure(routine, undefined);
}
