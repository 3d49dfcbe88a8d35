import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../../../src/core/client';
import { reassign } from '../../../src/workflows/reassignments';
import { startEmbeddedLedger } from '../../support/embedded-ledger';
import { setUpNotes } from '../contracts/support';

test('a reassignment that ends after its first batch says what has moved', async () => {
  const ledger = await startEmbeddedLedger({ participants: 2, synchronizers: 2 });
  const network = connect(ledger.endpoints);
  onTestFinished(() => (network.close(), ledger.stop()));
  const notes = await setUpNotes(network);
  const contractIds = [(await notes.note('own')).id, (await notes.note('shared', notes.bob)).id];
  const stop = new AbortController();
  let batches = 0;
  const progress = (text: string) =>
    text.startsWith('Unassigning') && ++batches > 1 && stop.abort();
  await expect(
    reassign(network, { contractIds, target: 'synchronizer2' }, { signal: stop.signal, progress }),
  ).rejects.toMatchObject({
    code: 'PARTLY_MOVED',
    message: expect.stringContaining('1 contract had been reassigned'),
  });
});
