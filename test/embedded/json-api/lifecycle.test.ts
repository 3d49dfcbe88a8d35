// What an app on the JSON API sees when the ledger changes beneath it.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { ParticipantPruningService } from '#proto/ledger-admin';
import { TimeService } from '#proto/time';
import { SimulatorService } from '#proto/workbench';
import { connect, type Network } from '../../../src/core/client';
import { MAX_REQUEST_BYTES } from '../../../src/embedded/api/limits';
import { startEmbeddedLedger } from '../../support/embedded-ledger';
import { eventually } from '../../support/eventually';
import { openSocket, outcomeOf, readSocket, send } from '../../support/json-api';
import { unique } from '../../support/ledgers';

const eventFormat = { filtersForAnyParty: {} };
const updateFormat = {
  includeTransactions: { eventFormat, transactionShape: 'TRANSACTION_SHAPE_ACS_DELTA' },
};

let folder: string, ledger, network: Network, first: string, second: string;
let alice: string, bob: string;

async function start() {
  ledger = await startEmbeddedLedger({ folder, participants: 2, staticTime: true });
  network = connect(ledger.endpoints);
  [first, second] = ledger.endpoints.participants.map(({ jsonApi }) => jsonApi);
}

async function stop() {
  network.close();
  await ledger.stop();
}

const simulator = () => network.participant().admin.service(SimulatorService);
const endOf = async (base: string) => (await send(base, 'GET /v2/state/ledger-end')).body.offset;
const partyOn = async (base: string) =>
  (await send(base, 'POST /v2/parties', {})).body.partyDetails.party;

function ping(base = first) {
  const CreateCommand = {
    templateId: '#canton-builtin-admin-workflow-ping:Canton.Internal.Ping:Ping',
    createArguments: { id: 'a', initiator: alice, responder: bob },
  };
  const body = { userId: 'app', commandId: unique('c'), actAs: [alice] };
  return send(base, 'POST /v2/commands/submit-and-wait', {
    ...body,
    commands: [{ CreateCommand }],
  });
}

async function follow(base: string) {
  const opened = await openSocket(base, '/v2/updates');
  opened.socket.send(JSON.stringify({ updateFormat, beginExclusive: await endOf(base) }));
  const next = () =>
    eventually(async () => opened.messages.find((each) => each.update?.Transaction).update);
  return { ...opened, transaction: async () => (await next()).Transaction.value };
}

async function moveClock(to: string) {
  const time = network.participant().ledger.service(TimeService);
  const { currentTime } = await time.getTime({});
  await time.setTime({ currentTime, newTime: { seconds: BigInt(Date.parse(to) / 1000) } });
}

beforeEach(async () => {
  folder = mkdtempSync(join(tmpdir(), 'json-lifecycle-'));
  await start();
  [alice, bob] = [await partyOn(first), await partyOn(second)];
});
afterEach(async () => {
  await stop();
  rmSync(folder, { recursive: true, force: true });
});

test("the second participant's stream has the first one's transaction, at the moved clock's time", async () => {
  const stream = await follow(second);
  await moveClock('2100-01-01T00:00:00Z');
  const { updateId } = (await ping()).body;
  expect(await stream.transaction()).toMatchObject({
    updateId,
    commandId: '',
    effectiveAt: '2100-01-01T00:00:00Z',
  });
  expect(outcomeOf(await ping(second))).toBe(
    '404 NO_SYNCHRONIZER_ON_WHICH_ALL_SUBMITTERS_CAN_SUBMIT',
  );
});

test('a revert answers the requests that wait, on every participant', async () => {
  await simulator().saveSnapshot({ name: 'clean' });
  const stream = await follow(second);
  await ping();
  await stream.transaction();
  const request = { updateFormat, beginExclusive: await endOf(first) };
  const list = send(first, 'POST /v2/updates?stream_idle_timeout_ms=600000', request);
  await simulator().hold({});
  const held = ping();
  await eventually(async () => expect((await simulator().getQueue({})).total).toBe(1));
  await simulator().revert({ name: 'clean' });
  await stream.closed;
  const codes = [stream.messages.at(-1), (await list).body, (await held).body].map(
    ({ code }) => code,
  );
  expect(codes).toEqual(Array(3).fill('LEDGER_REVERTED'));
  expect(await readSocket(first, '/v2/updates', request)).toMatchObject([
    { code: 'OFFSET_AFTER_LEDGER_END' },
  ]);
});

test('a stop cuts off those who wait, and a start goes on from their offset', async () => {
  const stream = await follow(first);
  await ping();
  const { offset } = await stream.transaction();
  const silent = await openSocket(first, '/v2/updates');
  await simulator().hold({});
  const held = ping().then(outcomeOf, (error) => error.code);
  await eventually(async () => expect((await simulator().getQueue({})).total).toBe(1));
  await stop();
  // Not 1000, which would say that the stream is whole.
  expect(await Promise.all([silent.closed, stream.closed, held])).toEqual([
    1006,
    1006,
    'ECONNRESET',
  ]);
  await start();
  await simulator().resume({});
  const { completionOffset } = (await ping()).body;
  const request = { updateFormat, beginExclusive: offset, endInclusive: completionOffset };
  const updates = await readSocket(first, '/v2/updates', request);
  expect(updates.findLast(({ update }) => update.Transaction).update.Transaction.value.offset).toBe(
    completionOffset,
  );
});

test('what is pruned is refused, as a list and on a websocket', async () => {
  const { completionOffset: pruneUpTo } = (await ping()).body;
  await moveClock('2100-01-01T00:00:00Z');
  await ping();
  const pruning = network.participant().ledger.service(ParticipantPruningService);
  await pruning.prune({ pruneUpTo: BigInt(pruneUpTo) });
  const { body } = await send(first, 'GET /v2/state/latest-pruned-offsets');
  expect(body.participantPrunedUpToInclusive).toBe(pruneUpTo);
  const request = { updateFormat, beginExclusive: 1 };
  const code = 'PARTICIPANT_PRUNED_DATA_ACCESSED';
  expect(outcomeOf(await send(first, 'POST /v2/updates', request))).toBe(`400 ${code}`);
  expect(await readSocket(first, '/v2/updates', request)).toMatchObject([{ code }]);
  const active = { eventFormat, activeAtOffset: await endOf(first) };
  expect((await send(first, 'POST /v2/state/active-contracts', active)).body).toHaveLength(2);
});

test('a message past a limit ends its websocket alone', async () => {
  const [deep] = await readSocket(first, '/v2/updates', '['.repeat(100_000));
  expect(deep.cause).toContain('limit');
  const { socket, closed } = await openSocket(first, '/v2/updates');
  socket.on('error', () => {}).send(' '.repeat(MAX_REQUEST_BYTES + 1));
  expect(await closed).toBe(1009);
  expect((await ping()).status).toBe(200);
});
