// What a reset leaves of a ledger. networks/reset-effect.ts says the same to the user.
import { rm } from 'node:fs/promises';
import { isDiskFull } from '../../core/base/errors';
import { writeRecordFile } from './draft';
import { emptyParticipant, emptyState, emptyStore, emptySynchronizer } from './empty';
import { journalFile, keptFile } from './files';
import { capture } from './image';
import { imageRecords } from './image-records';
import { loadIdentities } from './load';
import type { LedgerState, TopologyStore } from './model';

/** What is in force but for vetting, valid from the start of time, since the clock starts again. */
function keptTopology({ heads }: TopologyStore): TopologyStore {
  const kept = emptyStore();
  for (const [key, head] of heads) {
    if (head.transaction.mapping?.mapping.case === 'vettedPackages') continue;
    const entry = { ...head, validFrom: 0n };
    kept.heads.set(key, entry);
    kept.history.set(key, [entry]);
  }
  return kept;
}

/** Keeps identities, parties and users. Contracts, history, packages and the clock go. */
function afterReset(old: LedgerState): LedgerState {
  const state = emptyState(old.seed, old.clock.standsStill);
  for (const {
    name,
    id,
    authorized,
    identityProviders,
    users,
    parties,
  } of old.participants.values()) {
    const kept = { authorized: keptTopology(authorized), identityProviders, users, parties };
    const participant = { ...emptyParticipant(name, id), ...kept };
    state.participants.set(name, participant);
  }
  for (const [id, synchronizer] of old.synchronizers) {
    const topology = keptTopology(synchronizer.topology);
    const empty = emptySynchronizer({ ...synchronizer, createdAt: 0n });
    state.synchronizers.set(id, { ...empty, topology });
  }
  return state;
}

/** Call it on a stopped ledger, before its data folder is deleted. It gives warnings. */
export async function keepIdentities(dataFolder: string, keepFolder: string): Promise<string[]> {
  const path = journalFile(dataFolder);
  const { state, damage, tornBytes } = await loadIdentities(path);
  const warnings =
    damage || tornBytes
      ? [
          `${path} was damaged, so parties and users that were made since the last reset may be gone.`,
        ]
      : [];
  if (!state) return warnings;
  const image = await capture(afterReset(state));
  const write = (): Promise<void> => writeRecordFile(keptFile(keepFolder), imageRecords(image));
  const unlessFull = (error: unknown): 'full' => {
    if (isDiskFull(error)) return 'full';
    throw error;
  };
  if (!(await write().catch(unlessFull))) return warnings;
  // The journal is about to go in any case, and it is larger than what is kept of it.
  await rm(path);
  if (!(await write().catch(unlessFull))) return warnings;
  return [
    'The disk is full, so the parties and users that were made since the last reset are gone.',
  ];
}
