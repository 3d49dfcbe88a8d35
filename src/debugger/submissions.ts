// A script's submissions as plain data, for the pages that show them.
import type { LedgerStep } from '../daml/script';

export interface SubmissionView {
  /** From 1, counting rejected ones too. */
  number: number;
  actAs: readonly string[];
  /** Such as `AssetTest.daml:33`. */
  place?: string;
  /** Why the ledger rejected it. */
  rejection?: string;
  mustFail: boolean;
}

export type Submitted = Exclude<LedgerStep, { kind: 'time' }>;

export const submissionsIn = (steps: readonly LedgerStep[]): Submitted[] =>
  steps.filter((step) => step.kind !== 'time');

export function submissionView(step: Submitted, index: number): SubmissionView {
  const { actAs, location, expects } = step;
  const rejection = step.kind === 'rejection' ? step.rejection : undefined;
  return {
    number: index + 1,
    actAs,
    place: location && `${location.file.split(/[\\/]/).at(-1)}:${location.line}`,
    rejection: rejection?.status?.message ?? rejection?.message,
    mustFail: expects === 'failure',
  };
}
