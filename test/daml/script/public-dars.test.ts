// The official runner is the judge: what it gave for nine public DARs, and for our own probes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readDar } from '../../../src/daml/dar/read-dar';
import { itemsOf } from '../../../src/daml/engine';
import { requireScript, ScriptRunner, testsOf } from '../../../src/daml/script';
import { darFile, hasDars, hasShared, needs, sharedFile, withDars } from '../../support/outside';
import { probesDar } from './probes';

const open = (file) => readDar(readFileSync(darFile(file)));

needs('CANTON_DARS and CANTON_SHARED', hasDars && hasShared, 'the tests of public DARs', () => {
  const suites = JSON.parse(readFileSync(sharedFile('vectors/script-dars.json'), 'utf8'));

  test.each(suites)('of $file end as recorded', { timeout: 300_000 }, async ({ file, scripts }) => {
    const dar = open(file);
    const runner = new ScriptRunner(dar);
    const ended = {};
    for (const script of testsOf(dar.main)) {
      const { ledger, ...outcome } = await runner.test(script);
      const place = outcome.ok ? undefined : outcome.failure.locations[0];
      const underNewRules =
        scripts[script.name]?.failsOnProtocol35 &&
        (await runner.test(script, { protocolVersion: 35 }));
      ended[script.name] = outcome.ok
        ? {
            ok: true,
            transactions: ledger.transactionCount,
            activeContracts: ledger.activeContractCount,
            failsOnProtocol35: underNewRules && !underNewRules.ok,
          }
        : { ok: false, at: `${outcome.failure.question} at ${place?.moduleName}:${place?.line}` };
    }
    expect(ended).toEqual(scripts);
  });
});

withDars('probes that link to a real daml-script', () => {
  const dar = probesDar(open('collateralops-0.1.0-sdk3.5-c7619bb3.dar'));
  async function linesOf(script) {
    const outcome = await new ScriptRunner(dar).test(script);
    return outcome.ok ? itemsOf(outcome.result) : [outcome.failure.message];
  }

  // The transcript holds the results in the --json-test-summary of the official runner, for
  // `--all --ide-ledger --static-time` on this DAR. Each contract id is written as "id".
  test('say what they said to the official runner', async () => {
    const lines: unknown[] = [];
    for (const script of testsOf(dar.main).filter(({ name }) => name !== 'Probes:unrecorded')) {
      lines.push(script.name, ...(await linesOf(script)));
    }
    const recorded = readFileSync(join(import.meta.dirname, 'recorded/probes.txt'), 'utf8');
    expect(`${lines.join('\n')}\n`.replace(/\b00[0-9a-f]{64,}/g, 'id')).toBe(recorded);
  });

  test('are given an error that has no fields', async () => {
    expect(await linesOf(requireScript(dar.main, 'Probes:unrecorded'))).toEqual([
      'ensure: [Left TemplatePreconditionViolated ();]',
    ]);
  });
});
