// Apps bring their own names, ports, secret and certificate.
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { PartyManagementService } from '#proto/ledger-admin';
import { Channel, type Credentials } from '../../src/core/client';
import { newLoopbackIdentity } from '../../src/core/crypto/certificates';
import { expiryOf } from '../../src/core/crypto/tokens/claims';
import { signToken } from '../../src/core/crypto/tokens/jwt';
import { freePorts } from '../../src/networks/host/ports';
import { NetworkManager } from '../../src/networks/manager/manager';
import { appEnvironment } from '../../src/workflows/env';
import { outcomeOf } from '../conformance/stage';
import { needs } from '../support/outside';

const home = mkdtempSync(join(tmpdir(), 'own-settings-'));
const manager = new NetworkManager({
  home,
  env: { ...process.env, APP_SECRET: 'from-a-variable' },
});
afterAll(() => rmSync(home, { recursive: true, force: true }));

async function up(name: string, settings, options = {}) {
  onTestFinished(() => manager.down(name).then(() => undefined));
  const [port] = await freePorts([0]);
  return manager.up(name, { port, ...settings }, options);
}

async function using<Result>(name: string, work: (network) => Promise<Result>) {
  const network = await manager.open(name);
  return work(network).finally(() => network.close());
}

const envOf = (name: string) =>
  using(name, async (network) =>
    Object.assign({}, ...(await appEnvironment(network)).map(({ values }) => values)),
  );

function ask(address: string, credentials: Credentials) {
  const channel = new Channel(address, credentials);
  return outcomeOf(channel.service(PartyManagementService).getParticipantId({})).finally(() =>
    channel.close(),
  );
}

const askWith = (address: string, secret: string, exp?: number) =>
  ask(address, {
    tokens: { token: () => signToken({ secret }, { sub: 'participant_admin', aud: 'app', exp }) },
  });

const inSeconds = (seconds: number) => Math.floor(Date.now() / 1000) + seconds;

async function expectOwnSettings(kind: string) {
  const [ledgerApi, adminApi, jsonApi, sequencerAdminApi] = await freePorts([0, 0, 0, 0]);
  const status = await up(kind, {
    kind,
    port: undefined,
    storage: 'memory',
    jsonApi: true,
    participantNames: ['app-user'],
    synchronizerNames: [{ name: 'global-domain', alias: 'global' }],
    ports: { 'app-user': { ledgerApi, adminApi, jsonApi }, global: { sequencerAdminApi } },
    strictPorts: true,
    auth: { secret: 'my-own-secret', audience: 'app', maxTokenLifetime: 'unlimited' },
  });
  const address = `127.0.0.1:${ledgerApi}`;
  expect(status.endpoints).toMatchObject({
    participants: [
      {
        name: 'app-user',
        ledgerApi: address,
        adminApi: `127.0.0.1:${adminApi}`,
        jsonApi: `http://127.0.0.1:${jsonApi}`,
      },
    ],
    synchronizers: [
      {
        alias: 'global',
        id: expect.stringMatching(/^global-domain::/),
        sequencerAdminApi: `127.0.0.1:${sequencerAdminApi}`,
      },
    ],
  });
  expect(await askWith(address, 'my-own-secret')).toBe('OK');
  expect(await askWith(address, 'another')).toMatch(/^UNAUTHENTICATED/);
  const { LEDGER_TOKEN } = await envOf(kind);
  expect(expiryOf(LEDGER_TOKEN)).toBeGreaterThan(inSeconds(29 * 86_400) * 1000);
  expect(await ask(address, { tokens: { token: async () => LEDGER_TOKEN } })).toBe('OK');
  const folder = manager.store.folder(kind);
  const shown = [
    JSON.stringify(status),
    ...['network.json', kind === 'local' ? 'canton.log' : 'embedded.log'].map((file) =>
      readFileSync(join(folder, file), 'utf8'),
    ),
  ];
  expect(shown.filter((text) => text.includes('my-own-secret'))).toHaveLength(0);
}

test('the embedded ledger takes them', { timeout: 60_000 }, () => expectOwnSettings('embedded'));

needs('CANTON_HOME', process.env.CANTON_HOME, 'real Canton', () => {
  test('takes them', { timeout: 900_000 }, () => expectOwnSettings('local'));
});

