// Builtins whose work grows with their input pay for it here. Runs never overlap, as a machine
// holds the meter only while it runs synchronously.
import { Failure } from './failure';

export const DEFAULT_STEP_BUDGET = 50_000_000;

export const meter = { remaining: Infinity };

export const overBudget = (reason = 'ran out of steps'): Failure =>
  new Failure(
    'INTERPRETATION_TIME_EXCEEDED',
    `Interpretation aborted: the command ${reason}. Look for a loop or recursion that does not end.`,
  );

export function spend(steps: number): void {
  if ((meter.remaining -= steps) < 0) throw overBudget();
}

/** Text is cheap by the character. */
export function spendOn(text: string): string {
  spend(text.length >>> 4);
  return text;
}
