// Each transcript in recorded/ was written by real Canton: `RECORD=1`, with CANTON_HOME set.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { amulet } from '../../support/daml/amulet';
import { grpcBackend, type Backend } from '../../support/daml/backend';
import { EngineBackend } from '../../support/daml/engine-backend';
import { transcriptOf, type Scenario } from '../../support/daml/scenario';
import type { JsonChannel } from '../../support/json-channel';
import { isByJson, onEveryLedger } from '../../support/ledgers';
import { withDars } from '../../support/outside';
import { BUILT_SCENARIOS } from './scenarios';
import { THROUGH_JSON, withAnswers } from './scenarios/through-json';

function playAll(backend: () => Backend, record = false, json?: () => JsonChannel) {
  const play = (scenario: Scenario) =>
    test(scenario.name, { timeout: 600_000 }, async () => {
      const file = join(import.meta.dirname, 'recorded', `${scenario.name}.txt`);
      const transcript = await transcriptOf(scenario, backend());
      if (record) writeFileSync(file, transcript);
      const recorded = readFileSync(file, 'utf8');
      if (!json) return expect(transcript).toBe(recorded);
      const { answers = [], leftToGrpc = [] } = THROUGH_JSON[scenario.name] ?? {};
      expect.soft(json().leftToGrpc.splice(0).sort()).toEqual(leftToGrpc.toSorted());
      expect(transcript).toBe(withAnswers(recorded, answers));
    });
  BUILT_SCENARIOS.forEach(play);
  withDars('from a public DAR', () => play(amulet));
}

describe('scenarios [engine]', () => playAll(() => new EngineBackend()));

onEveryLedger('scenarios', (network, kind) =>
  playAll(
    () => grpcBackend(network()),
    kind === 'canton' && !isByJson && Boolean(process.env.RECORD),
    isByJson ? () => network().participant().ledger as JsonChannel : undefined,
  ),
);
