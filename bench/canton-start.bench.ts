// How long real Canton takes to be ready, against `canton sandbox` as it ships.
import type Docker from 'dockerode';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { framedLines } from '../src/networks/kinds/docker/frames';
import { Deployment } from '../src/networks/kinds/docker/deployment';
import { NetworkManager } from '../src/networks/manager/manager';
import { removeFolder } from '../src/networks/records/store';
import { elapsedMs, type Bench, type Benchmark } from './harness';
import { untilReady, withStockSandbox } from './stock-sandbox';

async function stockDockerMs(docker: Docker, Image: string): Promise<number> {
  let container: Docker.Container | undefined;
  try {
    return await elapsedMs(async () => {
      container = await docker.createContainer({
        Image,
        Entrypoint: ['/app/bin/canton'],
        Cmd: ['sandbox'],
      });
      await container.start();
      await untilReady(
        framedLines(
          (await container.logs({ follow: true, stdout: true })) as AsyncIterable<Buffer>,
        ),
      );
    });
  } finally {
    await container?.remove({ force: true });
  }
}

async function measure(bench: Bench, kind: 'local' | 'docker'): Promise<void> {
  const { CANTON_HOME = '', CANTON_IMAGE = '' } = process.env;
  const home = await mkdtemp(join(tmpdir(), 'workbench-bench-'));
  const manager = new NetworkManager({ home, dockerSockets: [] });
  const startMs = async (name: string, storage: 'file' | 'memory'): Promise<number> => {
    const ms = await elapsedMs(() => manager.up(name, { kind, storage }));
    await manager.down(name);
    return ms;
  };
  let deployment: Deployment | undefined;
  try {
    const first = await startMs('kept', 'file');
    if (kind === 'docker') deployment = await Deployment.of(await manager.get('kept'));
    const stock = await (deployment
      ? stockDockerMs(deployment.docker, CANTON_IMAGE)
      : withStockSandbox(CANTON_HOME, home, ({ startMs }) => startMs));
    const report = (what: string, ms: number, goal?: { timesBetter: number }): void =>
      bench.report({
        name: `${kind}: ${what}`,
        unit: 's',
        ours: ms / 1000,
        peer: { name: 'stock sandbox', value: stock / 1000 },
        goal,
      });
    report('first start ever, in files', first);
    report('second start, on its data', await startMs('kept', 'file'), { timesBetter: 2 });
    report('a new network in memory, as the sandbox is', await startMs('fresh', 'memory'), {
      timesBetter: 2,
    });
    await manager.reset('kept');
    report('after a reset, in files', await startMs('kept', 'file'), { timesBetter: 2 });
  } finally {
    for (const name of await manager.store.names()) await manager.remove(name);
    await deployment?.docker.getVolume(deployment.cacheVolume).remove();
    await removeFolder(home);
  }
}

const benchmark: Benchmark = async (bench) => {
  const { CANTON_HOME, CANTON_IMAGE, DOCKER_HOST } = process.env;
  if (CANTON_HOME) await measure(bench, 'local');
  else bench.skip('kind local needs CANTON_HOME');
  if (CANTON_IMAGE && DOCKER_HOST) await measure(bench, 'docker');
  else bench.skip('kind docker needs DOCKER_HOST and CANTON_IMAGE');
};

export default benchmark;
