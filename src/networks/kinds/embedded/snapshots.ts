// A snapshot of the embedded ledger is a journal with no changes, which the ledger itself writes.
import { randomUUID } from 'node:crypto';
import { copyFile, mkdir, rename, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { SimulatorService } from '#proto/workbench';
import { Channel } from '../../../core/client';
import { WorkbenchError } from '../../../core/base/errors';
import { journalFile, lengthFile, snapshotFile } from '../../../embedded/state/files';
import type { NetworkInstance, SnapshotSupport } from '../common/kind';
import { endLedgersIn, keepFolder } from './holders';

/** The ledger reads and writes snapshots only in its own folder, so they pass through it. */
async function viaSnapshotFile<Result>(
  instance: NetworkInstance<object>,
  work: (admin: Channel, name: string, path: string) => Promise<Result>,
): Promise<Result> {
  const name = randomUUID();
  const path = snapshotFile(keepFolder(instance), name);
  const [node] = instance.endpoints!.participants;
  const channel = new Channel(node.adminApi!, (await instance.credentials())?.(node.name, 'admin'));
  try {
    await mkdir(dirname(path), { recursive: true });
    return await work(channel, name, path);
  } finally {
    channel.close();
    await rm(path, { force: true });
  }
}

export const embeddedSnapshots: SnapshotSupport<object> = {
  whileRunning: true,

  save: (instance, folder) =>
    viaSnapshotFile(instance, async (admin, name, path) => {
      await admin.service(SimulatorService).saveSnapshot({ name });
      await rename(path, journalFile(folder));
    }),

  restore: (instance, folder) =>
    viaSnapshotFile(instance, async (admin, name, path) => {
      await copyFile(journalFile(folder), path);
      const { synchronizerIds } = await admin.service(SimulatorService).revert({ name });
      const endpoints = instance.endpoints!;
      const synchronizers = endpoints.synchronizers.map((each, at) => ({
        ...each,
        id: synchronizerIds[at] ?? each.id,
      }));
      return { ...endpoints, synchronizers };
    }),

  async restoreStopped(instance, folder) {
    const { loadIdentities } = await import('../../../embedded/state/load');
    const { copyPart } = await import('../../../embedded/state/draft');
    const path = journalFile(folder);
    const { size } = await stat(path);
    const { damage, tornBytes } = await loadIdentities(path);
    if (damage || tornBytes) {
      throw new WorkbenchError(`${path} is damaged, so nothing was restored.`, {
        code: 'SNAPSHOT_UNREADABLE',
        wayOut: 'Use another snapshot.',
      });
    }
    await endLedgersIn(instance.folder);
    const journal = journalFile(instance.dataFolder);
    await rm(lengthFile(journal), { force: true });
    await copyPart(path, 0, size, journal);
  },
};
