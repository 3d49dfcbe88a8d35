// A network with no history: a new one, or what a reset leaves of an old one.
import { WorkbenchError } from '../../core/errors';
import { journalFile, keptFile } from './files';
import { writeRecordFile } from './journal';
import { loadState } from './load';
import type { LedgerState, ParticipantState, SynchronizerState, TopologyStore } from './model';

export const emptyStore = (): TopologyStore => ({ history: new Map(), heads: new Map() });

export function emptyParticipant(name: string, id: string): ParticipantState {
  return {
    name,
    id,
    authorized: emptyStore(),
    disconnected: new Map(),
    packages: new Map(),
    dars: new Map(),
    users: new Map(),
    parties: new Map(),
    prunedUpTo: 0n,
    entries: [],
    entryOfUpdate: new Map(),
    accepted: new Map(),
    contracts: new Map(),
    stays: [],
    keys: new Map(),
    reassignments: new Map(),
  };
}

type Identity = Pick<
  SynchronizerState,
  'alias' | 'id' | 'sequencerId' | 'mediatorId' | 'createdAt'
>;

export function emptySynchronizer(identity: Identity): SynchronizerState {
  const { alias, id, sequencerId, mediatorId, createdAt } = identity;
  return {
    ...{ alias, id, sequencerId, mediatorId, createdAt },
    topology: emptyStore(),
    held: false,
    lastRecordTime: createdAt,
    events: [],
    verdicts: [],
    disabledMembers: new Set(),
    executed: new Map(),
  };
}

export function emptyState(seed: Uint8Array, standsStill: boolean): LedgerState {
  return {
    seed,
    clock: { standsStill, micros: 0n },
    lastRecordTime: 0n,
    packages: new Map(),
    participants: new Map(),
    synchronizers: new Map(),
    waiting: new Map(),
    schedules: new Map(),
  };
}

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
  for (const { name, id, authorized, users, parties } of old.participants.values()) {
    const kept = { authorized: keptTopology(authorized), users, parties };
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

/** Call it on a stopped ledger, before its data folder is deleted. */
export function keepIdentities(dataFolder: string, keepFolder: string): void {
  try {
    const loaded = loadState(journalFile(dataFolder));
    if (loaded) writeRecordFile(keptFile(keepFolder), afterReset(loaded.state));
  } catch (error) {
    // A reset is the way out of a damaged journal, so that must not stop it.
    if (!(error instanceof WorkbenchError && error.code === 'LEDGER_DAMAGED')) throw error;
  }
}
