// Against the engine that DOCKER_HOST names, with real Canton in the image that CANTON_IMAGE names.
import Docker from 'dockerode';
import { mkdirSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Deployment, OWNER_LABEL } from '../../src/networks/kinds/docker/deployment';
import { recentEntries } from '../../src/networks/manager/read-logs';
import { NetworkManager } from '../../src/networks/manager/manager';
import { storageReport } from '../../src/networks/manager/storage-report';
import { scratchFolder } from '../support/cli';
import { unique } from '../support/ledgers';
import { needs } from '../support/outside';
import { testCache, testPort } from '../support/private-canton';
import { allocate, partiesOf, SLOW, throughSnapshot } from './parties';
import { occupy, when } from './support';

const { DOCKER_HOST = '', CANTON_IMAGE, CANTON_HOME } = process.env;
const socketPath = DOCKER_HOST.replace('unix://', '');
const scratch = scratchFolder();

/** Passes an engine's traffic on, until it is cut. */
async function relay() {
  const path = join(scratch, `${unique('relay')}.sock`);
  const sockets = new Set<Socket>();
  const server = createServer({ allowHalfOpen: true }, (client) => {
    const engine = connect({ path: socketPath, allowHalfOpen: true });
    for (const socket of [client, engine]) sockets.add(socket.on('error', () => {}));
    client.pipe(engine).pipe(client);
  });
  const mend = () => new Promise<void>((resolve) => server.listen(path, resolve));
  const cut = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  await mend();
  onTestFinished(cut);
  return { endpoint: `unix://${path}`, cut, mend };
}

const available = DOCKER_HOST.startsWith('unix://') && CANTON_IMAGE;

needs('DOCKER_HOST and CANTON_IMAGE (a real engine)', available, 'in a real engine', () => {
  const docker = new Docker({ socketPath });

  function machine(endpoint = DOCKER_HOST) {
    // The same folder in each run, and so the same volume of class-data archives.
    const home = join(testCache, 'docker-tests');
    mkdirSync(home, { recursive: true });
    const env = { ...process.env, DOCKER_HOST: endpoint };
    const manager = new NetworkManager({
      home,
      env,
      cache: testCache,
      userHome: scratch,
      dockerSockets: [],
    });
    const name = unique('test');
    const isOurs = (labels?: Record<string, string>) => labels?.[OWNER_LABEL]?.includes(name);
    const leftovers = async () => ({
      containers: (await docker.listContainers({ all: true })).filter(({ Labels }) =>
        isOurs(Labels),
      ).length,
      networks: (await docker.listNetworks()).filter(({ Labels }) => isOurs(Labels)).length,
      volumes: (await docker.listVolumes()).Volumes.filter(({ Labels }) => isOurs(Labels)).length,
    });
    onTestFinished(async () => {
      await manager.remove(name);
      expect(await leftovers()).toEqual({ containers: 0, networks: 0, volumes: 0 });
    }, SLOW.timeout);
    const container = async (role: 'canton' | 'postgres') =>
      (await (await Deployment.of(await manager.get(name))).find(role))!;
    return { manager, name, leftovers, container };
  }

  test('a cancelled start leaves only the volume', SLOW, async () => {
    const { manager, name, leftovers } = machine();
    const task = when(/Starting the nodes/, (controller) => controller.abort());
    await expect(
      manager.up(name, { kind: 'docker', port: testPort() }, task),
    ).rejects.toMatchObject({ name: 'AbortError' });
    expect((await manager.status(name)).state).toBe('stopped');
    expect(await leftovers()).toEqual({ containers: 0, networks: 0, volumes: 1 });
  });

  test(
    'an engine that goes away mid-start fails it, and is cleaned up once it is back',
    SLOW,
    async () => {
      const engine = await relay();
      const { manager, name, leftovers } = machine(engine.endpoint);
      const start = manager.up(
        name,
        { kind: 'docker', port: testPort() },
        when(/Starting the nodes/, engine.cut),
      );
      await expect(start).rejects.toMatchObject({ code: 'DOCKER_STOPPED' });
      expect(await manager.status(name)).toMatchObject({
        state: 'failed',
        problem: { code: 'DOCKER_STOPPED' },
      });
      await engine.mend();
      await manager.down(name);
      expect(await leftovers()).toEqual({ containers: 0, networks: 0, volumes: 1 });
    },
  );

  test('a container that has the name but not the label is not touched', SLOW, async () => {
    const { manager, name, container } = machine();
    let taken: Promise<string> | undefined;
    const task = when(/Starting the nodes/, (controller) => {
      taken = container('canton')
        .then((own) => own.inspect())
        .then(({ Name }) => (controller.abort(), Name));
    });
    await manager.up(name, { kind: 'docker', port: testPort() }, task).catch(() => {});
    const stranger = await docker.createContainer({ name: await taken, Image: CANTON_IMAGE });
    onTestFinished(() => stranger.remove());
    await expect(manager.up(name)).rejects.toMatchObject({ code: 'DOCKER_REFUSED' });
    await manager.reset(name);
    expect((await stranger.inspect()).State.Status).toBe('created');
  });

  test(
    'Canton avoids a taken port, keeps its parties over a kill, and goes back to a snapshot',
    SLOW,
    async () => {
      const { manager, name, container } = machine();
      const port = testPort();
      await occupy(port);
      const { warnings } = await manager.up(name, { kind: 'docker', port });
      expect(warnings).toEqual([expect.stringContaining(`Port ${port} is taken`)]);
      const { Ports } = (await (await container('canton')).inspect()).NetworkSettings;
      expect(
        Object.values(Ports)
          .flat()
          .map(({ HostIp }) => HostIp),
      ).toEqual(Array(4).fill('127.0.0.1'));
      await allocate(manager, 'alice');

      await (await container('canton')).kill();
      await vi.waitUntil(async () => (await manager.status(name)).state === 'failed', 30_000);
      expect((await manager.status(name)).problem!.message).toBe("Canton's container was killed.");
      await manager.up(name);
      await allocate(manager, 'bob');

      await throughSnapshot(manager, name);
      await allocate(manager, 'carol');
      expect(await partiesOf(manager)).toEqual(['alice', 'bob', 'carol']);
      await manager.down(name);
      const { entries } = await recentEntries(await manager.get(name), { node: 'sequencer1' }, 1);
      expect(entries).toHaveLength(1);
    },
  );

  test.each(CANTON_HOME ? ['docker', 'local'] : ['docker'])(
    "on Postgres, kind %s: the report's pools are those that Canton logs",
    SLOW,
    async (kind) => {
      const { manager, name, container } = machine();
      const postgres = { poolSize: 7, ingestionParallelism: 3 };
      await manager.up(name, { kind, storage: 'postgres', postgres, port: testPort() });
      await allocate(manager, 'alice');
      const { nodes } = await storageReport(manager, name);
      expect(nodes.map(({ node }) => node)).toEqual(['participant1', 'sequencer1', 'mediator1']);
      for (const { canton, ledgerApi, total, logged, open } of nodes) {
        const ofParticipant = ledgerApi && { 'num-ledger-api': ledgerApi, 'num-indexer': 3 };
        expect(logged).toEqual({ 'num-combined': canton, ...ofParticipant });
        expect(open).toBe(total);
      }

      if (kind === 'docker') await throughSnapshot(manager, name);
      expect(await partiesOf(manager)).toEqual(['alice']);
      await (await container('postgres')).kill();
      await vi.waitUntil(async () => (await manager.status(name)).state !== 'running', 30_000);
    },
  );
});
