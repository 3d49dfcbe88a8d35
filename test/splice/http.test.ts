import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { VersionService } from '#proto/ledger';
import { Channel } from '../../src/core/client';
import { signToken } from '../../src/core/crypto/tokens/jwt';
import { withDars } from '../support/outside';
import { caller, localNetToken, startSplice } from './support';

withDars("Splice's ports", () => {
  let running: Awaited<ReturnType<typeof startSplice>>;
  let validatorApi: string, token: string;
  beforeAll(async () => {
    running = await startSplice({ allowedOrigins: ['https://app.example'] });
    validatorApi = running.endpoints.participants[0].validatorApi!;
    token = await localNetToken('app-user');
  }, 120_000);
  afterAll(() => running?.stop());

  async function send(listener: string, path: string, headers = {}, body?: string) {
    const method = body === undefined ? 'GET' : 'POST';
    const sent = request({
      host: '127.0.0.1',
      port: running.ports[listener],
      path,
      method,
      headers,
      agent: false,
    }).end(body);
    const [response] = await once(
      sent.on('error', () => {}),
      'response',
    );
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }

  test.each([
    ['app-user/validator', '/api/validator/readyz'],
    ['sv/gateway', '/api/scan/readyz'],
    ['app-user/gateway', '/v2/version'],
  ])('%s serves %s to this machine alone', async (listener, path) => {
    const statuses = [
      { host: 'scan.localhost:4000' },
      { host: 'other.example' },
      { origin: 'https://other.example' },
    ].map(async (headers) => (await send(listener, path, headers)).status);
    expect(await Promise.all(statuses)).toEqual([200, 403, 403]);
    const { headers } = await send(listener, path, { origin: 'https://app.example' });
    expect(headers['access-control-allow-origin']).toBe('https://app.example');
  });

  test('a gateway passes on gRPC and websockets', async () => {
    const address = `127.0.0.1:${running.ports['app-provider/gateway']}`;
    const channel = new Channel(address);
    expect((await channel.service(VersionService).getLedgerApiVersion({})).version).toMatch(/^3\./);
    channel.close();
    // The wallet SDK joins its address and the path with two slashes.
    const socket = new WebSocket(`ws://${address}//v2/updates`, [
      `jwt.token.${token}`,
      'daml.ws.auth',
    ]);
    await once(socket, 'open');
    expect(socket.protocol).toBe('daml.ws.auth');
    socket.terminate();
  });

  test('a route that is not served names the kind of network that has it', async () => {
    for (const path of ['/api/scan/v0/ans-entries', '/api/validator/v0/wallet/subscriptions', '/'])
      expect(await send('sv/gateway', path)).toMatchObject({
        status: 501,
        body: expect.stringContaining('kind localnet'),
      });
  });

  test('the proxy and the wallet ask for a token of this network', async () => {
    const foreign = await signToken(
      { secret: 'other' },
      { sub: 'app-user', aud: 'https://canton.network.global' },
    );
    for (const path of ['/v0/scan-proxy/dso-party-id', '/v0/wallet/balance', '/v0/admin/users'])
      for (const each of [undefined, foreign])
        expect((await caller(validatorApi, each).send(path)).status).toBe(401);
  });

  test.each(
    [
      ['/v0/wallet/tap', '{', 400, 'not JSON'],
      ['/v0/wallet/tap', '{"amount":5}', 400, 'amount must be a JSON string'],
      ['/v0/wallet/tap', '{"amount":"-1"}', 400, 'amount must be a number above 0'],
      ['/v0/wallet/tap', '{"amount":"1000000"}', 400, '100,000,000'],
      ['/v0/wallet/tap', '['.repeat(100_000), 400, 'not JSON'],
      ['/v0/wallet/tap', ' '.repeat(11 * 2 ** 20), 413, 'larger than the limit'],
      [
        '/v0/scan-proxy/registry/transfer-instruction/v1/transfer-factory',
        '{"choiceArguments":{}}',
        400,
        'choiceArguments.transfer',
      ],
      [
        '/v0/admin/external-party/topology/generate',
        '{"party_hint":"a","public_key":"00"}',
        400,
        'public_key',
      ],
      ['/v0/wallet/token-standard/transfers/%zz/accept', '', 400, 'percent escape'],
    ].map(
      ([path, body, status, said]) =>
        ({ path, body, status, said }) as {
          path: string;
          body: string;
          status: number;
          said: string;
        },
    ),
  )('$path answers $status: $said', async ({ path, body, status, said }) => {
    const headers = { authorization: `Bearer ${token}`, connection: 'keep-alive' };
    const answer = await send('app-user/validator', `/api/validator${path}`, headers, body);
    expect([answer.status, JSON.parse(answer.body).error]).toEqual([
      status,
      expect.stringContaining(said),
    ]);
  });
});
