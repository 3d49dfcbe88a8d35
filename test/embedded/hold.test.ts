import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CommandSubmissionService } from '#proto/ledger';
import { MINUTE, parseInstant } from '../../src/core/base/time';
import * as simulator from '../../src/workflows/simulator';
import { outcomeOf, Stage } from '../conformance/stage';
import { scratchFolder } from '../support/cli';
import { eventually } from '../support/eventually';
import { ledgerPerTest } from './support';

const scratch = scratchFolder();
const { start, staged } = ledgerPerTest();

const queued = (network, count) =>
  eventually(async () => {
    const { submissions } = await simulator.readQueue(network);
    expect(submissions).toHaveLength(count);
    return submissions;
  });

test('the submission that is released first wins the race, whichever came first', async () => {
  const { stage, alice, network } = await staged();
  const { contractId } = await stage.coin(alice);
  await simulator.holdSynchronizer(network);
  const archiving = outcomeOf(stage.submit(alice, stage.exercise('Coin', contractId, 'Archive')));
  await queued(network, 1);
  const giving = outcomeOf(
    stage.submit(alice, stage.exercise('Coin', contractId, 'Give', { to: alice })),
  );
  const [early, late] = await queued(network, 2);
  expect(late).toMatchObject({ summary: 'exercise Give on Main:Coin', racesWith: [early.ticket] });
  expect(late.argument).toBe(`to: ${alice.split('::')[0]}`);

  const won = await simulator.releaseSubmission(network, { ticket: late.ticket });
  const lost = await simulator.releaseSubmission(network);
  expect([await giving, await archiving]).toEqual([
    'OK',
    'NOT_FOUND LOCAL_VERDICT_INACTIVE_CONTRACTS',
  ]);
  expect([won.error, lost.error?.code]).toEqual([undefined, 'LOCAL_VERDICT_INACTIVE_CONTRACTS']);
  expect(parseInstant(won.recordTime)).toBeLessThan(parseInstant(lost.recordTime));
  expect(await outcomeOf(simulator.releaseSubmission(network))).toBe(
    'NOT_FOUND SUBMISSION_NOT_QUEUED',
  );
  await expect(simulator.releaseSubmission(network, { ticket: 99 })).rejects.toMatchObject({
    message: expect.stringContaining('ticket 99'),
    wayOut: expect.stringContaining('synchronizer queue'),
  });
});

test('the clock stands still during a hold, and moving it makes a submission time out', async () => {
  const { stage, alice, network } = await staged();
  await simulator.holdSynchronizer(network);
  const { now } = await simulator.readClock(network);
  const minting = outcomeOf(stage.coin(alice));
  await queued(network, 1);
  expect((await simulator.readClock(network)).now).toBe(now);
  await simulator.moveClock(network, { by: 2n * MINUTE });
  await simulator.resumeSynchronizer(network);
  expect(await minting).toBe('ABORTED NOT_SEQUENCED_TIMEOUT');
  expect(await outcomeOf(stage.coin(alice))).toBe('OK');
  expect(await outcomeOf(simulator.releaseSubmission(network))).toBe(
    'FAILED_PRECONDITION SYNCHRONIZER_NOT_HELD',
  );
  await expect(simulator.moveClock(network, { to: 0n })).rejects.toThrow('cannot go back');
});

test('a hold and its queue outlive a crash, and leave other synchronizers running', async () => {
  const shape = { folder: join(scratch, 'held'), synchronizers: 2 };
  const { stage, alice, network, stop } = await staged(shape);
  await simulator.holdSynchronizer(network);
  const mint = stage.create('Coin', { issuer: alice, owner: alice, amount: 1n });
  const commands = stage.commands(alice, mint, { synchronizerId: stage.here });
  const submit = () =>
    outcomeOf(stage.first.ledger.service(CommandSubmissionService).submit({ commands }));
  expect([await submit(), await submit()]).toEqual(['OK', 'ABORTED SUBMISSION_ALREADY_IN_FLIGHT']);
  await stage.submit(alice, mint, { synchronizerId: stage.there });
  await stop('SIGKILL');

  const again = (await start(shape)).network;
  expect(await simulator.readQueue(again)).toMatchObject({
    held: true,
    submissions: [{ commandId: commands.commandId }],
  });
  await simulator.resumeSynchronizer(again);
  expect(await new Stage(again).activeIds(alice)).toHaveLength(2);
});
