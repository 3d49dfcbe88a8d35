import { beforeAll, expect, test } from 'vitest';
import { PartyManagementService } from '#proto/ledger-admin';
import { fromBase64 } from '../../../src/core/base/bytes';
import * as contracts from '../../../src/workflows/contracts';
import { CONTRACTS_PER_PAGE } from '../../../src/workflows/contracts/limits';
import { composeCommand } from '../../../src/workflows/packages';
import {
  completeReassignment,
  reassign,
  reassignmentsInFlight,
} from '../../../src/workflows/reassignments/reassign';
import { submit } from '../../../src/workflows/transactions/submit';
import { pruneParticipant } from '../../../src/workflows/pruning';
import { moveClock, parseClockMove } from '../../../src/workflows/simulator';
import { eventually } from '../../support/eventually';
import { onEmbedded, onEveryLedger, unique } from '../../support/ledgers';
import { NOTE, setUpNotes, TAG, TITLED, type Notes } from './support';

onEveryLedger('contracts through time', (network) => {
  let notes: Notes;
  beforeAll(async () => {
    notes = await setUpNotes(network(), [unique('alice'), unique('bob')]);
  });

  const ids = async (
    query: contracts.ContractFilter & { offset?: bigint } = {},
    on = notes.one,
  ) => {
    const listing = await contracts.listContracts(on, {
      viewAs: notes.alice,
      limit: 999,
      ...query,
    });
    return listing.contracts.map(({ contractId }) => contractId);
  };
  const life = (id: string) => contracts.contractLife(notes.one, id);
  const diff = (from: bigint, to?: bigint, limit?: number) =>
    contracts.contractChanges(notes.one, { viewAs: notes.alice, from, to, limit });

  test('filters by template, interface, party and text, at any offset', async () => {
    const own = await notes.note('diary', notes.alice, 'Dear "Diary"');
    const shared = await notes.note('letter', notes.bob);
    const tag = await notes.tags('red');
    await notes.archive(own.id);
    const { offset } = tag;

    expect(await ids()).toEqual([shared.id, tag.id]);
    expect(await ids({ offset: own.offset })).toEqual([own.id]);
    expect(await ids({ offset, template: TAG })).toEqual([tag.id]);
    expect(await ids({ offset, interface: TITLED })).toEqual([own.id, shared.id]);
    expect(await ids({ offset, interface: TITLED, template: TAG })).toEqual([]);
    expect(await ids({ offset, viewAs: undefined, party: notes.bob })).toEqual([shared.id]);
    expect(await ids({ offset, text: '"diary" DEAR' })).toEqual([own.id]);

    const query = { viewAs: notes.alice, offset, interface: TITLED, limit: 1 };
    expect(await contracts.listContracts(notes.one, query)).toMatchObject({
      partial: true,
      contracts: [{ interfaceView: { heading: 'diary' }, key: { title: 'diary' } }],
    });
    const step = (from: bigint, direction: 'earlier' | 'later') =>
      contracts.adjacentOffset(notes.one, { viewAs: notes.alice }, from, direction);
    expect(await step(own.offset, 'later')).toBe(shared.offset);
    expect(await step(tag.offset, 'earlier')).toBe(shared.offset);

    const host = await contracts.participantFor(network(), { viewAs: notes.bob });
    expect(host.name).toBe('participant2');
    await eventually(async () =>
      expect(await ids({ viewAs: notes.bob }, host)).toEqual([shared.id]),
    );
    await expect(ids({ offset: 2n ** 60n })).rejects.toThrow('beyond the ledger end');
  });

  test('a diff nets out what came and went, and says where it stopped', async () => {
    const first = await notes.note('draft', notes.alice, 'one');
    const second = await notes.edit(first.id, 'two');
    const third = await notes.edit(second.id, 'three');
    const whole = await diff(first.offset, third.offset);
    expect(whole).toMatchObject({ transient: 1, partial: false });
    expect(
      whole.changes.map((each) => [each.change, each.contract.contractId, each.step.updateId]),
    ).toEqual([
      ['removed', first.id, second.updateId],
      ['added', third.id, third.updateId],
    ]);
    expect(whole.changes[0].contract.summary).toContain('body: one');

    const part = await diff(first.offset, third.offset, 1);
    expect(part).toMatchObject({ partial: true, to: `${third.offset - 1n}` });
    expect(part.changes.map(({ contract }) => contract.contractId)).toEqual([first.id, second.id]);
    await expect(diff(third.offset, first.offset)).rejects.toThrow('comes after');
  });

  test("a key's history lists its holders, also two at once", async () => {
    const first = await notes.note('todo');
    await notes.note('other');
    const second = await notes.edit(first.id);
    const twin = await notes.note('todo');
    const history = await contracts.keyHistory(
      notes.one,
      { contractId: first.id },
      { viewAs: notes.alice },
    );
    expect(
      history.holders.map((each) => [each.contractId, each.from.updateId, each.until?.updateId]),
    ).toEqual([
      [first.id, first.updateId, second.updateId],
      [second.id, second.updateId, undefined],
      [twin.id, twin.updateId, undefined],
    ]);
    const key = { title: 'todo', owner: notes.alice };
    expect((await contracts.keyHistory(notes.one, { template: NOTE, key })).holders).toEqual(
      history.holders,
    );
    await expect(contracts.keyHistory(notes.one, { template: TAG, key })).rejects.toThrow(
      'has no key',
    );
  });

  test('pages add up to the list, under a text filter too', async () => {
    const labels = Array.from(
      { length: 2 * CONTRACTS_PER_PAGE + 20 },
      (_, at) => `${at % 2 ? 'odd' : 'even'}-${at}`,
    );
    const { offset } = await notes.tags(...labels);
    const filter = { viewAs: notes.alice, template: TAG, text: 'odd-' };
    const pager = await contracts.ContractPager.open(notes.one, filter, offset);
    const { count, firstPage, state } = await pager.scan(() => {});
    expect([count, state]).toEqual([CONTRACTS_PER_PAGE + 10, 'complete']);
    expect(await pager.page(0)).toEqual(firstPage);
    const rows = [...firstPage, ...(await pager.page(1))];
    expect(rows.map(({ contractId }) => contractId)).toEqual(await ids({ ...filter, offset }));
  });

  test('a life follows a contract across synchronizers, apart and together', async () => {
    const [home, away] = network().synchronizers;
    const note = await notes.note('travels', notes.bob);
    const request = { contractIds: [note.id], target: away.alias };
    const [left] = await reassign(network(), { ...request, unassignOnly: true });
    const { reassignmentId } = left;
    const inFlight = async () =>
      (await reassignmentsInFlight(network())).reassignments.find(
        (each) => each.reassignmentId === reassignmentId,
      );
    expect(await inFlight()).toMatchObject({
      source: home.id,
      target: away.id,
      submitter: notes.alice,
      contracts: [{ contractId: note.id }],
    });
    const arrived = await completeReassignment(network(), {
      reassignmentId: reassignmentId.slice(0, 20),
    });
    // Bob's participant lists it until it has seen the assignment too.
    await eventually(async () =>
      expect((await contracts.contractLife(notes.two, note.id)).synchronizerId).toBe(away.id),
    );
    expect(await inFlight()).toBeUndefined();
    await expect(completeReassignment(network(), { reassignmentId })).rejects.toMatchObject({
      code: 'NOT_IN_FLIGHT',
    });
    await expect(reassign(network(), request)).rejects.toThrow('already');
    expect((await diff(note.offset)).changes).toMatchObject([
      {
        change: 'moved',
        movedFrom: home.id,
        contract: { synchronizerId: away.id, reassignmentCounter: '1' },
      },
    ]);
    expect((await contracts.disclosureOf(notes.one, note.id)).synchronizerId).toBe(away.id);

    const [back] = await reassign(network(), { ...request, target: home.alias });
    const edit = await notes.edit(note.id);
    const { state, steps } = await life(note.id);
    expect(state).toBe('archived');
    expect(
      steps.map((step) => [
        step.kind,
        step.synchronizerId,
        step.reassignmentCounter,
        step.updateId,
      ]),
    ).toEqual([
      ['created', home.id, '0', note.updateId],
      ['unassigned', home.id, '1', left.unassignUpdateId],
      ['assigned', away.id, '1', arrived.assignUpdateId],
      ['unassigned', away.id, '2', back.unassignUpdateId],
      ['assigned', home.id, '2', back.assignUpdateId],
      ['archived', home.id, '2', edit.updateId],
    ]);
    expect(steps[5].choice).toBe('Edit');
    const then = await diff(note.offset, BigInt(steps[1].offset));
    expect(then.changes[0].contract.inFlight).toEqual({ reassignmentId, target: away.id });
    await expect(contracts.disclosureOf(notes.one, note.id)).rejects.toThrow('is archived');
    expect(await contracts.resolveContractIds(notes.one, [note.id.slice(0, 16)])).toEqual([
      note.id,
    ]);
  });

  test('contracts with different stakeholders move in a reassignment each', async () => {
    const tags = await notes.tags('a', 'b');
    const note = await notes.note('apart', notes.bob);
    const request = { contractIds: [...tags.ids, note.id], target: 'synchronizer2' };
    await expect(reassign(network(), { ...request, submitter: notes.bob })).rejects.toThrow(
      'as a stakeholder',
    );
    const moves = await reassign(network(), request);
    expect(moves.map((move) => move.contracts.length)).toEqual([2, 1]);
  });

  test('a stakeholder who is on one synchronizer is named, with the way out', async () => {
    const { partyDetails } = await notes.one.ledger
      .service(PartyManagementService)
      .allocateParty({ partyIdHint: unique('carol'), synchronizerId: network().synchronizer().id });
    const { id } = await notes.note('stuck', partyDetails!.party);
    await expect(
      reassign(network(), { contractIds: [id], target: 'synchronizer2' }),
    ).rejects.toMatchObject({
      message: expect.stringMatching(/not on both synchronizers.*carol/s),
      wayOut: expect.stringContaining('on the other synchronizer'),
    });
  });

  test('a disclosed contract lets a stranger get as far as the authority check', async () => {
    const { id } = await notes.note('secret');
    await expect(contracts.contractLife(notes.two, id)).rejects.toThrow('does not know');
    const { createdEventBlob, templateId, ...rest } = await contracts.disclosureOf(notes.one, id);
    expect(templateId).toMatch(/^[0-9a-f]{64}:Notes:Note$/);
    const commands = [
      await composeCommand(notes.two, { template: NOTE, contractId: id, choice: 'Archive' }),
    ];
    const disclosedContracts = [{ ...rest, createdEventBlob: fromBase64(createdEventBlob) }];
    const attempt = (more: object) => submit(notes.two, { actAs: [notes.bob], commands, ...more });
    await expect(attempt({})).rejects.toMatchObject({ code: 'CONTRACT_NOT_FOUND' });
    await expect(attempt({ disclosedContracts })).rejects.toMatchObject({
      code: 'DAML_AUTHORIZATION_ERROR',
    });
  });
});

onEmbedded('contracts after pruning', (network) => {
  test('what is left says that it is partial', async () => {
    const notes = await setUpNotes(network());
    const first = await notes.note('old');
    const second = await notes.edit(first.id);
    await moveClock(network(), parseClockMove('1h'));
    const third = await notes.edit(second.id);
    await pruneParticipant(notes.one, second.offset);
    const prunedUpTo = `${second.offset}`;

    expect(await contracts.contractLife(notes.one, second.id)).toMatchObject({
      prunedUpTo,
      steps: [{ kind: 'created' }, { kind: 'archived', updateId: third.updateId }],
    });
    expect(await contracts.keyHistory(notes.one, { contractId: third.id })).toMatchObject({
      prunedUpTo,
      holders: [{ contractId: second.id }, { contractId: third.id }],
    });
    const changes = (from: bigint) => contracts.contractChanges(notes.one, { from });
    expect((await changes(second.offset)).changes).toHaveLength(2);
    await expect(changes(first.offset)).rejects.toThrow('has been pruned');
  });
});
