// Where the ledger's files lie. The network kind reads these too, so this stays light.
import { join } from 'node:path';

export const journalFile = (dataFolder: string): string => join(dataFolder, 'ledger.journal');

/** The state that a reset leaves. */
export const keptFile = (keepFolder: string): string => join(keepFolder, 'after-reset.journal');

export const packageFolder = (keepFolder: string): string => join(keepFolder, 'packages');

export const snapshotFile = (keepFolder: string, name: string): string =>
  join(keepFolder, 'snapshots', `${name}.journal`);
