// Parties and their topology as plain data, for panels and JSON output.
import type { Curve } from '../../core/crypto/curves';

export const ROUTES = ['ledger', 'admin', 'validator'] as const;

export type Route = (typeof ROUTES)[number];

export const ROUTE_LABELS: Record<Route, string> = {
  ledger: 'Ledger API',
  admin: 'Admin API',
  validator: 'Validator API',
};

/** One signature a key over all transactions, or one for each transaction. */
export type SigningMode = 'multi-hash' | 'single';

export type Permission = 'submission' | 'confirmation' | 'observation';

export interface HostRequest {
  /** A participant's name in the network, or the uid of someone else's. */
  participant: string;
  permission: 'confirmation' | 'observation';
}

export interface OnboardingRequest {
  hint: string;
  /** The Ledger API unless given. */
  route?: Route;
  synchronizer?: string;
  /** The first participant, confirming, unless given. */
  hosts?: HostRequest[];
  /** How many hosts must confirm; all confirming ones unless given. */
  confirmationThreshold?: number;
  /** Names or fingerprints of stored keys. Without any, the key named after the hint, or a new one. */
  keys?: string[];
  /** That key signs too, ahead of `keys`. */
  withOwnKey?: boolean;
  /** The curve of a new key. */
  curve?: Curve;
  /** How many keys must sign a transaction; all unless given. */
  keyThreshold?: number;
  /** The stored key that owns the party; the first signing key unless given. */
  namespaceKey?: string;
  /** The Admin API takes both; the Ledger API's default is multi-hash, the validator's is single. */
  signing?: SigningMode;
}

export interface KeyView {
  fingerprint: string;
  /** Absent for a kind of key that is not known here. */
  curve?: Curve;
  /** X.509 DER, in base64. */
  publicKey: string;
  usage: string[];
}

export interface HostView {
  uid: string;
  permission: Permission | 'unknown';
  /** Absent while it is active. */
  state?: string;
}

export interface SigningKeysView {
  threshold: number;
  keys: KeyView[];
}

export type MappingView =
  | { kind: 'NamespaceDelegation'; namespace: string; key: KeyView; scope: string }
  | { kind: 'PartyToKeyMapping'; party: string; signingKeys: SigningKeysView }
  | {
      kind: 'PartyToParticipant';
      party: string;
      threshold: number;
      hosts: HostView[];
      signingKeys?: SigningKeysView;
    }
  | { kind: 'Other'; name: string };

export interface TopologyView {
  /** Hex, recomputed from the bytes. */
  hash: string;
  version: number;
  operation: 'add' | 'remove' | 'unknown';
  serial: number;
  mapping: MappingView;
  /** What it means, a sentence each. */
  meaning: string[];
}

export interface NeededSignature {
  fingerprint: string;
  name?: string;
  curve: Curve;
  /** Why this key must sign. */
  reason: string;
  /** Hex of the bytes to sign. */
  hash: string;
  /** The key store can make it; otherwise it must be imported. */
  held: boolean;
  signed: boolean;
}

export interface HostStatus extends HostView {
  /** Its name in the network; absent for someone else's participant. */
  name?: string;
  approved: boolean;
}

/** An onboarding or a change of keys, from its review to its being in force. */
export interface ChangeReview {
  id: string;
  purpose: 'onboarding' | 'keys';
  route: Route;
  partyId: string;
  synchronizer: string;
  /** What it waits for: signatures, sending, or the approval of hosts. */
  stage: 'unsigned' | 'signed' | 'proposed' | 'done';
  transactions: TopologyView[];
  /** Hex, recomputed; absent when the transactions are signed singly. */
  multiHash?: string;
  /** The node's own multi-hash, where a node generated the topology. */
  nodeMultiHash?: string;
  /** Who made the topology, and how it was checked. */
  origin: string;
  signatures: NeededSignature[];
  hosts: HostStatus[];
}

export interface PendingChange {
  id: string;
  purpose: ChangeReview['purpose'];
  partyId: string;
  synchronizer: string;
  createdAt: string;
}

export interface PartySummary {
  party: string;
  hint: string;
  /** The names of the network's participants that host it. */
  hosts: string[];
  /** Its namespace is no participant's. */
  external: boolean;
  /** A key that is known to be this party's is held here. */
  canSign: boolean;
}

export interface Hosting {
  serial: number;
  hash: string;
  validFrom?: string;
  threshold: number;
  hosts: HostStatus[];
  signingKeys?: SigningKeysView;
}

/** A party that one of the network's participants has been asked to host. */
export interface HostingRequest {
  party: string;
  participant: string;
  synchronizer: string;
  /** Hex, of the proposal. */
  hash: string;
}

/** A party's topology on one synchronizer. */
export interface PartyTopology {
  party: string;
  synchronizer: string;
  /** Absent while the party is only proposed. */
  hosting?: Hosting;
  signingKeys?: SigningKeysView & { from: 'PartyToParticipant' | 'PartyToKeyMapping' };
  /** The keys that may change this topology. */
  namespaceKeys: (KeyView & { scope: string })[];
  proposals: Hosting[];
  /** By fingerprint, the names of the keys that are in the key store. */
  keyNames: Record<string, string>;
}
