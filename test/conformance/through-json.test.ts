// The suites of the Ledger API once more, with their calls sent as JSON to the embedded ledger.
// CANTON_TEST_TRANSPORT=json sends the calls of any suite so, to real Canton too.
import { expect, test, vi } from 'vitest';
import { isByJson } from '../support/ledgers';

vi.mock('../support/ledgers', async (original) => {
  vi.stubEnv('CANTON_TEST_TRANSPORT', 'json');
  const ledgers = await original<typeof import('../support/ledgers')>();
  return { ...ledgers, onEveryLedger: ledgers.onEmbedded, onPrivateCanton() {} };
});

test('the suites below send JSON', () => expect(isByJson).toBe(true));

await import('./administration.test');
await import('./commands.test');
await import('./faulty-requests.test');
await import('./interactive.test');
await import('./packages.test');
await import('./privacy.test');
await import('./reassignment.test');
await import('./streams.test');
