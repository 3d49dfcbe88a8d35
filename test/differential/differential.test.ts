// A short run, on packages that never read the clock. `npm run differential` is the long one.
import { expect, test } from 'vitest';
import { keys } from '../daml/engine/scenarios/keys';
import { upgrades } from '../daml/engine/scenarios/upgrades';
import { grpcBackend, type Submission } from '../support/daml/backend';
import { EngineBackend } from '../support/daml/engine-backend';
import { onEveryLedger } from '../support/ledgers';
import { compareLedgers } from './compare-ledgers';

const plan = { seed: 7, rounds: 3, maxCommands: 20 };

onEveryLedger('random commands', (network) => {
  test.each([keys, upgrades])('on $name end as they do on the engine', async ({ dars }) => {
    const report = await compareLedgers(grpcBackend(network()), new EngineBackend(), {
      ...plan,
      dars: dars(),
    });
    expect(report.differences).toEqual([]);
    expect(report.accepted).toBeGreaterThan(5);
  });
});

test('a ledger that takes the wrong version of a package is found out', async () => {
  class Wrong extends EngineBackend {
    override submit(submission: Submission) {
      return super.submit({ ...submission, prefer: [upgrades.dars()[1].mainPackageId] });
    }
  }
  const report = await compareLedgers(new EngineBackend(), new Wrong(), {
    ...plan,
    maxCommands: 60,
    dars: upgrades.dars(),
  });
  expect(report.differences.join()).toContain('Canton:');
});
