import * as grpc from '@grpc/grpc-js';
import { spawnSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { StateService, VersionService } from '#proto/ledger';
import { NetworkManager } from '../../src/networks/manager/manager';
import { exposedHosts, recipientsOf } from '../../src/networks/kinds/remote/addresses';
import { tlsOf } from '../../src/networks/kinds/remote/tls';
import { saveToken } from '../../src/networks/kinds/remote/saved-tokens';
import { runCli } from '../support/cli';
import { onRealCanton } from '../support/ledgers';
import { needs } from '../support/outside';
import { serve } from './mock-node';
import { testHosts } from './support';

const newHost = testHosts();
const TOKEN = `e30.${Buffer.from('{"sub":"wallet"}').toString('base64url')}.c2VjcmV0`;

async function participant(credentials?: grpc.ServerCredentials) {
  const heard: unknown[] = [];
  const connected = (metadata: grpc.Metadata) => {
    heard.push(...metadata.get('authorization'));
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
  return { address: `127.0.0.1:${port}`, close, heard };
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
  await saveToken(await manager.get('devnet'), `Bearer ${TOKEN}\r\n`);
  const status = await manager.up('devnet');
  expect(status.endpoints).toMatchObject({
    shared: true,
    synchronizers: [{ alias: 'global', id: 'global::1220' }],
  });
  expect(JSON.stringify(status) + readFileSync(join(folder, 'network.json'))).not.toContain(TOKEN);
  if (process.platform !== 'win32') expect(statSync(join(folder, 'tokens')).mode & 0o077).toBe(0);
  const network = await manager.open();
  expect(network.participant().userId).toBe('wallet');
  network.close();

  await expect(manager.reset('devnet')).rejects.toMatchObject({ code: 'NOT_SUPPORTED' });
  close();
  expect((await manager.status('devnet')).state).toBe('unreachable');
});

const at = (ledgerApi: string) => ({
  kind: 'remote' as const,
  remote: { participants: [{ name: 'p', ledgerApi }] },
});

test.each(['pasted', 'saved by the first release'])(
  'a token that was %s goes only to its address',
  async (how) => {
    const [own, other] = [await participant(), await participant()];
    const manager = new NetworkManager(newHost());
    await manager.define('devnet', at(own.address));
    const instance = await manager.get('devnet');
    if (how === 'pasted') await saveToken(instance, TOKEN);
    else writeFileSync(join(instance.folder, 'token'), TOKEN);

    await expect(manager.up('devnet', at(other.address))).rejects.toMatchObject({
      wayOut: expect.stringContaining(`was given for grpc://${own.address}`),
    });
    expect(other.heard).toEqual([]);
    expect((await manager.up('devnet', at(own.address))).state).toBe('running');
  },
);

test('a host without TLS is another place, and is warned of unless it is this machine', () => {
  const { remote } = at('ledger.test:443');
  expect(recipientsOf(remote)).not.toEqual(recipientsOf({ ...remote, tls: {} }));
  expect(exposedHosts(remote)).toEqual(['ledger.test:443']);
  expect(exposedHosts({ ...remote, tls: {} })).toEqual([]);
  for (const host of ['127.0.0.1', 'localhost', '[::1]'])
    expect(exposedHosts(at(`${host}:1`).remote)).toEqual([]);
  const participants = [{ ...remote.participants[0], validatorApi: 'http://wallet.test/api' }];
  expect(exposedHosts({ participants, tls: {} })).toEqual(['wallet.test']);
});

needs('openssl', spawnSync('openssl', ['version']).status === 0, 'over TLS', () => {
  test('certificates and keys are read as PEM or DER, and a wrong file is named', async () => {
    const { home } = newHost();
    const openssl = (line: string) => spawnSync('openssl', line.split(' '), { cwd: home });
    for (const name of ['a', 'b']) {
      openssl(
        `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} -keyout ${name}.key -out ${name}.pem`,
      );
    }
    openssl('x509 -in a.pem -outform der -out a.cer');
    openssl('pkey -in a.key -outform der -out a.der');
    openssl('pkey -in a.key -aes128 -passout pass:word -out locked.key');
    const pem = readFileSync(join(home, 'a.pem'), 'utf8');
    writeFileSync(join(home, 'indented.pem'), pem.replace(/^/gm, '    '));
    writeFileSync(join(home, 'cut.pem'), pem.slice(0, 200));
    const read = (...names: string[]) => {
      const [caFile, certificateFile, keyFile] = names.map((name) => join(home, name));
      return tlsOf({ participants: [], tls: { caFile, certificateFile, keyFile } });
    };
    const clean = await read('a.pem', 'a.pem', 'a.key');
    expect(Buffer.from(clean!.ca!).toString()).toBe(pem);
    expect(await read('indented.pem', 'a.cer', 'a.der')).toEqual(clean);
    await expect(read('cut.pem')).rejects.toThrow('cut.pem is not a certificate');
    await expect(read('a.key')).rejects.toThrow('and no certificate');
    await expect(read('a.pem', 'a.pem', 'b.key')).rejects.toThrow('b.key is not the key');
    await expect(read('a.pem', 'a.pem', 'locked.key')).rejects.toThrow('is encrypted');
  });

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