test(
  'a secret and a limit hold over a restart, until others are given',
  { timeout: 60_000 },
  async () => {
    const auth = { secretEnv: 'APP_SECRET', audience: 'app', maxTokenLifetime: 3600 };
    await up('kept', { auth });
    await manager.down('kept');
    const [{ ledgerApi }] = (await manager.up('kept')).endpoints!.participants;
    expect(await askWith(ledgerApi, 'from-a-variable', inSeconds(3000))).toBe('OK');
    expect(await askWith(ledgerApi, 'from-a-variable', inSeconds(4000))).toMatch(
      /^UNAUTHENTICATED/,
    );
    const changed = new NetworkManager({ home, env: { APP_SECRET: 'changed' } });
    await expect(changed.up('kept', { auth })).rejects.toMatchObject({ code: 'SETTINGS_DIFFER' });
    await expect(new NetworkManager({ home, env: {} }).up('kept', { auth })).rejects.toThrow(
      /is not set/,
    );
  },
);

test(
  'a taken port is replaced with a warning, or fails a strict start',
  { timeout: 60_000 },
  async () => {
    const [jsonApi] = await freePorts([0]);
    const other = createServer().listen(jsonApi, '127.0.0.1');
    onTestFinished(() => void other.close());
    await once(other, 'listening');
    const ports = { participant1: { jsonApi } };
    await expect(up('taken', { ports, strictPorts: true })).rejects.toMatchObject({
      code: 'REQUIRED_PORT_TAKEN',
    });
    const { warnings } = await up('taken', { ports, strictPorts: false });
    expect(warnings).toEqual([expect.stringContaining(`Port ${jsonApi} is taken`)]);
  },
);

test('a seed gives the same party ids on every fresh start', { timeout: 60_000 }, async () => {
  const partiesOf = async (name: string, seed: string) => {
    await up(name, { seed }, { reset: true });
    return using(name, async ({ participants: [{ ledger }] }) => {
      const allocate = async (partyIdHint: string) =>
        (await ledger.service(PartyManagementService).allocateParty({ partyIdHint })).partyDetails
          .party;
      return [await allocate('Alice'), await allocate(''), await allocate('')];
    });
  };
  const first = await partiesOf('one', 'a');
  expect(await partiesOf('two', 'a')).toEqual(first);
  await expect(manager.define('two', { seed: 'b' })).rejects.toMatchObject({
    code: 'SHAPE_DIFFERS',
  });
  expect(new Set([...first, ...(await partiesOf('two', 'b'))]).size).toBe(6);
});

test(
  'TLS is served with a certificate that is made once, or with the given one',
  { timeout: 60_000 },
  async () => {
    const { endpoints } = await up('secure', { tls: {}, auth: {} });
    const { caFile } = endpoints!.tls!;
    const made = readFileSync(caFile, 'utf8');
    expect(await envOf('secure')).toMatchObject({ LEDGER_TLS: 'true', LEDGER_CA_FILE: caFile });
    await manager.reset('secure');
    expect(readFileSync(caFile, 'utf8')).toBe(made);

    const { authority, certificate, key } = newLoopbackIdentity();
    const saved = (name: string, pem: string) => {
      writeFileSync(join(home, name), `\uFEFF${pem.replaceAll('\n', '\r\n')}`);
      return join(home, name);
    };
    const tls = {
      certificateFile: saved('server.pem', certificate),
      keyFile: saved('server.key', key),
    };
    await expect(up('given', { tls })).rejects.toThrow(/no client could trust it/);
    const given = await up('given', { tls: { ...tls, caFile: saved('ca.pem', authority) } });
    const [{ ledgerApi }] = given.endpoints!.participants;
    const trusting = (pem: string) => ({ tls: { ca: Buffer.from(pem), serverName: 'localhost' } });
    expect(await ask(ledgerApi, trusting(authority))).toBe('OK');
    expect(await ask(ledgerApi, trusting(made))).toBe('UNAVAILABLE');
    expect(await ask(ledgerApi, {})).toBe('UNAVAILABLE');
  },
);

test.each([
  [{ participantNames: ['a', 'A'] }, /Two nodes would be named a/],
  [{ participantNames: ['sequencer1'] }, /Two nodes/],
  [{ participantNames: ['a', 'b'], participants: 1 }, /2 participants are named/],
  [{ ports: { nobody: { ledgerApi: 2000 } } }, /no such node/],
  [{ ports: { synchronizer1: { ledgerApi: 2000 } } }, /serves no ledgerApi/],
  [{ ports: { participant1: { ledgerApi: 2000, adminApi: 2000 } } }, /given twice/],
  [{ auth: { algorithm: 'RS256', secret: 'unsafe' } }, /Only HS256/],
  [{ tls: { keyFile: 'server.key' } }, /together/],
  [{ splice: true, tls: {} }, /serves no TLS/],
  [{ kind: 'local', seed: 'a' }, /no use for "seed"/],
])('%j is refused', (settings, message) =>
  expect(manager.define('wrong', settings as never)).rejects.toThrow(message),
);
