import { randomInt } from 'node:crypto';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { installedFile } from '../../src/core/base/installation';
import { NetworkManager } from '../../src/networks/manager/manager';
import type { NetworkSettings } from '../../src/networks/records/spec';
import { removeFolder } from '../../src/networks/records/store';

export const hasCanton = Boolean(process.env.CANTON_HOME);

/** Class-data archives are kept between test runs. */
export const testCache = installedFile('node_modules/.cache/canton-workbench');

/** Away from the usual ports, where the developer's own network may run. */
export const testPort = () => randomInt(100, 140) * 200;

/**
 * Starts real Canton from CANTON_HOME for one suite, in a state folder of its own: give `home` to
 * `runCli`. `{ storage: 'memory' }` starts much faster, but has no repair and no BFT orderer.
 */
export async function startPrivateCanton(settings: NetworkSettings = {}) {
  const home = await mkdtemp(join(tmpdir(), 'workbench-canton-'));
  const manager = new NetworkManager({ home, cache: testCache, dockerSockets: [] });
  const name = 'canton';
  const stop = async () => {
    await manager.remove(name);
    await removeFolder(home);
  };
  try {
    const { endpoints } = await manager.up(name, { kind: 'local', port: testPort(), ...settings });
    return { name, home, manager, endpoints: endpoints!, stop };
  } catch (error) {
    await removeFolder(home);
    throw error;
  }
}
