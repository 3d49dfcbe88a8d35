import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import {
  overviewOf,
  overviewText,
  pageToOpen,
} from '../../../src/networks/kinds/localnet/overview';
import { walletOf, walletsOf } from '../../../src/networks/kinds/localnet/wallets';
import { balances, coinText, tap } from '../../../src/workflows/wallet';
import { followEntries, recentEntries } from '../../../src/networks/manager/read-logs';
import { NetworkManager } from '../../../src/networks/manager/manager';
import { collect, testHosts } from '../support';
import { runCli } from '../../support/cli';
import { mockLocalNet } from './mock-localnet';

const hostWith = testHosts();

async function machine(options?: Parameters<typeof mockLocalNet>[0]) {
  const mock = await mockLocalNet(options);
  onTestFinished(mock.close);
  const manager = new NetworkManager(hostWith(mock.env));
  const up = (localnet?: { project: string }) => manager.up('net', { kind: 'localnet', localnet });
  const instance = () => manager.get('net');
  const tapAs = async (participant, dollars) =>
    tap(await walletOf(await instance(), participant), dollars);
  return { mock, manager, up, instance, tapAs };
}

test('it finds participants, ports and validators, and waits for them', async () => {
  const { mock, up } = await machine();
  mock.faults.unreadyFor = 2;
  const { endpoints, attached, warnings } = await up();
  expect(mock.faults.unreadyFor).toBeLessThan(-3);
  expect({ attached, warnings }).toEqual({ attached: true, warnings: [] });
  expect(endpoints!.participants).toEqual(
    Object.entries({ 'app-provider': 3, 'app-user': 2, sv: 4 }).map(([name, digit]) => ({
      name,
      ledgerApi: `127.0.0.1:${mock.ports.canton[`${digit}901`]}`,
      validatorApi: `http://127.0.0.1:${mock.ports.splice[`${digit}903`]}/api/validator`,
    })),
  );
  expect(endpoints!.synchronizers.map(({ alias }) => alias)).toEqual([
    'global',
    'app-synchronizer',
  ]);
  expect(Object.values(mock.seen.ledgerUsers)).toEqual(Array(3).fill('ledger-api-user'));
});

test('a role that is off is left out, though its ports are published', async () => {
  const { up } = await machine({ off: 'app-user' });
  expect((await up()).endpoints!.participants.map(({ name }) => name)).toEqual([
    'app-provider',
    'sv',
  ]);
});

test('with OAuth2 it signs in as each validator, and stores no secret', async () => {
  const { mock, up, instance } = await machine({ oauth: true });
  await up();
  expect(mock.seen.ledgerUsers).toEqual({
    'app-provider': 'id-of-app-provider-validator',
    'app-user': 'id-of-app-user-validator',
    sv: 'ledger-api-user',
  });
  const { folder } = await instance();
  const stored = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile());
  expect(stored).not.toEqual([]);
  for (const { name } of stored)
    expect(readFileSync(join(folder, name), 'utf8')).not.toMatch(/secret=|password|eyJ/);
});

test.each([false, true])(
  'it taps as the wallet user, and keeps amounts exact (OAuth2: %s)',
  async (oauth) => {
    const { mock, up, instance, tapAs } = await machine({ oauth });
    await up();
    expect(await tapAs('app-user', '2.5')).toMatchObject({
      party: 'app-user::1220',
      contractId: '00c0',
    });
    expect(mock.seen.taps).toMatchObject([{ role: 'app-user', amount: '2.5' }]);
    const all = await balances(await walletsOf(await instance()));
    expect(all.map(({ unlocked }) => coinText(unlocked))).toEqual([
      '0 CC',
      '9007199254740993.1 CC',
      '0 CC',
    ]);
  },
);

test('a tap that cannot be made says why', async () => {
  const { mock, up, tapAs } = await machine();
  await up();
  for (const amount of ['0', '0.0', '-1', '1e3', '1,5', '', '0.00000000001']) {
    await expect(tapAs(undefined, amount)).rejects.toMatchObject({ kind: 'input' });
  }
  await expect(tapAs('bank', '1')).rejects.toThrow('no participant named "bank"');
  mock.faults.refuseTaps = true;
  await expect(tapAs('sv', '1')).rejects.toMatchObject({
    message: expect.stringContaining('No open mining round'),
    wayOut: expect.stringContaining('just started'),
  });
  expect(mock.seen.taps).toEqual([]);
});

test('pages are asked for on loopback, by their own host name', async () => {
  const { mock, up, instance } = await machine();
  await up();
  const host = `wallet.localhost:${mock.ports.nginx[2000]}`;
  expect(await pageToOpen(await instance(), 'wallet', 'app-user')).toMatchObject({
    url: `http://${host}`,
    user: 'app-user',
  });
  await pageToOpen(await instance(), 'scan', 'app-user');
  expect(mock.seen.hosts).toEqual([host, `scan.localhost:${mock.ports.nginx[4000]}`]);
  await expect(pageToOpen(await instance(), 'ans', 'sv')).rejects.toThrow('no page "ans" of sv');
});

