// A LocalNet that someone else runs: an engine's answers, and participants, validators and an issuer on loopback.
import { status } from '@grpc/grpc-js';
import { decodeJwt, jwtVerify } from 'jose';
import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json, text } from 'node:stream/consumers';
import { StateService } from '#proto/ledger';
import { UserManagementService } from '#proto/ledger-admin';
import { utf8 } from '../../../src/core/base/bytes';
import { signToken } from '../../../src/core/crypto/tokens/jwt';
import { serve } from '../mock-node';

type Loose = ReturnType<typeof JSON.parse>;

export const AUDIENCE = 'https://localnet.example';
const ISSUER_KEY = 'the key of the issuer';
const DIGITS = { 'app-provider': 3, 'app-user': 2, sv: 4 };

export async function listen(handle: RequestListener) {
  const server = createServer(handle);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => void server.close().closeAllConnections();
  return { port: (server.address() as AddressInfo).port, close };
}

function frame(line: string) {
  const header = Buffer.from([1, 0, 0, 0, 0, 0, 0, 0]);
  header.writeUInt32BE(Buffer.byteLength(line) + 1, 4);
  return Buffer.concat([header, Buffer.from(`${line}\n`)]);
}

export async function mockLocalNet({ oauth = false, off = '' } = {}) {
  const servers: { port: number; close: () => void }[] = [];
  const keep = async (starting: Promise<(typeof servers)[0]>) =>
    servers[servers.push(await starting) - 1].port;
  const seen = {
    engineWrites: [] as string[],
    ledgerUsers: {} as Record<string, unknown>,
    taps: [] as Loose[],
    hosts: [] as string[],
  };
  const faults = { unreadyFor: 0, refuseTaps: false };
  const Env: string[] = [];
  const ports: Record<string, Record<string, number>> = { canton: {}, splice: {}, nginx: {} };

  for (const [role, digit] of Object.entries(DIGITS)) {
    const variable = role.toUpperCase().replace('-', '_');
    const issued = oauth && role !== 'sv';
    const auth = {
      AUDIENCE,
      VALIDATOR_USER_NAME: issued ? 'service-account' : 'ledger-api-user',
      WALLET_ADMIN_USER_NAME: role,
      ...(issued && {
        TOKEN_URL: `http://nginx-keycloak:8082/realms/${role}/token`,
        VALIDATOR_CLIENT_ID: `${role}-validator`,
        VALIDATOR_CLIENT_SECRET: `secret=of ${role}`,
        VALIDATOR_USER_ID: `id-of-${role}-validator`,
        AUTO_CONFIG_CLIENT_ID: `${role}-unsafe`,
        WALLET_ADMIN_USER_PASSWORD: `password of ${role}`,
      }),
    };
    Env.push(`${variable}_PROFILE=${role === off ? 'off' : 'on'}`);
    Env.push(...Object.entries(auth).map(([name, value]) => `AUTH_${variable}_${name}=${value}`));
    ports.canton[`${digit}901`] = await keep(
      serve(0, [
        [
          StateService.method.getConnectedSynchronizers,
          (metadata) => {
            const { sub, aud } = decodeJwt(String(metadata.get('authorization')[0]).slice(7));
            if (aud !== AUDIENCE) throw { code: status.UNAUTHENTICATED };
            seen.ledgerUsers[role] = sub;
            const aliases = role === 'sv' ? ['global'] : ['app-synchronizer', 'global'];
            return {
              connectedSynchronizers: aliases.map((alias) => ({
                synchronizerAlias: alias,
                synchronizerId: `${alias}::1220`,
              })),
            };
          },
        ],
        [UserManagementService.method.grantUserRights, () => ({})],
        [UserManagementService.method.getUser, () => ({ user: { id: 'operator' } })],
        [UserManagementService.method.listUserRights, () => ({})],
      ]),
    );
    let coin = '0.0000000000';
    ports.splice[`${digit}903`] = await keep(
      listen(async (request, response) => {
        const answer = (code: number, body = {}) =>
          void response.writeHead(code).end(JSON.stringify(body));
        const path = request.url!.replace('/api/validator', '');
        if (path === '/readyz') return answer(faults.unreadyFor-- > 0 ? 503 : 200);
        const token = request.headers.authorization?.slice(7) ?? '';
        const claims = await jwtVerify(token, utf8(issued ? ISSUER_KEY : 'unsafe'), {
          audience: AUDIENCE,
        }).catch(() => undefined);
        if (claims?.payload.sub !== (issued ? `id-of-${role}` : role)) return answer(401);
        if (path === '/v0/wallet/user-status')
          return answer(200, {
            party_id: `${role}::1220`,
            user_onboarded: true,
            user_wallet_installed: true,
          });
        if (path === '/v0/wallet/balance')
          return answer(200, {
            effective_unlocked_qty: coin,
            effective_locked_qty: '0.0000000000',
          });
        if (path !== '/v0/wallet/tap') return answer(404);
        if (faults.refuseTaps) return answer(404, { error: 'No open mining round' });
        seen.taps.push({ role, ...((await json(request)) as object) });
        coin = '9007199254740993.1000000000';
        answer(200, { contract_id: '00c0' });
      }),
    );
    ports.nginx[`${digit}000`] = await keep(
      listen((request, response) => (seen.hosts.push(request.headers.host!), response.end())),
    );
  }
  const issuer = listen(async (request, response) => {
    const role = request.url!.split('/')[2];
    const form = Object.fromEntries(new URLSearchParams(await text(request)));
    const valid =
      form.grant_type === 'password'
        ? form.client_id === `${role}-unsafe` && form.password === `password of ${role}`
        : form.client_secret === `secret=of ${role}`;
    const claims = { sub: `id-of-${form.username ?? form.client_id}`, aud: AUDIENCE };
    response
      .writeHead(valid ? 200 : 401)
      .end(JSON.stringify({ access_token: await signToken({ secret: ISSUER_KEY }, claims) }));
  });
  ports['nginx-keycloak'] = { 8082: await keep(issuer) };

  const container = (service: string, project = 'quickstart'): Loose => ({
    Id: `${project}-${service}`,
    Labels: { 'com.docker.compose.project': project, 'com.docker.compose.service': service },
    State: { Status: 'running', Running: true, ExitCode: 0, StartedAt: '2026-01-01T00:00:00Z' },
    RestartCount: 0,
    Config: { Image: service, Env: service === 'canton' ? Env : [] },
    HostConfig: { Memory: 2 ** 32 },
    NetworkSettings: {
      Ports: Object.fromEntries(
        Object.entries(ports[service] ?? {}).map(([port, published]) => [
          `${port}/tcp`,
          ['::', '0.0.0.0'].map((HostIp) => ({ HostIp, HostPort: `${published}` })),
        ]),
      ),
    },
    log: [],
    laterLog: [],
  });
  const containers = ['nginx', 'nginx-keycloak', 'splice', 'canton', 'postgres'].map((name) =>
    container(name),
  );
  containers.push(container('canton', 'no-splice'));

  const engine = await keep(
    listen((request, response) => {
      const { pathname, searchParams } = new URL(request.url!, 'http://engine');
      if (request.method !== 'GET') seen.engineWrites.push(pathname);
      const [, id, verb] = /containers\/([^/]+)\/?(\w*)/.exec(pathname) ?? [];
      const answer = (body: unknown) => response.end(JSON.stringify(body));
      if (id === 'json') {
        const [key, value] = JSON.parse(searchParams.get('filters')!).label[0].split('=');
        const matching = containers.filter(
          ({ Labels }) => Labels[key] && Labels[key] === (value ?? Labels[key]),
        );
        return answer(
          matching.map(({ Id, Labels, State }) => ({ Id, Labels, State: State.Status })),
        );
      }
      const found = containers.find(({ Id }) => Id === id);
      if (!found) return response.writeHead(404).end();
      if (verb === 'stats')
        return answer({ memory_stats: { usage: 2 ** 30, stats: { inactive_file: 2 ** 29 } } });
      if (verb !== 'logs') return answer(found);
      const lines: string[] = [
        ...found.log,
        ...(searchParams.get('follow') === 'true' ? found.laterLog : []),
      ];
      response.end(
        Buffer.concat(
          lines.map((line) => frame(searchParams.has('timestamps') ? line : line.slice(31))),
        ),
      );
    }),
  );
  return {
    env: { DOCKER_HOST: `tcp://127.0.0.1:${engine}` },
    ...{ seen, faults, ports, containers, container },
    service: (name: string) => containers.find(({ Id }) => Id === `quickstart-${name}`),
    close: () => servers.forEach((server) => server.close()),
  };
}
