// Against mock engines on sockets of the test's own.
import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer, type ServerResponse } from 'node:http';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import {
  candidatesOf,
  explainAttempts,
  findEngine,
} from '../../src/networks/kinds/docker/discover';
import { imageOf } from '../../src/networks/kinds/docker/fitness';
import { examine } from '../../src/networks/doctor/examine';
import { diskFinding, memoryCheck } from '../../src/networks/doctor/machine-checks';
import type { Host } from '../../src/networks/host/home';
import { NetworkManager } from '../../src/networks/manager/manager';
import { toSpec } from '../../src/networks/records/spec';
import { runCli } from '../support/cli';
import { needs } from '../support/outside';
import { testHosts, when } from './support';

const newHost = testHosts();
const GIB = 2 ** 30;
const INFO = {
  MemTotal: 8 * GIB,
  Architecture: 'aarch64',
  OSType: 'linux',
  OperatingSystem: 'Mock',
  ServerVersion: '28',
};

type Routes = Record<string, object | ((response: ServerResponse) => void)>;

async function mockEngine(host: Host, name: string, routes: Routes = {}) {
  const all: Routes = {
    '/containers/json': [],
    '/networks': [],
    '/volumes': { Volumes: [] },
    '/info': INFO,
    ...routes,
  };
  const path = join(host.userHome, `${name}.sock`);
  const server = createServer(({ url = '' }, response) => {
    const route = all[url.split('?')[0]];
    if (typeof route === 'function') route(response);
    else
      response.writeHead(route ? 200 : 404).end(JSON.stringify(route ?? { message: 'not found' }));
  });
  const listen = () => new Promise<void>((resolve) => server.listen(path, resolve));
  const stop = () => void server.close().closeAllConnections();
  await listen();
  onTestFinished(stop);
  return { path, endpoint: `unix://${path}`, stop, listen };
}

function useContext({ userHome }: Host, name: string, endpoint: string) {
  const meta = join(
    userHome,
    '.docker/contexts/meta',
    createHash('sha256').update(name).digest('hex'),
  );
  mkdirSync(meta, { recursive: true });
  writeFileSync(
    join(meta, 'meta.json'),
    JSON.stringify({ Endpoints: { docker: { Host: endpoint } } }),
  );
  writeFileSync(join(userHome, '.docker/config.json'), `\uFEFF{"currentContext": "${name}"}`);
}

needs('Unix sockets', process.platform !== 'win32', 'a mock engine', () => {
  test('is found by DOCKER_HOST, then by the context, then in the usual places', async () => {
    const host = newHost();
    const [usual, context, variable] = await Promise.all(
      ['a', 'b', 'c'].map((name) => mockEngine(host, name)),
    );
    host.dockerSockets = [join(host.userHome, 'none.sock'), usual.path];
    expect((await findEngine(host)).endpoint).toBe(usual.endpoint);
    useContext(host, 'colima', context.endpoint);
    expect(await findEngine(host)).toMatchObject({
      endpoint: context.endpoint,
      source: 'the Docker context colima',
    });
    host.env.DOCKER_HOST = variable.endpoint;
    expect((await findEngine(host)).endpoint).toBe(variable.endpoint);
  });

  test('absent, stopped and another context are told apart', async () => {
    const host = newHost();
    const socket = join(host.userHome, 'docker.sock');
    host.dockerSockets = [socket];
    await expect(findEngine(host)).rejects.toMatchObject({ code: 'DOCKER_ABSENT' });
    writeFileSync(socket, '');
    await expect(findEngine(host)).rejects.toMatchObject({ code: 'DOCKER_STOPPED' });
    useContext(host, 'colima', `unix://${host.userHome}/.colima/docker.sock`);
    await expect(findEngine(host)).rejects.toMatchObject({
      code: 'DOCKER_STOPPED',
      wayOut: 'Run `colima start`.',
    });
    const running = await mockEngine(host, 'running');
    host.dockerSockets = [running.path];
    await expect(findEngine(host)).rejects.toMatchObject({
      code: 'DOCKER_OTHER_CONTEXT',
      message: expect.stringContaining(`an engine runs at ${running.endpoint}`),
    });
  });

  test('with too little memory, the start is refused before a pull', async () => {
    const host = newHost();
    host.dockerSockets = [
      (await mockEngine(host, 'small', { '/info': { ...INFO, MemTotal: GIB } })).path,
    ];
    await expect(new NetworkManager(host).up('dev', { kind: 'docker' })).rejects.toThrow(
      'Docker has 1024 MiB of memory',
    );
  });

  const layer = (id: string, current: number) =>
    `${JSON.stringify({ id, status: 'Downloading', progressDetail: { current: current * 2 ** 20, total: 100 * 2 ** 20 } })}\r\n`;

  test("a pull tells its progress over all layers, and the registry's refusal", async () => {
    const host = newHost();
    const events = `${layer('a', 50)}${layer('b', 10)}{"error":"manifest unknown"}\r\n`;
    host.dockerSockets = [
      (await mockEngine(host, 'e', { '/images/create': (response) => response.end(events) })).path,
    ];
    const said: unknown[] = [];
    const start = new NetworkManager(host).up(
      'dev',
      { kind: 'docker', image: 'c:1' },
      { progress: (...all) => said.push(all) },
    );
    await expect(start).rejects.toThrow('The image c:1 cannot be pulled: manifest unknown');
    expect(said).toContainEqual(['Pulling c:1: 60 of 200 MiB', 0.3]);
  });

  test('that goes away mid-pull leaves a failed network, which stops once it is back', async () => {
    const host = newHost();
    const engine = await mockEngine(host, 'e', {
      '/images/create': (response) => response.write(layer('a', 1)),
    });
    host.dockerSockets = [engine.path];
    const manager = new NetworkManager(host);
    const start = manager.up('dev', { kind: 'docker', image: 'c:1' }, when(/MiB/, engine.stop));
    await expect(start).rejects.toMatchObject({ code: 'DOCKER_STOPPED' });
    await expect(manager.down('dev')).rejects.toMatchObject({ code: 'DOCKER_STOPPED' });
    expect((await manager.status('dev')).state).toBe('failed');
    await engine.listen();
    expect((await manager.down('dev')).state).toBe('stopped');
  });

  test('that runs an image under emulation is warned of', async () => {
    const host = newHost({ CANTON_IMAGE: 'c:1' });
    host.dockerSockets = [
      (await mockEngine(host, 'e', { '/images/c:1/json': { Architecture: 'amd64' } })).path,
    ];
    expect(
      await examine(new NetworkManager(host), toSpec('dev', { kind: 'docker' })),
    ).toContainEqual(
      expect.objectContaining({
        check: 'Architecture',
        verdict: 'warning',
        message: expect.stringContaining('on arm64'),
      }),
    );
  });
});

