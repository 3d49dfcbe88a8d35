// The whole network as plain data. What is stored of it is in image.ts.
// A snapshot shares its records, so one is replaced and not changed, unless image.ts copies it.
import type { IdentityProviderConfig } from '#proto/identity-providers';
import type { Right, User } from '#proto/ledger-admin';
import type { SignedTopologyTransaction, TopologyTransaction } from '#proto/protocol';
import type {
  Completion,
  Contract,
  Delivery,
  ReassignmentUpdate,
  Submission,
  Update,
} from './updates';
import { countWhile } from '../../core/base/sorted';

export interface LedgerState {
  /** Every node's key derives from it. */
  seed: Uint8Array;
  clock: Clock;
  lastRecordTime: bigint;
  packages: Map<string, PackageInfo>;
  participants: Map<string, ParticipantState>;
  /** By id. */
  synchronizers: Map<string, SynchronizerState>;
  /** Submissions that were acknowledged and are not yet sequenced, by ticket. */
  waiting: Map<number, Submission>;
  /** By participant name or mediator id. */
  schedules: Map<string, Schedule>;
}

export interface Clock {
  standsStill: boolean;
  /** The time if it stands still, or else its lead over the machine's clock. */
  micros: bigint;
  /** The machine's time when a hold stopped the clock. */
  pausedAt?: bigint;
}

export interface PackageInfo {
  id: string;
  name: string;
  version: string;
  size: number;
}

export interface DarInfo {
  mainPackageId: string;
  description: string;
  packageIds: string[];
}

export interface Schedule {
  cron: string;
  maxDuration: bigint;
  retention: bigint;
  internalOnly?: boolean;
}

export interface TopologyEntry {
  /** Names the mapping: entries with one key replace each other. */
  key: string;
  /** In hex. */
  hash: string;
  signed: SignedTopologyTransaction;
  transaction: TopologyTransaction;
  validFrom: bigint;
  validUntil?: bigint;
}

export interface TopologyStore {
  /** Proposals and replaced entries too, oldest first. */
  history: Map<string, TopologyEntry[]>;
  /** The latest fully authorized entry of each key, which may be a removal. */
  heads: Map<string, TopologyEntry>;
}

export interface SynchronizerState {
  alias: string;
  id: string;
  sequencerId: string;
  mediatorId: string;
  createdAt: bigint;
  topology: TopologyStore;
  held: boolean;
  lastRecordTime: bigint;
  /** The record times of the events that the sequencer keeps, and of the mediator's verdicts. */
  events: bigint[];
  verdicts: bigint[];
  /** The latest time that the sequencer was pruned to. */
  prunedUpTo?: bigint;
  disabledMembers: Set<string>;
  /** The ids of prepared transactions that were executed, until they are too old to come again. */
  executed: Map<string, bigint>;
}

/** One offset of a participant. */
export interface Entry {
  offset: bigint;
  publishedAt: bigint;
  update?: Update;
  hosted: string[];
  completion?: Completion;
}

export interface Place {
  offset: bigint;
  nodeId: number;
  synchronizerId: string;
}

/** The time that a contract is active on one synchronizer. */
export interface Activation extends Place {
  contract: Contract;
  counter: bigint;
  workflowId: string;
  until?: bigint;
}

export interface KnownContract {
  contract: Contract;
  learnedAt: bigint;
  /** Absent when its parties here only witnessed it. */
  arrived?: Place;
  /** Its last archival or purge. An import may have brought it back since. */
  archived?: Place;
  /** Its latest stays, at most one for each synchronizer. */
  stays: Activation[];
}

export interface KnownReassignment {
  unassigned?: { offset: bigint; update: ReassignmentUpdate };
  assigned?: { offset: bigint; update: ReassignmentUpdate };
}

export interface UserRecord {
  user: User;
  rights: Right[];
}

export interface PartyRecord {
  /** Absent for the default one. */
  identityProviderId?: string;
  resourceVersion: number;
  annotations: Record<string, string>;
}

export interface Disconnection {
  since: bigint;
  /** What the synchronizer keeps until the participant is back. */
  backlog: (Delivery & { update?: Update })[];
}

export interface ParticipantState {
  name: string;
  id: string;
  /** Its own topology store, whose entries it sends to every synchronizer. */
  authorized: TopologyStore;
  /** By synchronizer id. */
  disconnected: Map<string, Disconnection>;
  /** When each was uploaded. */
  packages: Map<string, bigint>;
  dars: Map<string, DarInfo>;
  identityProviders: Map<string, IdentityProviderConfig>;
  users: Map<string, UserRecord>;
  parties: Map<string, PartyRecord>;

  prunedUpTo: bigint;
  /** When the last pruned entry was published. */
  prunedAt?: bigint;
  /** One for each offset after `prunedUpTo`. */
  entries: Entry[];
  entryOfUpdate: Map<string, Entry>;
  /** The last acceptance of each command, for deduplication. */
  accepted: Map<string, Entry>;
  contracts: Map<string, KnownContract>;
  /** In the order of their offsets. */
  stays: Activation[];
  /** The active contracts of each key hash, oldest first. */
  keys: Map<string, Set<Contract>>;
  reassignments: Map<string, KnownReassignment>;
}

export const ledgerEnd = ({ prunedUpTo, entries }: ParticipantState): bigint =>
  prunedUpTo + BigInt(entries.length);

export const entryAt = (participant: ParticipantState, offset: bigint): Entry | undefined =>
  participant.entries[Number(offset - participant.prunedUpTo - 1n)];

export const activeStay = (known: KnownContract | undefined): Activation | undefined =>
  known?.stays.findLast(({ until }) => until === undefined);

/** Whether it has been active here, and has not ended: it may be between two synchronizers. */
export const isLive = ({ stays, archived }: KnownContract): boolean =>
  stays.some(({ offset }) => offset > (archived?.offset ?? 0n));

/** The last offset that was published at or before that time, or else the pruned one. */
export const offsetAtTime = (participant: ParticipantState, time: bigint): bigint =>
  participant.prunedUpTo +
  BigInt(countWhile(participant.entries, ({ publishedAt }) => publishedAt <= time));
