import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { readAcs } from '../../../src/core/canton/acs-file';
import { connect, type Network } from '../../../src/core/client';
import { contractLife, listContracts } from '../../../src/workflows/contracts';
import { reassign, reassignmentsInFlight } from '../../../src/workflows/reassignments/reassign';
import * as repairs from '../../../src/workflows/repair';
import { readTimeline } from '../../../src/workflows/timeline/watch';
import { scratchFolder } from '../../support/cli';
import { onEmbedded, onPrivateCanton, type LedgerKind } from '../../support/ledgers';
import { startLossyRelay } from '../../support/lossy-relay';
import { setUpNotes, TAG, type Notes } from '../contracts/support';

function suite(network: () => Network, kind: LedgerKind) {
  const home = scratchFolder();
  let notes: Notes;
  beforeAll(async () => {
    notes = await setUpNotes(network());
  });

  const plan = (request: repairs.RepairRequest) => repairs.planRepair(network(), request);
  async function repair(
    request: repairs.ChangeRequest,
    options: Partial<repairs.RepairOptions> = {},
  ) {
    const { digest } = await plan(request);
    return repairs.applyRepair(network(), request, { digest, home, ...options });
  }
  const connected = async () =>
    (await repairs.connectionsOf(notes.one)).map((each) => each.connected);
  const active = async () =>
    (await listContracts(notes.one, { limit: 99 })).contracts.map(({ contractId }) => contractId);
  const story = async (id: string) => {
    const { state, steps } = await contractLife(notes.one, id);
    return [
      state,
      steps.map((step) => `${step.kind}${step.byRepair ? ' by repair' : ''}`).join(', '),
    ];
  };
  const idsIn = (file: string) =>
    readAcs(readFileSync(file)).map((each) => each.createdEvent?.contractId);

  test('a purge is undone by importing what it saved', async () => {
    const { id } = await notes.note('purged', notes.bob);
    const request = { operation: 'purge' as const, contractIds: [id.slice(0, 16)] };
    expect(await plan(request)).toMatchObject({
      effect: 'Purge 1 contract of synchronizer1 from participant1.',
      cautions: [expect.stringContaining('same repair on participant2')],
      disconnects: ['synchronizer1', 'synchronizer2'],
    });
    expect(await active()).toContain(id);

    const file = (await repair(request)).savedTo!;
    expect([idsIn(file), await connected()]).toEqual([[id], [true, true]]);
    expect(await active()).not.toContain(id);
    expect(await story(id)).toEqual(['purged', 'created, purged']);
    expect((await repairs.savedExports(home, network().name)).exports).toMatchObject([
      { file, count: 1 },
    ]);

    await repair({ operation: 'import', file });
    expect(await story(id)).toEqual(['active', 'created, purged, imported']);
    await expect(plan({ operation: 'import', file })).rejects.toThrow('nothing to import');
    await notes.edit(id);
    expect(await story(id)).toEqual(['archived', 'created, purged, imported, archived']);
    const { entries } = await readTimeline(network(), { limit: 99 });
    expect(
      entries
        .filter((each) => each.kind === 'repair')
        .map(({ summary }) => summary)
        .slice(-2),
    ).toEqual(['purge 1 contract', 'import 1 contract']);

    const record = join(dirname(file), 'repair.json');
    writeFileSync(record, readFileSync(record, 'utf8').replace('"format": 1', '"format": 2'));
    await expect(plan({ operation: 'import', file })).rejects.toMatchObject({
      code: 'NEWER_FORMAT',
    });
  });

  test('it reconnects after a repair that the participant refuses', async () => {
    const { id } = await notes.tags('spent');
    const file = join(home, 'before.gz');
    const request = { operation: 'export' as const, parties: [notes.alice] };
    const { count } = await repairs.exportContracts(network(), request, file);
    expect(idsIn(file).sort()).toEqual((await active()).sort());
    expect(await plan(request)).toMatchObject({ count, disconnects: [] });
    await notes.archive(id, TAG);
    await expect(repair({ operation: 'import', file })).rejects.toThrow(/archived/);
    expect(await connected()).toEqual([true, true]);
  });

  test('it changes an assignation, and a cancellation halfway does not leave it disconnected', async () => {
    const { id } = await notes.tags('moved');
    const stop = new AbortController();
    const progress = (message: string) => message.startsWith('Disconnecting') && stop.abort();
    const request = {
      operation: 'change-assignation' as const,
      contractIds: [id],
      target: 'synchronizer2',
    };
    const { savedTo } = await repair(request, { signal: stop.signal, progress });
    expect([stop.signal.aborted, await connected()]).toEqual([true, [true, true]]);
    expect(await story(id)).toEqual([
      'active',
      'created, unassigned by repair, assigned by repair',
    ]);
    expect((await contractLife(notes.one, id)).synchronizerId).toBe(network().synchronizers[1].id);
    await expect(plan({ operation: 'import', file: savedTo! })).rejects.toThrow(
      'now active on synchronizer2',
    );
  });

  test('it warns that Canton may not take back a purged contract that had been reassigned', async () => {
    const { id } = await notes.tags('travelled');
    await reassign(network(), { contractIds: [id], target: 'synchronizer2' });
    const request = { operation: 'purge' as const, contractIds: [id] };
    expect((await plan(request)).cautions.at(-1)).toContain('enable-all-ledger-api-reassignments');
    const undo = repair({ operation: 'import', file: (await repair(request)).savedTo! });
    if (kind === 'canton') await expect(undo).rejects.toThrow('has been reassigned');
    else await expect(undo.then(active)).resolves.toContain(id);
  });

  test('it rolls back an unassignment', async () => {
    const { id } = await notes.tags('returned');
    const move = { contractIds: [id], target: 'synchronizer2', unassignOnly: true };
    const [{ reassignmentId }] = await reassign(network(), move);
    await expect(plan({ operation: 'purge', contractIds: [id] })).rejects.toThrow('in flight');
    const { savedTo } = await repair({ operation: 'rollback', reassignmentId });
    expect(idsIn(savedTo!)).toEqual([id]);
    expect((await active()).filter((each) => each === id)).toEqual([id]);
    expect((await reassignmentsInFlight(network())).reassignments).toEqual([]);
    const { state, synchronizerId, steps } = await contractLife(notes.one, id);
    expect([state, synchronizerId, steps.at(-1)?.reassignmentCounter]).toEqual([
      'active',
      network().synchronizer().id,
      '2',
    ]);
    await notes.archive(id, TAG);
  });

  test('nothing changes when the export cannot be saved, or the effect is not the one shown', async () => {
    const { ids } = await notes.tags('kept', 'shown');
    const request = { operation: 'purge' as const, contractIds: [ids[0]] };
    const blocked = join(home, 'a-file');
    writeFileSync(blocked, '');
    await expect(repair(request, { home: blocked })).rejects.toThrow('nothing was changed');
    const { digest } = await plan({ ...request, contractIds: [ids[1]] });
    await expect(repair(request, { digest })).rejects.toMatchObject({ code: 'PLAN_CHANGED' });
    expect(await active()).toEqual(expect.arrayContaining(ids));
  });

  test('a lost reply is no failure, and the participant is reconnected', async () => {
    const { id } = await notes.tags('unheard');
    const [first, ...others] = network().endpoints.participants;
    const relay = await startLossyRelay(first.adminApi!);
    const participants = [{ ...first, adminApi: relay.address }, ...others];
    const relayed = connect({ ...network().endpoints, participants });
    const request = { operation: 'purge' as const, contractIds: [id] };
    const { digest } = await plan(request);
    relay.loseReplyTo(id);
    const repairing = repairs.applyRepair(relayed, request, { digest, home }).finally(() => {
      relayed.close();
      relay.stop();
    });
    await expect(repairing).rejects.toMatchObject({ code: 'OUTCOME_UNKNOWN' });
    expect(await connected()).toEqual([true, true]);
    expect(await active()).not.toContain(id);
  });

  test('it ignores and unignores events, where there are any', async () => {
    const range = { from: 1n, to: 2n };
    if (kind === 'embedded') {
      return expect(plan({ operation: 'ignore', ...range })).rejects.toThrow('simulator');
    }
    await expect(plan({ operation: 'ignore', from: 2n, to: 1n })).rejects.toThrow('not a range');
    await expect(repair({ operation: 'ignore', ...range })).rejects.toThrow(
      'already been processed',
    );
    for (const operation of ['ignore', 'unignore'] as const) {
      const { reconnected } = await repair({ operation, ...range, force: true });
      expect(reconnected).toEqual(['synchronizer1', 'synchronizer2']);
    }
    const { id } = await notes.tags('after');
    expect(await active()).toContain(id);
  });
}

onEmbedded('repair', suite);
onPrivateCanton('repair', { participants: 2, synchronizers: 2 }, suite);