describe('without an engine', () => {
  test('a forbidden socket names the group to join', () => {
    const attempt = {
      endpoint: 'unix:///docker.sock',
      source: 'test',
      outcome: 'forbidden' as const,
    };
    expect(explainAttempts([attempt], { ...newHost(), platform: 'linux' }).wayOut).toContain(
      'usermod -aG docker',
    );
    expect(explainAttempts([attempt], { ...newHost(), platform: 'win32' }).wayOut).toContain(
      'docker-users',
    );
  });

  test('the usual places cover each product', () => {
    const sources = (platform: NodeJS.Platform) =>
      candidatesOf({ ...newHost(), platform, dockerSockets: undefined }).map(
        ({ source }) => source,
      );
    expect(sources('darwin')).toEqual(
      expect.arrayContaining(['Docker Desktop', 'Colima', 'Rancher Desktop', 'Podman']),
    );
    expect(sources('win32')).toEqual(['the default pipe', 'Docker Desktop', 'Podman']);
  });

  test('a version replaces the tag of the image, and not the port of its registry', () => {
    const image = (CANTON_IMAGE: string) =>
      imageOf(toSpec('dev', { version: '3.7.5' }), newHost({ CANTON_IMAGE }));
    expect(image('localhost:5000/canton-base:3.5.10')).toBe('localhost:5000/canton-base:3.7.5');
    expect(image('localhost:5000/canton-base')).toBe('localhost:5000/canton-base:3.7.5');
    expect(image('')).toMatch(/\/canton-base:3\.7\.5$/);
  });

  test('doctor fails only for a kind that needs what is missing, and every finding has a fix', async () => {
    const { home, userHome } = newHost();
    const env = {
      DOCKER_HOST: '',
      PATH: userHome,
      JAVA_HOME: '',
      CANTON_HOME: '',
      DPM_HOME: userHome,
    };
    const { code, json } = await runCli(['doctor', '--json'], { home, env });
    const lacks = json.findings.filter(({ verdict }) => verdict !== 'ok');
    expect(code).toBe(0);
    expect(lacks.map(({ check }) => check)).toEqual(
      expect.arrayContaining(['Docker', 'Java', 'Canton', 'dpm']),
    );
    expect(lacks.filter(({ fix }) => !fix)).toEqual([]);
    const forDocker = await runCli(['doctor', '--kind', 'docker'], { home, env });
    expect([forDocker.code, forDocker.stdout]).toEqual([
      1,
      expect.stringMatching(/PROBLEM +Docker +Docker is not installed/),
    ]);
  });

  test('little memory and a full disk are found', () => {
    expect([2, 16].map((size) => memoryCheck(toSpec('dev', {}), size * GIB).verdict)).toEqual([
      'warning',
      'ok',
    ]);
    expect([0.1, 1, 9].map((free) => diskFinding('x', free * GIB).verdict)).toEqual([
      'problem',
      'warning',
      'ok',
    ]);
  });
});
