// Disconnection, repair and pruning, which would disturb a Canton that suites share.
import { statSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as admin from '#proto/admin-participant';
import { StateService } from '#proto/ledger';
import { ParticipantPruningService } from '#proto/ledger-admin';
import { MediatorAdministrationService } from '#proto/mediator-admin';
import {
  SequencerAdministrationService,
  SequencerPruningAdministrationService,
} from '#proto/sequencer-admin';
import { DAY, HOUR, MINUTE, parseInstant, toDuration, toTimestamp } from '../../src/core/base/time';
import { createPing, respondToPing } from '../../src/workflows/commands/ping';
import { moveClock } from '../../src/workflows/simulator';
import { journalFile } from '../../src/embedded/state/files';
import { all, asParties, outcomeOf } from '../conformance/stage';
import { eventually } from '../support/eventually';
import { ledgerPerTest } from './support';

const { staged } = ledgerPerTest();
const connectivity = (node) => node.admin.service(admin.SynchronizerConnectivityService);
const later = async (network, by) => parseInstant((await moveClock(network, { by })).now);

test('an observer that is away catches up, and a signatory that is away lets nothing through', async () => {
  const { stage, alice } = await staged({ participants: 2 });
  const bob = await stage.party('bob', stage.second);
  const issued = await stage.coin(bob, alice, stage.second);
  await connectivity(stage.second).disconnectAllSynchronizers({});
  const { contractId } = await stage.coin(alice, bob);
  const give = stage.exercise('Coin', issued.contractId, 'Give', { to: alice });
  expect(await outcomeOf(stage.submit(alice, give))).toBe('ABORTED MEDIATOR_SAYS_TX_TIMED_OUT');
  expect(await outcomeOf(stage.coin(bob, bob, stage.second))).toBe(
    'FAILED_PRECONDITION NOT_CONNECTED_TO_ANY_SYNCHRONIZER',
  );
  expect(await stage.activeIds(bob, stage.second)).toEqual([issued.contractId]);
  await connectivity(stage.second).reconnectSynchronizers({});
  expect(await stage.activeIds(bob, stage.second)).toEqual([issued.contractId, contractId]);
});

test('repair moves a contract, rolls back an unassignment, and brings back what it purged', async () => {
  const { stage, alice } = await staged({ synchronizers: 2 });
  const repair = stage.first.admin.service(admin.ParticipantRepairService);
  const [moved, stuck, purged] = [
    await stage.coin(alice),
    await stage.coin(alice),
    await stage.coin(alice),
  ];
  const { reassignment } = await stage.reassign(alice, 'unassignCommand', {
    contractId: stuck.contractId,
  });
  const [{ chunk }] = await all(
    repair.exportAcs({ partyIds: [alice], ledgerOffset: await stage.end() }),
  );
  await connectivity(stage.first).disconnectAllSynchronizers({});

  const aliases = {
    sourceSynchronizerAlias: 'synchronizer1',
    targetSynchronizerAlias: 'synchronizer2',
  };
  const { reassignmentId } = reassignment.events[0].event.value;
  await repair.rollbackUnassignment({
    reassignmentId,
    sourceSynchronizerId: stage.here,
    targetSynchronizerId: stage.there,
  });
  const partlyUnknown = {
    synchronizerAlias: 'synchronizer1',
    contractIds: [moved.contractId, `${purged.contractId}00`],
  };
  expect(await outcomeOf(repair.purgeContracts(partlyUnknown))).toBe(
    'FAILED_PRECONDITION CONTRACT_PURGE_ERROR',
  );
  await repair.purgeContracts({
    synchronizerAlias: 'synchronizer1',
    contractIds: [purged.contractId],
  });
  expect(await stage.activeIds(alice)).toEqual([moved.contractId, stuck.contractId]);
  const importing = (acsSnapshot) =>
    outcomeOf(
      repair.importAcs([
        {
          acsSnapshot,
          contractImportMode: admin.ContractImportMode.VALIDATION,
          synchronizerId: stage.here,
        },
      ]),
    );
  expect([await importing(chunk.subarray(0, 40)), await importing(chunk)]).toEqual([
    'INVALID_ARGUMENT IMPORT_ACS_ERROR',
    'OK',
  ]);
  await repair.changeAssignation({ ...aliases, contracts: [{ id: moved.contractId }] });
  await connectivity(stage.first).reconnectSynchronizers({});

  const places = (await stage.active(asParties([alice]))).map(({ value }) => [
    value.createdEvent.contractId,
    value.synchronizerId,
    value.reassignmentCounter,
  ]);
  expect(places).toEqual([
    [stuck.contractId, stage.here, 2n],
    [purged.contractId, stage.here, 0n],
    [moved.contractId, stage.there, 1n],
  ]);
  for (const { contractId } of [moved, stuck, purged])
    await stage.submit(alice, stage.exercise('Coin', contractId, 'Archive'));
});

test('pruning gives back the disk that history took, and keeps what is active', async () => {
  const { stage, alice, network, config } = await staged();
  const size = () => statSync(journalFile(config.dataFolder!)).size;
  const { contractId } = await stage.coin(alice);
  const empty = size();
  for (let round = 0; round < 5; round++) {
    const { events } = await stage.submit(
      alice,
      Array.from({ length: 100 }, () => createPing(alice)),
    );
    await stage.submit(
      alice,
      events.map(({ event }) => respondToPing(event.value.contractId)),
    );
  }
  const [full, pruneUpTo] = [size(), await stage.end()];
  await later(network, MINUTE);
  await stage.submit(alice, stage.exercise('Coin', contractId, 'Peek', { who: alice }));
  await stage.first.ledger.service(ParticipantPruningService).prune({ pruneUpTo });

  expect(size() - empty).toBeLessThan((full - empty) / 50);
  expect(await stage.activeIds(alice)).toEqual([contractId]);
  expect(await outcomeOf(stage.activeIds(alice, stage.first, pruneUpTo - 1n))).toBe(
    'FAILED_PRECONDITION PARTICIPANT_PRUNED_DATA_ACCESSED',
  );
  const reaching = {
    deduplicationPeriod: { case: 'deduplicationDuration', value: toDuration(HOUR) },
  };
  expect(await outcomeOf(stage.submit(alice, createPing(alice), reaching))).toBe(
    'FAILED_PRECONDITION INVALID_DEDUPLICATION_PERIOD',
  );
  await stage.submit(alice, stage.exercise('Coin', contractId, 'Archive'));
});

test('a reassignment in flight holds pruning back until it is complete', async () => {
  const { stage, alice, network } = await staged({ synchronizers: 2 });
  const { reassignment } = await stage.reassign(alice, 'unassignCommand', {
    contractId: (await stage.coin(alice)).contractId,
  });
  await later(network, MINUTE);
  await stage.coin(alice);
  const prune = () =>
    stage.first.ledger.service(ParticipantPruningService).prune({ pruneUpTo: reassignment.offset });
  const { rejection } = await prune().catch((error) => error);
  expect(rejection).toMatchObject({
    errorId: 'UNSAFE_TO_PRUNE',
    metadata: { safe_offset: String(reassignment.offset - 1n) },
  });
  expect(rejection.nodeMessage).toContain('incomplete reassignment');
  await stage.reassign(alice, 'assignCommand', {
    reassignmentId: reassignment.events[0].event.value.reassignmentId,
  });
  expect(await outcomeOf(prune())).toBe('OK');
});

test('a member that is away holds the sequencer back until it is disabled', async () => {
  const { stage, alice, network } = await staged({ participants: 2 });
  const { sequencer } = network.synchronizer();
  const status = async () =>
    (await sequencer.service(SequencerAdministrationService).pruningStatus({})).pruningStatus!;
  await connectivity(stage.second).disconnectAllSynchronizers({});
  const time = await later(network, MINUTE);
  await stage.coin(alice);
  await later(network, MINUTE);
  const prune = () =>
    outcomeOf(
      sequencer
        .service(SequencerPruningAdministrationService)
        .prune({ timestamp: toTimestamp(time) }),
    );
  expect(await prune()).toBe('FAILED_PRECONDITION');
  const { member } = (await status()).members.find(
    ({ lastAcknowledged }) => lastAcknowledged! < time,
  )!;
  expect(member).toMatch(/^PAR::participant2::/);
  await sequencer.service(SequencerAdministrationService).disableMember({ member });
  expect(await prune()).toBe('OK');
  expect((await status()).earliestEventTimestamp).toBeGreaterThanOrEqual(time);
  const { connectedSuccessfully } = await connectivity(stage.second).reconnectSynchronizer({
    synchronizerAlias: 'synchronizer1',
  });
  expect(connectedSuccessfully).toBe(false);
});

test("schedules prune participants and mediators by the ledger's clock", async () => {
  const { stage, alice, network } = await staged({ staticTime: true });
  const mediator = network.synchronizer().mediator.service(MediatorAdministrationService);
  const schedule = {
    cron: '0 0 8 * * ?',
    maxDuration: toDuration(HOUR),
    retention: toDuration(HOUR),
  };
  await Promise.all([
    stage.first.admin.service(admin.PruningService).setSchedule({ schedule }),
    mediator.setSchedule({ schedule }),
  ]);
  const { offset } = await stage.coin(alice);
  await stage.coin(alice);
  expect((await mediator.findPruningTimestamp({ index: 1 })).timestamp).toBeDefined();
  await later(network, DAY);
  await eventually(async () => {
    const pruned = await stage.first.ledger.service(StateService).getLatestPrunedOffsets({});
    expect(pruned.participantPrunedUpToInclusive).toBe(offset);
  });
  expect((await mediator.findPruningTimestamp({ index: 1 })).timestamp).toBeUndefined();
});
