// Brings the records of an older journal up to date, one format at a time.
import { capture } from './image';
import { imageRecords } from './image-records';
import type { LedgerState } from './model';
import { FORMAT_VERSION } from './records';

/** Gives what stands for one record in the next format. */
type Migration = (record: object) => Promise<Iterable<object>> | Iterable<object>;

function withProviders(state: LedgerState): LedgerState {
  for (const participant of state.participants.values()) participant.identityProviders = new Map();
  return state;
}

/** By the format that they read. */
const MIGRATIONS: Record<number, Migration> = {
  // Its first record was the state as it lay in memory, indexes and all. Changes stay as they were.
  1: async (record) =>
    'kind' in record ? [record] : imageRecords(await capture(withProviders(record as LedgerState))),
};

export async function migrate(
  record: object,
  format: number,
  take: (record: object) => void | Promise<void>,
): Promise<void> {
  if (format === FORMAT_VERSION) return take(record);
  for (const each of await MIGRATIONS[format](record)) await migrate(each, format + 1, take);
}
