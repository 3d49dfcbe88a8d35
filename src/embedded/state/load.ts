import { apply, type Change } from './changes';
import { readRecordFile, type Records } from './journal';
import type { LedgerState } from './model';

export interface Loaded extends Omit<Records, 'values'> {
  state: LedgerState;
}

export function loadState(path: string): Loaded | undefined {
  const records = readRecordFile(path);
  if (!records) return undefined;
  const { values, ...extent } = records;
  const state = values[0] as LedgerState;
  for (let at = 1; at < values.length; at++) apply(state, values[at] as Change);
  return { state, ...extent };
}
