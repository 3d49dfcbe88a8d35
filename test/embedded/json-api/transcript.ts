// recorded/ holds what real Canton answered. `RECORD=1`, with CANTON_HOME set, writes it again.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import type { LedgerKind } from '../../support/ledgers';

/** `ours` has the embedded ledger's answers where it differs on purpose; docs/json-api.md says why. */
export function expectAsRecorded(
  file: string,
  kind: LedgerKind,
  answers: [name: string, answer: string][],
  ours: Record<string, string> = {},
) {
  const path = join(import.meta.dirname, 'recorded', file);
  const lines = answers.map(([name, answer]) => `${name} => ${answer}`);
  if (kind === 'canton' && process.env.RECORD) writeFileSync(path, `${lines.join('\n')}\n`);
  const expected = readFileSync(path, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => {
      const [name] = line.split(' => ');
      return kind === 'embedded' && name in ours ? `${name} => ${ours[name]}` : line;
    });
  expect(lines).toEqual(expected);
}
