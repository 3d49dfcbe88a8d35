import { afterEach, beforeAll, expect, test, vi } from 'vitest';
import { e, PackageBuilder, t } from '../../src/daml/builder';
import { MINUTE } from '../../src/core/base/time';
import { prepareTransaction } from '../../src/workflows/transactions';
import { pruneParticipant } from '../../src/workflows/pruning';
import { loadReplay, readTarget, reexecutePrepared, reportOn } from '../../src/workflows/replay';
import { LedgerReads } from '../../src/workflows/replay/ledger-reads';
import { moveClock } from '../../src/workflows/simulator';
import { onEmbedded, onEveryLedger } from '../support/ledgers';
import { shopDar } from './shop';
import { stageOn, type Stage } from './stage';

const reportOf = async (network, target: object) =>
  reportOn(await loadReplay(readTarget(target), async () => network));

function alarmDar() {
  const pkg = new PackageBuilder({ name: 'debugged-alarm', lfVersion: '2.3' });
  const owner = (contract) => e.get(contract, 'owner');
  const alarm = pkg.module('Alarm').template('Alarm', {
    fields: { owner: t.party },
    signatories: owner,
    key: { of: owner, maintainers: (key) => key },
  });
  alarm.choice('Ring', {
    returns: t.timestamp,
    controllers: ({ contract }) => owner(contract),
    body: () => e.getTime,
  });
  return pkg.build();
}

onEveryLedger('keys and time', (network) => {
  test('are as they were, in a dry run, a prepared transaction and a replay', async () => {
    const dar = alarmDar();
    const stage = await stageOn(network(), dar, 'Alarm:Alarm');
    const contractId = await stage.contract({ owner: stage.alice });
    const ring = {
      templateId: '#debugged-alarm:Alarm:Alarm',
      contractKey: stage.alice,
      choice: 'Ring',
      choiceArgument: {},
    };
    const commands = { actAs: [stage.alice], commands: [{ ExerciseByKeyCommand: ring }] };
    expect((await reportOf(network(), { commands })).roots).toMatchObject([{ contractId }]);

    const { transaction } = await prepareTransaction(stage.participant, await stage.read(commands));
    expect(await reexecutePrepared(transaction, [dar])).toMatchObject({ verdict: 'same' });
    transaction.metadata!.maxLedgerEffectiveTime = undefined;
    expect((await reexecutePrepared(transaction, [dar])).difference).toMatchObject({
      field: 'latest ledger time',
      claimed: 'no bound',
    });

    const { updateId, effectiveAt } = await stage.send(commands);
    const [{ result }] = (await reportOf(network(), { updateId })).roots;
    expect(Date.parse(String(result))).toBe(
      Number(effectiveAt!.seconds) * 1000 + Math.floor(effectiveAt!.nanos / 1e6),
    );
    expect((await reportOf(network(), { commands })).failure?.code).toBe('CONTRACT_KEY_NOT_FOUND');
  });
});

onEmbedded('history with holes', (network) => {
  let stage: Stage;
  let ids: string[];
  let relay: { updateId: string; offset: bigint };

  beforeAll(async () => {
    stage = await stageOn(network(), shopDar(), 'Shop:Till');
    ids = [
      await stage.contract({ owner: stage.alice, count: 0 }),
      await stage.contract({ owner: stage.alice, count: 0 }),
    ];
    relay = await stage.send(
      stage.exercise(ids[0], 'Relay', { target: ids[1], other: stage.alice }),
    );
  });
  afterEach(() => void vi.restoreAllMocks());

  function lose(contractId: string) {
    const { anyContract } = LedgerReads.prototype;
    vi.spyOn(LedgerReads.prototype, 'anyContract').mockImplementation(async function (
      this: LedgerReads,
      id,
    ) {
      return id === contractId ? undefined : anyContract.call(this, id);
    });
  }

  test("without a root's contract, what lies under it is replayed", async () => {
    lose(ids[0]);
    expect(await reportOf(network(), { updateId: relay.updateId })).toMatchObject({
      ok: true,
      notes: [expect.stringContaining('so Relay is left out; 2 actions under it')],
      roots: [{ kind: 'create' }, { choice: 'Give' }],
    });
  });

  test('without another input, the replay goes as far as that', async () => {
    lose(ids[1]);
    expect(await reportOf(network(), { updateId: relay.updateId })).toMatchObject({
      notes: [expect.stringContaining('the replay ends where it is needed')],
      failure: { damlStack: 'at Till.Relay (Shop.daml:36)' },
    });
  });

  test('a pruned transaction is said to be pruned', async () => {
    await moveClock(network(), { by: MINUTE });
    await stage.contract({ owner: stage.alice, count: 0 });
    await pruneParticipant(stage.participant, relay.offset);
    await expect(reportOf(network(), { updateId: relay.updateId })).rejects.toMatchObject({
      wayOut: expect.stringContaining(`History up to offset ${relay.offset} has been pruned`),
    });
  });
});
