// Random commands on public DARs, each with the outcome that real Canton gave.
import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { connect } from '../../../src/core/client';
import { readDar } from '../../../src/daml/dar/read-dar';
import { parseInstant } from '../../../src/core/base/time';
import { grpcBackend, type Backend } from '../../support/daml/backend';
import { EngineBackend } from '../../support/daml/engine-backend';
import { Stage } from '../../support/daml/stage';
import { difference } from '../../support/daml/transcript';
import { startEmbeddedLedger } from '../../support/embedded-ledger';
import { darFile, hasDars, hasShared, needs, sharedFile } from '../../support/outside';

async function differencesIn(file: string, backend: Backend) {
  const recording = gunzipSync(readFileSync(sharedFile('canton/outcomes', file)));
  const { dar, ledgerTime, steps } = JSON.parse(recording.toString());
  await backend.setTime(parseInstant(ledgerTime));
  const stage = await Stage.open(backend, readDar(readFileSync(darFile(dar))));
  const differences: string[] = [];
  for (const [index, step] of steps.entries()) {
    const found = difference(step.outcome, await stage.send(step));
    if (found) differences.push(`${file}, step ${index}\n${found}`);
  }
  return { differences, count: steps.length };
}

needs('CANTON_SHARED and CANTON_DARS', hasShared && hasDars, 'outcomes recorded on Canton', () => {
  const files = readdirSync(sharedFile('canton/outcomes'));

  async function replayAll(backend: () => Backend) {
    let total = 0;
    for (const file of files) {
      const { differences, count } = await differencesIn(file, backend());
      expect.soft(differences.slice(0, 3)).toEqual([]);
      total += count;
    }
    expect(total).toBe(770);
  }

  test('are equal on the engine', () => replayAll(() => new EngineBackend()));

  test('are equal on the embedded ledger', async ({ onTestFinished }) => {
    const ledger = await startEmbeddedLedger({ staticTime: true });
    const network = connect(ledger.endpoints);
    onTestFinished(async () => {
      network.close();
      await ledger.stop();
    });
    await replayAll(() => grpcBackend(network));
  });
});
