import type { ExerciseNode, Outcome } from '../../../src/daml/engine';

export function transactionOf(outcome: Outcome) {
  if (!outcome.ok) throw new Error(`${outcome.failure.code}: ${outcome.failure.message}`);
  return outcome.transaction;
}

export function failureOf(outcome: Outcome) {
  if (outcome.ok) throw new Error('The command was accepted.');
  return outcome.failure;
}

/** Of the last root, which is an exercise. */
export const resultOf = (outcome: Outcome) =>
  (transactionOf(outcome).roots.at(-1) as ExerciseNode).result!.sum.value;
