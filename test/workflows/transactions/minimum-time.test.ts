import { expect, test } from 'vitest';
import { connect } from '../../../src/core/client';
import { MINUTE, toDuration, toTimestamp } from '../../../src/core/base/time';
import { createPing } from '../../../src/workflows/commands/ping';
import { prepareTransaction } from '../../../src/workflows/transactions';
import { Library, replayCommands } from '../../../src/workflows/replay';
import { completeCommands } from '../../../src/workflows/transactions/submit';

test('neither a dry run nor Prepare chooses between two minimum ledger times', async () => {
  // Both refuse before they connect, so the participant needs no address.
  const participants = [{ name: 'participant1', ledgerApi: '' }];
  const participant = connect({ name: 'none', participants, synchronizers: [] }).participant();
  const commands = completeCommands(participant, {
    actAs: ['alice'],
    commands: [createPing('alice')],
    minLedgerTimeAbs: toTimestamp(MINUTE),
    minLedgerTimeRel: toDuration(MINUTE),
  });
  await expect(prepareTransaction(participant, commands)).rejects.toThrow('give both');
  await expect(replayCommands(participant, commands, new Library())).rejects.toThrow('give both');
});
