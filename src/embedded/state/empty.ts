// A network with no history.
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
    identityProviders: new Map(),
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
