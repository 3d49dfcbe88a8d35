// Reads what an earlier run has left in the ledger's folders. Nothing is dropped in silence.
import { readFile, rename } from 'node:fs/promises';
import { formatInstant } from '../core/base/time';
import { copyPart, writeRecordFile } from './state/draft';
import { droppedFile, keptFile, lengthFile } from './state/files';
import { capture } from './state/image';
import { imageRecords } from './state/image-records';
import { isDamage, loadState, type Loaded } from './state/load';
import type { LedgerState } from './state/model';
import { FORMAT_VERSION } from './state/records';

export type Warn = (message: string) => void;

export const writeState = async (path: string, state: LedgerState): Promise<void> =>
  writeRecordFile(path, imageRecords(await capture(state)));

/** Readies a journal for more changes. Gives where they go, unless that is at its end. */
export async function mend(
  path: string,
  { state, format, end, tornBytes }: Loaded,
  keepFolder: string,
  warn: Warn,
): Promise<number | undefined> {
  const goesOn = `The ledger goes on from its record time ${formatInstant(state.lastRecordTime)}, and any later change is lost.`;
  const missing = Number(await readFile(lengthFile(path), 'utf8').catch(() => 0)) - end;
  if (tornBytes > 0) {
    const copy = droppedFile(keepFolder);
    await copyPart(path, end, end + tornBytes, copy);
    warn(
      `Changes may be lost. Dropped ${tornBytes} bytes that could not be read from the end of the ledger's journal. ` +
        `${goesOn} The bytes are kept in ${copy}.`,
    );
  } else if (missing > 0) {
    warn(
      `Changes are lost. The ledger's journal is ${missing} bytes shorter than when it stopped. ${goesOn}`,
    );
  }
  if (format === FORMAT_VERSION) return end;
  await writeState(path, state);
  return undefined;
}

/** What the last reset kept. If that is damaged, it is set aside, since a reset must always work. */
export async function keptState(keepFolder: string, warn: Warn): Promise<LedgerState | undefined> {
  const path = keptFile(keepFolder);
  try {
    return (await loadState(path))?.state;
  } catch (error) {
    if (!isDamage(error)) throw error;
    await rename(path, `${path}.damaged`);
    warn(
      `What the last reset kept is damaged, so the ledger starts with new ids and without its parties and users. The file is now ${path}.damaged.`,
    );
    return undefined;
  }
}
