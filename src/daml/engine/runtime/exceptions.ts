import { qualifiedName, sameRef } from '../../lf/lookup';
import { Thrown, type Coroutine } from './code';
import { statusFailure } from './failure';
import type { Program } from './program';
import type { Any, DamlRecord, Layout } from './values';

const recordOf = (exception: Any): DamlRecord => exception.value as DamlRecord;
const nameOf = ({ exception }: Thrown): string => qualifiedName(recordOf(exception).layout.ref);

export function* exceptionMessage(program: Program, exception: Any): Coroutine {
  const { layout, values } = recordOf(exception);
  if (sameRef(layout.ref, ARITHMETIC_ERROR.ref)) return values[0];
  return yield [yield [program.exceptionMessage(layout.ref)], exception.value];
}

/** Runs a task whose exceptions no `try` outside it may catch: they end the command. */
export function* uncatchable<T>(program: Program, task: Coroutine<T>): Coroutine<T> {
  try {
    return yield* task;
  } catch (thrown) {
    if (!(thrown instanceof Thrown)) throw thrown;
    let text: string;
    try {
      text = (yield* exceptionMessage(program, thrown.exception)) as string;
    } catch (second) {
      if (!(second instanceof Thrown)) throw second;
      text = `<Failed to calculate message as ${nameOf(second)} was thrown during conversion>`;
    }
    const failure = statusFailure(`UNHANDLED_EXCEPTION/${nameOf(thrown)}`, 9, text);
    failure.frames = thrown.frames ?? [];
    throw failure;
  }
}

/** Its package never changes, and need not be loaded. */
export const ARITHMETIC_ERROR: Layout = {
  ref: {
    packageId: 'ee33fb70918e7aaa3d3fc44d64a399fb2bf5bcefc54201b1690ecd448551ba88',
    moduleName: 'DA.Exception.ArithmeticError',
    entityName: 'ArithmeticError',
  },
  names: ['message'],
};
