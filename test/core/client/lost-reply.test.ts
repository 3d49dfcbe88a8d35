import { afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { CommandService, StateService } from '#proto/ledger';
import { SimulatorService } from '#proto/workbench';
import { eventually } from '../../support/eventually';
import { Channel, connect, type Network } from '../../../src/core/client';
import { describeError } from '../../../src/core/base/errors';
import { createUser } from '../../../src/workflows/users/users';
import { contractLife } from '../../../src/workflows/contracts';
import { createPing, respondToPing } from '../../../src/workflows/commands/ping';
import { reassign } from '../../../src/workflows/reassignments/reassign';
import { holdSynchronizer, readHolds, resumeSynchronizer } from '../../../src/workflows/simulator';
import { submit } from '../../../src/workflows/transactions/submit';
import { onboardParty } from '../../../src/workflows/parties';
import { executePrepared, signPrepared } from '../../../src/workflows/transactions';
import { freshKeys, preparePing } from '../../workflows/parties/support';
import { scratchFolder } from '../../support/cli';
import { setUpNotes, type Notes } from '../../workflows/contracts/support';
import { onEveryLedger, unique } from '../../support/ledgers';
import { startLossyRelay } from '../../support/lossy-relay';

const scratch = scratchFolder();

const failureOf = (work: Promise<unknown>) =>
  work.then(() => expect.unreachable('It succeeded.'), describeError);

onEveryLedger('a lost reply', (network, kind) => {
  let notes: Notes;
  let relay: Awaited<ReturnType<typeof startLossyRelay>>;
  let relayed: Network;
  const ping = (commandId: string) => ({
    commandId,
    actAs: [notes.alice],
    commands: [createPing(notes.alice)],
    synchronizerId: network().synchronizer().id,
  });

  beforeAll(async () => {
    notes = await setUpNotes(network(), [unique('alice'), unique('bob')]);
  });
  beforeEach(async () => {
    const [first, ...others] = network().endpoints.participants;
    relay = await startLossyRelay(first.ledgerApi);
    const participants = [{ ...first, ledgerApi: relay.address }, ...others];
    relayed = connect({ ...network().endpoints, participants });
  });
  afterEach(() => {
    relayed.close();
    relay.stop();
  });

  test('a commit is found, with its tree', async () => {
    const commandId = unique('lost');
    relay.loseReplyTo(commandId);
    const said: string[] = [];
    const progress = (message: string) => void said.push(message);
    const transaction = await submit(relayed.participant(), ping(commandId), { progress });
    expect(said.at(-1)).toContain('No answer came');
    expect(transaction).toMatchObject({ commandId, events: [{ event: { case: 'created' } }] });
  });

  test('a rejection is found', async () => {
    const commandId = unique('lost');
    const { id } = await notes.tags('not a ping');
    const commands = [respondToPing(id)];
    const { code } = await failureOf(submit(notes.one, { ...ping(unique('heard')), commands }));
    relay.loseReplyTo(commandId);
    const failure = await failureOf(
      submit(relayed.participant(), { ...ping(commandId), commands }),
    );
    expect(failure.code).toBe(code);
  });

  test('an execution is found, and commits once', async () => {
    const context = { network: network(), keys: freshKeys(scratch) };
    const { partyId } = await onboardParty(context, { hint: unique('signer') });
    const signed = await signPrepared(context, await preparePing(context, partyId));
    relay.loseReplyTo(signed.transaction.metadata!.transactionUuid);
    const said: string[] = [];
    const progress = (message: string) => void said.push(message);
    const done = await executePrepared({ ...context, network: relayed }, signed, {}, { progress });
    expect(said.at(-1)).toContain('No answer came');
    expect(done.transaction?.roots).toMatchObject([{ kind: 'create', signatories: [partyId] }]);
    await failureOf(executePrepared(context, signed));
  });

  test('a reassignment goes on after its first step', async () => {
    const { id } = await notes.tags('moving');
    const target = network().synchronizers[1].id;
    relay.loseReplyTo(id);
    const [move] = await reassign(relayed, { contractIds: [id], target });
    expect(move.assignUpdateId).toBeDefined();
    expect(await contractLife(notes.one, id)).toMatchObject({ synchronizerId: target });
  });

  test('with the node gone, it is unknown, and the command id makes a retry safe', async () => {
    const commandId = unique('lost');
    relay.loseReplyTo(commandId, { thenClose: true });
    expect(await failureOf(submit(relayed.participant(), ping(commandId)))).toMatchObject({
      code: 'OUTCOME_UNKNOWN',
      message: expect.stringContaining(commandId),
      metadata: { commandId },
    });
    expect((await failureOf(submit(notes.one, ping(commandId)))).code).toBe('DUPLICATE_COMMAND');
  });

  test('any other change says that its outcome is unknown', async () => {
    const id = unique('user');
    relay.loseReplyTo(id);
    const failure = await failureOf(createUser(relayed.participant(), { id, rights: [] }));
    expect(failure).toMatchObject({ code: 'OUTCOME_UNKNOWN', status: 'UNAVAILABLE' });
  });

  test('what never left, and a read, have no outcome to doubt', async () => {
    relay.loseReplyTo(notes.alice, { thenClose: true });
    const state = relayed.participant().ledger.service(StateService);
    const read = state.getConnectedSynchronizers({ party: notes.alice });
    expect((await failureOf(read)).code).toBe('UNAVAILABLE');
    const closed = new Channel(relay.address);
    const unsent = await failureOf(closed.service(CommandService).submitAndWait({}));
    closed.close();
    expect(unsent.code).toBe('UNAVAILABLE');
  });

  test.runIf(kind === 'embedded')('Cancel under a hold says that it still waits', async () => {
    const commandId = unique('held');
    await holdSynchronizer(network());
    const cancel = new AbortController();
    const progress = (message: string) => void (message.includes('held') && cancel.abort());
    const task = { signal: cancel.signal, progress };
    const failure = await failureOf(submit(notes.one, ping(commandId), task));
    expect(failure.message).toMatch(/^Cancelling ended only the wait: .* still queued as ticket/);
    expect(await resumeSynchronizer(network())).toMatchObject([
      { submission: { commandId }, updateId: expect.any(String) },
    ]);
  });

  test.runIf(kind === 'embedded')('a restore that keeps it queued is no failure', async () => {
    const simulator = notes.one.admin.service(SimulatorService);
    await holdSynchronizer(network());
    await simulator.saveSnapshot({ name: 'without' });
    for (const [name, code] of [
      ['without', 'LEDGER_REVERTED'],
      ['with', 'OUTCOME_UNKNOWN'],
    ]) {
      const failure = failureOf(submit(notes.one, ping(unique('held'))));
      await eventually(async () =>
        expect((await readHolds(network()))[0].submissions).toHaveLength(1),
      );
      if (name === 'with') await simulator.saveSnapshot({ name });
      await simulator.revert({ name });
      expect((await failure).code).toBe(code);
    }
    expect(await resumeSynchronizer(network())).toMatchObject([{ updateId: expect.any(String) }]);
  });
});