test("someone else's LocalNet is never stopped, reset or erased", async () => {
  const { mock, manager, up } = await machine();
  await up();
  await expect(manager.reset('net')).rejects.toThrow('not run from here');
  await manager.down('net');
  await manager.define('net', { localnet: { release: '0.6.11' } });
  await manager.remove('net');
  expect(mock.seen.engineWrites).toEqual([]);
});

test('none, or several, are told apart', async () => {
  const { mock, up } = await machine();
  mock.containers.push(mock.container('canton', 'second'), mock.container('splice', 'second'));
  await expect(up()).rejects.toMatchObject({
    wayOut: expect.stringContaining('quickstart, second'),
  });
  await expect(up({ project: 'third' })).rejects.toThrow('as the project "third"');
  expect((await up({ project: 'second' })).state).toBe('running');
  mock.containers.length = 0;
  await expect(up()).rejects.toMatchObject({ code: 'NO_LOCALNET' });
});

test('restarts, bad health, a kill and new ports each give a true status', async () => {
  const { mock, manager, up, instance } = await machine();
  await up();
  const [canton, splice] = [mock.service('canton'), mock.service('splice')];
  canton.RestartCount = 2;
  splice.State.Health = {
    Status: 'unhealthy',
    Log: [{ ExitCode: 1, Output: 'checking\nscan: 503\n' }],
  };
  expect((await manager.status('net')).warnings.join()).toMatch(
    /restarted 2 times.*splice is unhealthy: scan: 503/,
  );
  expect(overviewText(await overviewOf(await instance()))).toMatch(
    /canton +running +2 +512 of 4096 MiB/,
  );

  canton.NetworkSettings.Ports['2901/tcp'] = canton.NetworkSettings.Ports['3901/tcp'];
  expect((await manager.status('net')).problem?.message).toContain('on other ports');
  canton.State = { Status: 'restarting', Running: true, Restarting: true, OOMKilled: true };
  expect(await manager.status('net')).toMatchObject({
    state: 'unreachable',
    problem: { message: expect.stringContaining('out of memory') },
  });
  canton.State = { Status: 'exited', ExitCode: 137 };
  expect(await manager.status('net')).toMatchObject({
    state: 'failed',
    problem: { message: "canton's container was killed." },
  });
  mock.close();
  expect((await manager.status('net')).problem?.message).toContain('Docker does not answer');
});

const stamp = (second: number) => `2026-01-01T00:00:0${second}.000000000Z `;

test('a failed container ends the wait, and its log is quoted', async () => {
  const { mock, up } = await machine();
  Object.assign(mock.service('splice'), {
    State: { Status: 'exited', ExitCode: 1 },
    log: [`${stamp(1)}starting`, `${stamp(2)}{"level":"ERROR","message":"Invalid party hint"}`],
  });
  await expect(up()).rejects.toThrow(
    "splice's container exited with code 1. Its log says:\nInvalid party hint",
  );
});

test('logs are merged by time, marked by node, and followed with no repeat', async () => {
  const { mock, up, instance } = await machine();
  await up();
  mock.service('canton').log = [
    `${stamp(1)}{"message":"one","logger_name":"c.d.Node:participant=app-user"}`,
    `${stamp(3)}{"message":"th${stamp(3)}ree"}`,
  ];
  Object.assign(mock.service('postgres'), {
    log: [`${stamp(2)}two`],
    laterLog: [`${stamp(4)}four`],
  });
  const { entries } = await recentEntries(await instance(), {}, 10);
  expect(entries.map(({ node, message }) => `${node} ${message}`)).toEqual([
    'app-user one',
    'postgres two',
    'canton three',
  ]);
  const followed = await collect(
    followEntries(await instance(), {}, 2, new AbortController().signal),
  );
  expect(followed.map(({ message }) => message)).toEqual(['two', 'three', 'four']);
});

test('the command line attaches, taps and shows', async () => {
  const { mock, manager } = await machine({ oauth: true });
  const cli = (...args: string[]) => runCli(args, { home: manager.host.home, env: mock.env });
  expect((await cli('up', '--kind', 'localnet', '--json')).json.participants).toHaveLength(3);
  expect((await cli('localnet', 'tap', '10')).stdout).toBe(
    'app-provider now has 9007199254740993.1 CC.\n',
  );
  expect((await cli('localnet', 'balance')).stdout).toMatch(/app-user +0 CC +0 CC/);
  expect((await cli('localnet', 'open', 'scan', '--print')).stdout).toMatch(
    /^http:\/\/scan.localhost:\d+\n$/,
  );
  expect((await cli('localnet', 'status', '--json')).json.auth).toMatchObject({
    'app-user': 'oauth2',
    sv: 'shared-secret',
  });
  expect(await cli('up', 'other', '--profile', 'sv')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('need a folder or a release'),
  });
});
