// A repair of more contracts than one step takes is still all or nothing.
import { mkdtempSync, readFileSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import * as admin from '#proto/admin-participant';
import { Turn } from '../../src/core/base/turns';
import { connect } from '../../src/core/client';
import { startNetwork } from '../../src/embedded/network';
import { Ledger } from '../../src/embedded/node/ledger';
import { journalFile } from '../../src/embedded/state/files';
import { all, openStage, outcomeOf, Stage } from '../conformance/stage';
import { scratchFolder } from '../support/cli';
import { ledgerPerTest } from './support';

const { start, staged } = ledgerPerTest();
const scratch = scratchFolder();

async function disconnectedWithCoins(stage: Stage, alice: string) {
  const coin = stage.create('Coin', { issuer: alice, owner: alice, amount: 1n });
  const { events } = await stage.submit(alice, Array(1200).fill(coin));
  const synchronizerAlias = stage.network.synchronizers[0].alias;
  const connectivity = stage.first.admin.service(admin.SynchronizerConnectivityService);
  await connectivity.disconnectSynchronizer({ synchronizerAlias });
  const ids = events.map(({ event }) => event.value.contractId);
  const purge = (contractIds = ids, on = stage) =>
    outcomeOf(
      on.first.admin
        .service(admin.ParticipantRepairService)
        .purgeContracts({ synchronizerAlias, contractIds }),
    );
  return { ids, purge, synchronizerAlias };
}

test('it is checked whole, and then takes effect whole', async () => {
  const { stage, alice } = await staged();
  const { ids, purge } = await disconnectedWithCoins(stage, alice);
  const repair = stage.first.admin.service(admin.ParticipantRepairService);
  const chunks = await all(repair.exportAcs({ ledgerOffset: await stage.end() }));
  expect(await purge([...ids, '00'])).toBe('FAILED_PRECONDITION CONTRACT_PURGE_ERROR');
  expect(await purge()).toBe('OK');
  expect(await stage.activeIds(alice)).toEqual([]);
  const settings = {
    synchronizerId: stage.here,
    contractImportMode: admin.ContractImportMode.VALIDATION,
  };
  await repair.importAcs(chunks.map(({ chunk }) => ({ ...settings, acsSnapshot: chunk })));
  expect(await stage.activeIds(alice)).toEqual(ids);
});

test('a crash before its last record leaves none of it, even once another has followed', async () => {
  const folder = mkdtempSync(join(scratch, 'repair-'));
  const first = await staged({ folder });
  const { alice } = first;
  const { ids, purge } = await disconnectedWithCoins(first.stage, alice);
  expect(await purge()).toBe('OK');
  await first.stop('SIGKILL');
  const journal = journalFile(first.config.dataFolder);
  truncateSync(journal, statSync(journal).size - 1);

  const second = await start({ folder });
  expect(readFileSync(journal).includes('repairPart')).toBe(true);
  const stage = new Stage(second.network);
  expect(await stage.activeIds(alice)).toEqual(ids);
  expect(await purge(ids.slice(100), stage)).toBe('OK');
  await second.stop('SIGKILL');
  const third = new Stage((await start({ folder })).network);
  expect(await third.activeIds(alice)).toEqual(ids.slice(0, 100));
});

test.each([
  ['written', 'FAILED_PRECONDITION CONTRACT_PURGE_ERROR', 1200],
  ['applied', 'OK', 0],
])('a reconnection while it is %s leaves all of it or none', async (phase, outcome, left) => {
  const running = await startNetwork({
    name: 'repairs',
    participants: 1,
    synchronizers: 1,
    staticTime: false,
  });
  const network = connect(running.endpoints);
  try {
    const stage = await openStage(network);
    const alice = await stage.party('alice');
    const { purge, synchronizerAlias } = await disconnectedWithCoins(stage, alice);
    const end = await stage.end();
    const commits = vi.spyOn(Ledger.prototype, 'commitRepair');
    let seen: number | undefined;
    vi.spyOn(Turn.prototype, 'isOver', 'get').mockReturnValue(true);
    const { next } = Turn.prototype;
    let isAsking = false;
    vi.spyOn(Turn.prototype, 'next').mockImplementation(async function (this: Turn) {
      if (isAsking || commits.mock.calls.length === 0) return next.call(this);
      isAsking = true;
      if ((await stage.end()) > end !== (phase === 'applied')) return void (isAsking = false);
      await stage.first.admin
        .service(admin.SynchronizerConnectivityService)
        .reconnectSynchronizer({ synchronizerAlias });
      seen = (await stage.activeIds(alice)).length;
    });
    expect(await purge()).toBe(outcome);
    expect([seen, (await stage.activeIds(alice)).length]).toEqual([left, left]);
  } finally {
    vi.restoreAllMocks();
    network.close();
    running.stop();
  }
});
