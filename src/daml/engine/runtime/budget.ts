// Builtins whose work grows with their input pay for it here. Runs never overlap, as a machine
// holds the meter only while it runs synchronously.
import { Failure } from './failure';

export const DEFAULT_STEP_BUDGET = 50_000_000;

/** What one builtin may cost: a run cannot pause in it. */
export const MAX_STEPS_AT_ONCE = 2_500_000;

export const meter = { remaining: Infinity };

export const overBudget = (reason = 'ran out of steps'): Failure =>
  new Failure(
    'INTERPRETATION_TIME_EXCEEDED',
    `Interpretation aborted: the command ${reason}. Look for a loop or recursion that does not end.`,
  );

export const tooLarge = (): Failure =>
  new Failure(
    'INTERPRETATION_TIME_EXCEEDED',
    'Interpretation aborted: the command built too large a value. Look for a list, a text or a ' +
      'tree that keeps growing; a part that is shared counts each time it is used.',
  );

export function spend(steps: number): void {
  if ((meter.remaining -= steps) < 0) throw overBudget();
}

/** For work that cannot run away, as its input is spelled out: it may exceed what one step costs. */
export function spendingFreely<Result>(work: () => Result): Result {
  const before = meter.remaining;
  meter.remaining = Number.MAX_SAFE_INTEGER;
  let spent: number;
  let result: Result;
  try {
    result = work();
  } finally {
    spent = Number.MAX_SAFE_INTEGER - meter.remaining;
    meter.remaining = before;
  }
  spend(Math.min(spent, MAX_STEPS_AT_ONCE / 4));
  return result;
}

/** Text is cheap by the character. */
export function spendOn(text: string): string {
  spend(text.length >>> 4);
  return text;
}
