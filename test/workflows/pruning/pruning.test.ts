import { beforeAll, expect, test, vi } from 'vitest';
import type { Network } from '../../../src/core/client';
import { nowMicros, parseInstant } from '../../../src/core/base/time';
import { allocateLocalParty } from '../../../src/workflows/parties';
import { createPing, respondToPing } from '../../../src/workflows/commands/ping';
import { readTransaction } from '../../../src/core/client/read-transaction';
import { submit } from '../../../src/workflows/transactions/submit';
import { transactionView } from '../../../src/workflows/trees/transaction-view';
import { attachNetwork } from '../../support/attach';
import { runCli, scratchFolder } from '../../support/cli';
import { onEmbedded, onPrivateCanton, type LedgerKind } from '../../support/ledgers';
import * as pruning from '../../../src/workflows/pruning';
import { SynchronizerConnectivityService } from '#proto/admin-participant';

const PATIENCE = { timeout: 110_000, interval: 1000 };

function suite(network: () => Network, kind: LedgerKind) {
  const home = scratchFolder();
  const prune = (...args: string[]) => runCli(['prune', ...args, '--json'], { home });
  const node = () => network().participant();
  let alice: string;
  const run = (command = createPing(alice)) =>
    submit(node(), {
      actAs: [alice],
      commands: [command],
      synchronizerId: network().synchronizer().id,
    });

  beforeAll(async () => {
    await attachNetwork(home, network().endpoints);
    alice = await allocateLocalParty(node(), 'alice');
  });

  test('a participant says what blocks it, then prunes; active contracts stay', async () => {
    const first = await run();
    await run();
    const blocked = await pruning.pruneParticipant(node(), first.offset).catch((error) => error);
    expect(blocked.describe()).toMatchObject({
      code: 'UNSAFE_TO_PRUNE',
      metadata: { blocker: expect.stringMatching(/deduplication|commitments|recovery/) },
    });

    const time = nowMicros();
    await expect
      .poll(async () => {
        await run();
        return BigInt((await pruning.participantPruningStatus(node())).safeOffset ?? 0);
      }, PATIENCE)
      .toBeGreaterThan(await pruning.offsetToPrune(node(), { time }));

    expect((await prune('participant')).code).toBe(2);
    expect((await pruning.participantPruningStatus(node())).prunedUpTo).toBe('0');
    const byOffset = await prune('participant', '--offset', `${first.offset}`, '--yes');
    expect(byOffset.json.prunedUpTo).toBe(`${first.offset}`);
    const toSafe = await prune('participant', '--yes');
    expect(BigInt(toSafe.json.prunedUpTo)).toBeGreaterThan(first.offset);

    await expect(readTransaction(node(), { updateId: first.updateId })).rejects.toMatchObject({
      code: 'UPDATE_NOT_FOUND',
    });
    const answered = await run(respondToPing(transactionView(first).roots[0].contractId!));
    expect(transactionView(answered).roots).toMatchObject([{ choice: 'Respond' }]);
  });

  test('an offset past the ledger end is refused', async () => {
    const { code, json } = await prune('participant', '--offset', '999999', '--yes');
    expect([code, json.error.code]).toEqual([1, 'OFFSET_OUT_OF_RANGE']);
  });

  test.each(['participant', 'mediator', ...(kind === 'canton' ? ['orderer'] : [])])(
    "the %s's schedule is set, read and cleared",
    async (role) => {
      const set = ['--cron', '0 0 8 ? * SAT', '--duration', '8h', '--retention', '90d', '--yes'];
      const { schedule } = (await prune('schedule', role, ...set)).json;
      expect(schedule).toMatchObject({ maxDuration: '8h', retention: '90d' });
      expect(schedule.nextRuns.map((run: string) => new Date(run).getUTCDay())).toEqual([6, 6, 6]);
      expect((await prune('schedule', role, '--clear')).json.schedule).toBeNull();
    },
  );

  test("the node's reason for refusing a cron is passed on", async () => {
    const schedule = { cron: '0 0 25 * * ?', maxDuration: '1h', retention: '1d' };
    await expect(pruning.setSchedule(network(), { role: 'participant' }, schedule)).rejects.toThrow(
      /refused the schedule.*hour/is,
    );
  });

  test('the mediator prunes its oldest event, and refuses the future', async () => {
    const synchronizer = network().synchronizer();
    const oldest = parseInstant((await pruning.mediatorPruningStatus(synchronizer)).oldestEvent!);
    const after = await vi.waitFor(async () => {
      await run();
      return pruning.pruneMediator(synchronizer, oldest + 1n);
    }, PATIENCE);
    expect(parseInstant(after.oldestEvent!)).toBeGreaterThan(oldest);
    const future = await prune('mediator', '--before', '2999-01-01T00:00:00Z', '--yes');
    expect(future.json.error.code).toBe('UNSAFE_TO_PRUNE');
  });

  if (kind === 'canton')
    test('the orderer reports its blocks, and prunes', async () => {
      const { status } = (await prune('status')).json.synchronizers[0].orderer;
      expect(BigInt(status.latestBlock)).toBeGreaterThan(0n);
      const { json } = await prune('orderer', '--retention', '1s', '--keep-blocks', '1', '--yes');
      expect(json.details).toMatch(/prun/i);
    });

  test('a member that is away holds the sequencer back until it is disabled by force', async () => {
    const synchronizer = network().synchronizer();
    const prunedUpTo = async () =>
      (await pruning.sequencerPruningStatus(network().synchronizer())).prunedUpTo;
    expect(await prunedUpTo()).toBeUndefined();
    expect((await prune('sequencer', '--yes')).json.disabled).toEqual([]);
    expect(await prunedUpTo()).toBeDefined();

    const away = network().participant('participant2');
    await away.admin.service(SynchronizerConnectivityService).disconnectAllSynchronizers({});
    await run();
    const time = parseInstant((await pruning.sequencerPruningStatus(synchronizer)).now);
    const onlyAway = [expect.stringContaining('participant2')];
    await expect
      .poll(async () => {
        await run();
        return (await pruning.planSequencerPrune(synchronizer, time)).wouldDisable;
      }, PATIENCE)
      .toEqual(onlyAway);

    const before = ['--before', (await pruning.planSequencerPrune(synchronizer, time)).upTo];
    expect((await prune('sequencer', ...before, '--yes')).json.error.code).toBe('HELD_BACK');
    expect((await prune('sequencer', ...before, '--force', '--dry-run')).json.wouldDisable).toEqual(
      onlyAway,
    );
    const disabled = async () =>
      (await pruning.sequencerPruningStatus(synchronizer)).members.flatMap((each) =>
        each.enabled ? [] : each.member,
      );
    expect(await disabled()).toEqual([]);
    expect((await prune('sequencer', ...before, '--force', '--yes')).json.disabled).toEqual(
      onlyAway,
    );
    expect(await disabled()).toEqual(onlyAway);
  });
}

onEmbedded('pruning', suite);
onPrivateCanton('pruning', { participants: 2 }, suite);
