// The ledgers that run in a network's folder, found by their lock and not by its record.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { lockFolder } from '../../../embedded/state/files';
import { holdersOf, stillRuns } from '../../../embedded/state/folder-lock';
import { terminate } from '../../host/processes';

export const keepFolder = ({ folder }: { folder: string }): string => join(folder, 'embedded');

/** Gives false if no ledger has ever locked the folder, so that nothing is known. */
export async function endLedgersIn(folder: string): Promise<boolean> {
  for (const claim of await holdersOf(keepFolder({ folder }))) {
    if (claim.pid !== process.pid) await terminate(claim.pid, () => stillRuns(claim));
  }
  return existsSync(lockFolder(keepFolder({ folder })));
}
