import type { NetworkSpec } from './spec';

/** What a reset deletes and keeps, as every question before one says it. */
export function resetEffect({ name, kind, storage }: NetworkSpec): string {
  return kind === 'embedded' && storage !== 'memory'
    ? `This deletes the contracts, history and uploaded DARs of ${name}. Its parties and users are kept, as are keys and snapshots.`
    : `This deletes every party, user, package and contract of ${name}. Keys and snapshots are kept.`;
}
