// Where the ledger's files lie. The network kind reads these too, so this stays light.
import { join } from 'node:path';

export const journalFile = (dataFolder: string): string => join(dataFolder, 'ledger.journal');

/** How long the journal was when its ledger stopped. It exists only until the next start. */
export const lengthFile = (journal: string): string => `${journal}.length`;

/** The state that a reset leaves. */
export const keptFile = (keepFolder: string): string => join(keepFolder, 'after-reset.journal');

export const packageFolder = (keepFolder: string): string => join(keepFolder, 'packages');

export const snapshotFolder = (keepFolder: string): string => join(keepFolder, 'snapshots');

export const snapshotFile = (keepFolder: string, name: string): string =>
  join(snapshotFolder(keepFolder), `${name}.journal`);

export const lockFolder = (keepFolder: string): string => join(keepFolder, 'lock');

/** For bytes that were cut from the journal. */
export const droppedFile = (keepFolder: string): string =>
  join(keepFolder, 'dropped', `${new Date().toISOString().replace(/[:.]/g, '-')}.bytes`);
