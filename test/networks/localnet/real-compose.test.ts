// LocalNet's real Compose files, real Compose and a real engine; stand-in images, with real Canton.
import Docker from 'dockerode';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { KeyStore } from '../../../src/workflows/keys/key-store';
import { tour, type TourStep } from '../../../src/workflows/workshop/tour';
import { overviewOf, pageToOpen } from '../../../src/networks/kinds/localnet/overview';
import { recentEntries } from '../../../src/networks/manager/read-logs';
import { NetworkManager } from '../../../src/networks/manager/manager';
import { SLOW } from '../parties';
import { occupy, testHosts, when } from '../support';
import { unique } from '../../support/ledgers';
import { needs } from '../../support/outside';
import { CRASHING, makeStandIns, STALLING, WORKING } from './stand-in-images';

const { DOCKER_HOST = '', CANTON_IMAGE, CANTON_LOCALNET, CANTON_TEST_REGISTRY, PATH } = process.env;
const hostWith = testHosts();

needs(
  'CANTON_LOCALNET (cn-quickstart), DOCKER_HOST, CANTON_IMAGE and CANTON_TEST_REGISTRY (on loopback)',
  DOCKER_HOST.startsWith('unix://') && CANTON_IMAGE && CANTON_LOCALNET && CANTON_TEST_REGISTRY,
  "with LocalNet's own files",
  () => {
    const docker = new Docker({ socketPath: DOCKER_HOST.replace('unix://', '') });
    let env: Record<string, string>;
    beforeAll(async () => {
      env = await makeStandIns(docker, CANTON_IMAGE!, CANTON_TEST_REGISTRY!);
    });

    function machine(release: string, profiles?: string[]) {
      const manager = new NetworkManager(hostWith({ DOCKER_HOST, PATH }));
      const name = unique('splice').toLowerCase();
      const settings = {
        kind: 'localnet' as const,
        localnet: { folder: CANTON_LOCALNET, release, env, profiles },
      };
      const ours = (each: { Labels?: Record<string, string> | null }) =>
        each.Labels?.['com.docker.compose.project']?.includes(name);
      const containers = async () => (await docker.listContainers({ all: true })).filter(ours);
      const leftovers = async () => ({
        containers: (await containers()).length,
        networks: (await docker.listNetworks()).filter(ours).length,
        volumes: ((await docker.listVolumes()).Volumes ?? []).filter(ours).length,
      });
      const logged = async (filter: object) =>
        (await recentEntries(await manager.get(name), filter, 50)).entries.map(
          ({ message }) => message,
        );
      onTestFinished(() => manager.remove(name), 300_000);
      return { manager, name, settings, containers, leftovers, logged };
    }

    test(
      'it runs on loopback, serves the tour, is found by others, and tells of a kill',
      { timeout: 1_500_000 },
      async () => {
        const { manager, name, settings, containers, leftovers, logged } = machine(WORKING);
        await occupy(2901);
        const said = new Set<string>();
        const { endpoints, warnings } = await manager.up(name, settings, {
          progress: (text) => said.add(text),
        });
        expect([...said]).toContain(`Pulling ${env.IMAGE_REPO}scan-web-ui:${WORKING}`);
        expect(endpoints!.participants.map((each) => each.name)).toEqual([
          'app-provider',
          'app-user',
          'sv',
        ]);
        expect(endpoints!.participants[0]).toMatchObject({
          ledgerApi: '127.0.0.1:3901',
          validatorApi: 'http://127.0.0.1:3903/api/validator',
        });
        expect(endpoints!.synchronizers.map((each) => each.alias)).toEqual(['global']);
        expect
          .soft(warnings.filter((warning) => !warning.includes('grpc-health-probe')))
          .toEqual([
            `Port 2901 is taken, so canton has ${endpoints!.participants[1].ledgerApi.split(':')[1]} in its place.`,
          ]);
        const published = (await containers()).flatMap(({ Ports }) =>
          Ports.filter((port) => port.PublicPort),
        );
        expect.soft(published.map(({ IP }) => IP)).toEqual(Array(16).fill('127.0.0.1'));

        const instance = await manager.get(name);
        const overview = await overviewOf(instance);
        expect.soft(overview.services).toHaveLength(11);
        expect
          .soft(overview.services[1])
          .toMatchObject({ service: 'canton', restarts: 0, memoryLimitBytes: 4 * 2 ** 30 });
        expect.soft(overview.services[1].memoryBytes).toBeGreaterThan(2 ** 27);
        expect.soft((await pageToOpen(instance, 'scan')).url).toBe('http://scan.localhost:4000');
        expect.soft(await logged({ node: 'app-user' })).not.toEqual([]);

        const other = new NetworkManager(hostWith({ DOCKER_HOST }));
        const found = await other.up('found', {
          kind: 'localnet',
          localnet: { project: overview.project },
        });
        expect(found.endpoints!.participants).toEqual(endpoints!.participants);
        const network = await other.open();
        const steps: TourStep[] = [];
        const keys = new KeyStore(other.host.home);
        await tour({ network, keys }, (step) => steps.push(step), {}).finally(() =>
          network.close(),
        );
        expect.soft(steps.length).toBeGreaterThan(3);
        expect.soft(steps.filter(({ ok }) => !ok)).toEqual([]);
        await other.remove('found');
        expect((await manager.status(name)).state).toBe('running');

        await docker.getContainer(`${overview.project}-canton`).kill();
        await expect
          .poll(async () => (await manager.status(name)).problem?.message, { timeout: 30_000 })
          .toBe("canton's container was killed.");
        await manager.down(name);
        expect(await leftovers()).toEqual({ containers: 0, networks: 0, volumes: 2 });
      },
    );

    test('a container that keeps ending is named, with its log', SLOW, async () => {
      const { manager, name, settings, leftovers, logged } = machine(CRASHING, []);
      await expect(manager.up(name, settings)).rejects.toThrow(
        /^canton.*no such key: canton.wrong/s,
      );
      expect((await manager.status(name)).state).toBe('failed');
      expect(await leftovers()).toMatchObject({ containers: 0, networks: 0 });
      expect(await logged({ node: 'canton', level: 'ERROR' })).toContain(
        'Error: no such key: canton.wrong',
      );
    });

    test('a cancelled start leaves only the data, which a reset deletes', SLOW, async () => {
      const { manager, name, settings, leftovers, logged } = machine(STALLING, []);
      for (const start of ['start 1', 'start 2']) {
        const task = when(/Waiting for canton/, (controller) => controller.abort());
        await expect(manager.up(name, settings, task)).rejects.toMatchObject({
          name: 'AbortError',
        });
        expect((await manager.status(name)).state).toBe('stopped');
        expect(await leftovers()).toEqual({ containers: 0, networks: 0, volumes: 2 });
        expect(await logged({ node: 'postgres' })).toEqual([start]);
      }
      await manager.reset(name);
      expect(await leftovers()).toEqual({ containers: 0, networks: 0, volumes: 0 });
    });

    test('a profile that the files lack is refused', async () => {
      const { manager, name, settings } = machine(WORKING, ['app-usr']);
      await expect(manager.up(name, settings)).rejects.toMatchObject({
        message: 'This LocalNet has no profile "app-usr".',
        wayOut: expect.stringContaining('app-user'),
      });
    });
  },
);
