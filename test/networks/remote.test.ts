import * as grpc from '@grpc/grpc-js';
import { spawnSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { StateService, VersionService } from '#proto/ledger';
import { NetworkManager } from '../../src/networks/manager';
import { saveToken } from '../../src/networks/remote/credentials';
import { runCli } from '../support/cli';
import { onRealCanton } from '../support/ledgers';
import { needs } from '../support/outside';
import { serve } from './mock-node';
import { testHosts } from './support';

const newHost = testHosts();
const TOKEN = `e30.${Buffer.from('{"sub":"wallet"}').toString('base64url')}.c2VjcmV0`;

async function participant(credentials?: grpc.ServerCredentials) {
  const connected = (metadata: grpc.Metadata) => {
    if (metadata.get('authorization')[0] !== `Bearer ${TOKEN}`)
      throw { code: grpc.status.UNAUTHENTICATED };
    return {
      connectedSynchronizers: [{ synchronizerAlias: 'global', synchronizerId: 'global::1220' }],
    };
  };
  const { port, close } = await serve(
    0,
    [
      [StateService.method.getConnectedSynchronizers, connected],
      [VersionService.method.getLedgerApiVersion, () => ({ version: '3.5.10' })],
    ],
    credentials,
  );
  onTestFinished(close);
  return { address: `127.0.0.1:${port}`, close };
}

test('a pasted token is kept apart, names the user, and a participant that goes away shows', async () => {
  const { address, close } = await participant();
  const manager = new NetworkManager(newHost());
  await manager.define('devnet', {
    kind: 'remote',
    remote: { participants: [{ name: 'p', ledgerApi: address }] },
  });
  await expect(manager.up('devnet')).rejects.toMatchObject({ status: 'UNAUTHENTICATED' });

  const folder = manager.store.folder('devnet');
  await saveToken(folder, `Bearer ${TOKEN}\r\n`);
  const status = await manager.up('devnet');
  expect(status.endpoints).toMatchObject({
    shared: true,
    synchronizers: [{ alias: 'global', id: 'global::1220' }],
  });
  expect(JSON.stringify(status) + readFileSync(join(folder, 'network.json'))).not.toContain(TOKEN);
  if (process.platform !== 'win32') expect(statSync(join(folder, 'token')).mode & 0o077).toBe(0);
  const network = await manager.open();
  expect(network.participant().userId).toBe('wallet');
  network.close();

  await expect(manager.reset('devnet')).rejects.toMatchObject({ code: 'NOT_SUPPORTED' });
  close();
  expect((await manager.status('devnet')).state).toBe('unreachable');
});

needs('openssl', spawnSync('openssl', ['version']).status === 0, 'over TLS', () => {
  test('the authority and the token come from files as Windows saves them', async () => {
    const { home } = newHost();
    const request =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=node';
    spawnSync(
      'openssl',
      `${request} -addext subjectAltName=DNS:node.test -keyout key.pem -out ca.pem`.split(' '),
      { cwd: home },
    );
    const [private_key, cert_chain] = ['key.pem', 'ca.pem'].map((name) =>
      readFileSync(join(home, name)),
    );
    const { address } = await participant(
      grpc.ServerCredentials.createSsl(null, [{ private_key, cert_chain }]),
    );
    const asWindows = (text: string) =>
      Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    writeFileSync(join(home, 'ca.pem'), asWindows(cert_chain.toString()));
    writeFileSync(join(home, 'token.txt'), asWindows(`${TOKEN}\n`));

    const connect = [
      'up',
      'devnet',
      '--ledger-api',
      address,
      '--server-name',
      'node.test',
      '--token-file',
      'token.txt',
    ];
    const untrusted = await runCli(connect, { home });
    expect([untrusted.code, untrusted.stderr]).toEqual([1, expect.stringMatching(/certificate/)]);
    const { json } = await runCli([...connect, '--ca-file', 'ca.pem', '--json'], { home });
    expect(json).toMatchObject({
      kind: 'remote',
      state: 'running',
      synchronizers: [{ alias: 'global' }],
    });
    const elsewhere = await runCli(['status', '--json'], { home, cwd: process.cwd() });
    expect(elsewhere.json.state).toBe('running');
  });
});

onRealCanton('a remote network', (network) => {
  test('finds the synchronizers of its participants', async () => {
    const { participants, synchronizers } = network().endpoints;
    const addresses = participants.flatMap(({ ledgerApi }) => ['--ledger-api', ledgerApi]);
    const { json } = await runCli(['up', ...addresses, '--json'], { home: newHost().home });
    expect(json.synchronizers).toEqual(synchronizers.map(({ alias, id }) => ({ alias, id })));
  });
});

test('a new connection with wrong settings leaves no network behind', async () => {
  const manager = new NetworkManager(newHost());
  await expect(manager.up('default', { kind: 'remote' })).rejects.toThrow('has no address');
  expect(await manager.list()).toEqual([]);
});
