// What the embedded ledger's HTTP server does beyond the Ledger API's answers.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { SimulatorService } from '#proto/workbench';
import { connect, type Network } from '../../../src/core/client';
import { MAX_REQUEST_BYTES } from '../../../src/embedded/api/limits';
import { startEmbeddedLedger } from '../../support/embedded-ledger';
import { eventually } from '../../support/eventually';
import { openSocket, outcomeOf, readSocket, send } from '../../support/json-api';
import { unique } from '../../support/ledgers';

const ALLOWED = 'https://app.example';
const EVERYTHING = { filtersForAnyParty: {} };
const UPDATES = {
  updateFormat: {
    includeTransactions: {
      eventFormat: EVERYTHING,
      transactionShape: 'TRANSACTION_SHAPE_ACS_DELTA',
    },
  },
};

let ledger, base: string, party: string, network: Network;
const ask = (call: string, body?, headers?) => send(base, call, body, headers);
const ledgerEnd = async () => (await ask('GET /v2/state/ledger-end')).body.offset;

function ping(count = 1, id = 'a') {
  const CreateCommand = {
    templateId: '#canton-builtin-admin-workflow-ping:Canton.Internal.Ping:Ping',
    createArguments: { id, initiator: party, responder: party },
  };
  const commands = Array(count).fill({ CreateCommand });
  return ask('POST /v2/commands/submit-and-wait', {
    userId: 'app',
    commandId: unique('c'),
    actAs: [party],
    commands,
  });
}

beforeAll(async () => {
  ledger = await startEmbeddedLedger({ allowedOrigins: [ALLOWED] });
  network = connect(ledger.endpoints);
  base = ledger.endpoints.participants[0].jsonApi;
  party = (await ask('POST /v2/parties', {})).body.partyDetails.party;
});
afterAll(async () => {
  network?.close();
  await ledger?.stop();
});

describe('a web page', () => {
  test.for([
    [{ host: 'localhost:1' }, 200],
    [{ host: 'json-ledger-api.localhost:2000' }, 200],
    [{ host: '[::1]:1' }, 200],
    [{ host: 'app.example:6864' }, 200],
    [{ origin: 'http://localhost:5173' }, 200],
    [{ origin: 'https://wallet.localhost' }, 200],
    [{ origin: ALLOWED }, 200],
    [{ host: 'other.example' }, 403],
    [{ host: 'localhost.other.example' }, 403],
    [{ host: '127.0.0.1.other.example' }, 403],
    [{ origin: 'http://app.example' }, 403],
    [{ origin: 'https://notlocalhost' }, 403],
    [{ origin: 'null' }, 403],
  ])('with %j gets %i, on a websocket too', async ([headers, status]) => {
    const answer = await ask('GET /v2/version', undefined, headers);
    expect(answer.status).toBe(status);
    expect(answer.headers['access-control-allow-origin']).toBe(
      status === 200 ? headers.origin : undefined,
    );
    const opening = openSocket(base, '/v2/updates', undefined, headers);
    if (status === 200) (await opening).socket.close();
    else await expect(opening).rejects.toThrow('403');
  });

  test('from elsewhere changes nothing, and is told the way out', async () => {
    const before = await ledgerEnd();
    const headers = { origin: 'https://other.example', 'content-type': 'text/plain' };
    expect((await ask('POST /v2/parties', {}, headers)).text).toContain('--allow-origin');
    expect(await ledgerEnd()).toBe(before);
  });

  test('on loopback may send a token, and read errors', async () => {
    const origin = 'http://127.0.0.1:3000';
    const asked = { origin, 'access-control-request-headers': 'authorization' };
    expect(await ask('OPTIONS /v2/users', undefined, asked)).toMatchObject({
      status: 204,
      headers: {
        'access-control-allow-origin': origin,
        'access-control-allow-headers': 'authorization',
      },
    });
    const { headers } = await ask('GET /v2/users/nobody', undefined, { origin });
    expect(headers['access-control-allow-origin']).toBe(origin);
  });
});

test("an offer of HTTP/2, as Java's client makes, is passed over", async () => {
  const offer = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': '' };
  expect((await ask('POST /v2/users', { user: { id: 'java' } }, offer)).body.user.id).toBe('java');
});

test.for([
  ['size', () => ' '.repeat(MAX_REQUEST_BYTES + 1), 413],
  ['depth', () => '['.repeat(100_000), 400],
  ['values', () => `[${'0,'.repeat(600_000)}0]`, 400],
])('a body past the limit of %s is refused', async ([, body, status]) => {
  expect(await ask('POST /v2/parties', body())).toMatchObject({
    status,
    text: expect.stringContaining('limit'),
  });
});

test('a list has at most 200 elements, and a websocket any number', async () => {
  const active = async () => ({ activeAtOffset: await ledgerEnd(), eventFormat: EVERYTHING });
  const list = async (query = '') => ask(`POST /v2/state/active-contracts${query}`, await active());
  await ping(200);
  expect((await list()).body).toHaveLength(200);
  await ping();
  expect(outcomeOf(await list())).toBe('413 JSON_API_MAXIMUM_LIST_ELEMENTS_NUMBER_REACHED');
  expect((await list('?limit=500')).status).toBe(413);
  expect((await list('?limit=200')).body).toHaveLength(200);
  const page = await ask('POST /v2/state/active-contracts-page', {
    ...(await active()),
    maxPageSize: 200,
  });
  const entries = (responses) => responses.map(({ contractEntry }) => contractEntry);
  expect(entries(page.body.activeContracts)).toEqual(entries((await list('?limit=200')).body));
  expect(await readSocket(base, '/v2/state/active-contracts', await active())).toHaveLength(201);
});

test('a list with no end waits for what comes next', async () => {
  const beginExclusive = await ledgerEnd();
  const waiting = ask('POST /v2/updates?limit=1&stream_idle_timeout_ms=60000', {
    ...UPDATES,
    beginExclusive,
  });
  await ping();
  expect((await waiting).body).toHaveLength(1);
});

test('a reader that has stopped holds up nobody, and misses nothing', async () => {
  const { socket, messages } = await openSocket(base, '/v2/updates');
  socket.send(JSON.stringify({ ...UPDATES, beginExclusive: await ledgerEnd() }));
  socket.pause();
  for (let count = 0; count < 20; count++)
    expect((await ping(1, 'x'.repeat(500_000))).status).toBe(200);
  socket.resume();
  await eventually(async () =>
    expect(messages.filter(({ update }) => update.Transaction)).toHaveLength(20),
  );
  socket.close();
});

test('a revert ends the streams', async () => {
  const simulator = network.participant().admin.service(SimulatorService);
  await simulator.saveSnapshot({ name: 'clean' });
  const { socket, messages, closed } = await openSocket(base, '/v2/updates');
  socket.send(JSON.stringify({ ...UPDATES, beginExclusive: await ledgerEnd() }));
  await ping();
  await eventually(async () => expect(messages).not.toEqual([]));
  await simulator.revert({ name: 'clean' });
  await closed;
  expect(messages.at(-1).code).toBe('LEDGER_REVERTED');
});

test('it can be turned off', async () => {
  const { endpoints, stop } = await startEmbeddedLedger({ jsonApi: false });
  await stop();
  expect(endpoints.participants[0]).not.toHaveProperty('jsonApi');
});
