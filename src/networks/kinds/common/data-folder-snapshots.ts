import { constants } from 'node:fs';
import { cp, rename } from 'node:fs/promises';
import { join } from 'node:path';
import type { SnapshotSupport } from './kind';
import { removeFolder } from '../../records/store';

const COPY = { recursive: true, mode: constants.COPYFILE_FICLONE };

/** Snapshots for a kind whose data is its data folder: copies of it, taken while it is stopped. */
export const dataFolderSnapshots: SnapshotSupport<object> = {
  save: (instance, folder) => cp(instance.dataFolder, join(folder, 'data'), COPY),

  async restore({ dataFolder }, folder) {
    // Copied beside the data first, so that a full disk loses nothing.
    const draft = `${dataFolder}.restoring`;
    await removeFolder(draft);
    await cp(join(folder, 'data'), draft, COPY);
    await removeFolder(dataFolder);
    await rename(draft, dataFolder);
  },
};
