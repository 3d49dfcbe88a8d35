// What is sequenced. All of it is plain data, and is stored as it stands.
import type { ParticipantPermission } from '#proto/ledger';
import type { Status } from '#proto/rpc-status';
import type { Ref } from '../../daml/lf/ast';

/** A Ledger API `Value` with its labels, encoded: a tenth of the memory of its objects. */
export type PackedValue = Uint8Array;

export interface ContractKey {
  value: PackedValue;
  /** In hex. */
  hash: string;
  maintainers: string[];
}

export interface Contract {
  id: string;
  templateId: Ref;
  packageName: string;
  argument: PackedValue;
  signatories: string[];
  /** The signatories too. */
  stakeholders: string[];
  key?: ContractKey;
  createdAt: bigint;
}

/** Nodes are listed in the order of execution; `last` is the place of a node's last descendant. */
export type TransactionNode = CreateNode | ExerciseNode | SilentNode;

export interface CreateNode {
  kind: 'create';
  contract: Contract;
  /** Archived in the same transaction. */
  transient?: boolean;
}

export interface ExerciseNode {
  kind: 'exercise';
  contractId: string;
  templateId: Ref;
  packageName: string;
  interfaceId?: Ref;
  choice: string;
  argument: PackedValue;
  result: PackedValue;
  actors: string[];
  consuming: boolean;
  stakeholders: string[];
  informees: string[];
  last: number;
  transient?: boolean;
}

/** It has a node id and informees, but no event. */
export interface SilentNode {
  kind: 'read' | 'rollback';
  /** Of a fetch. */
  contractId?: string;
  informees: string[];
  last: number;
}

interface UpdateBase {
  id: string;
  synchronizerId: string;
  recordTime: bigint;
  traceId?: string;
}

export interface TransactionUpdate extends UpdateBase {
  kind: 'transaction';
  workflowId: string;
  ledgerTime: bigint;
  nodes: TransactionNode[];
  externalHash?: Uint8Array;
  /** Of imported contracts, which may have been reassigned before. */
  counter?: bigint;
}

export interface Move {
  reassignmentId: string;
  source: string;
  target: string;
  submitter: string;
  contracts: { contract: Contract; counter: bigint }[];
  /** Until then only the submitter of the unassignment may assign. */
  exclusiveUntil?: bigint;
}

export interface ReassignmentUpdate extends UpdateBase, Move {
  kind: 'unassign' | 'assign';
  workflowId: string;
}

export interface HostingChange {
  party: string;
  participantId: string;
  before?: ParticipantPermission;
  after?: ParticipantPermission;
}

export interface TopologyUpdate extends UpdateBase {
  kind: 'topology';
  changes: HostingChange[];
}

export type Update = TransactionUpdate | ReassignmentUpdate | TopologyUpdate;

export interface Submitter {
  userId: string;
  commandId: string;
  submissionId: string;
  actAs: string[];
  traceId: string;
}

export interface Completion extends Submitter {
  synchronizerId: string;
  recordTime: bigint;
  /** Where the search for an earlier submission of the command began. */
  deduplicationOffset?: bigint;
  rejection?: Status;
}

/** One participant's share of what was sequenced. */
export interface Delivery {
  participant: string;
  /** The informees that it hosted then. They fix which part of the update it has. */
  hosted: string[];
  completion?: Completion;
  /** It takes part in both halves of the reassignment. */
  reassigning?: boolean;
}

/** A submission on its way to the synchronizer. */
export interface Submission {
  ticket: number;
  participant: string;
  synchronizerId: string;
  submitter: Submitter;
  workflowId: string;
  submittedAt: bigint;
  /** The latest record time that it may get. */
  expiresAt: bigint;
  request: TransactionRequest | ReassignmentRequest;
}

export interface TransactionRequest {
  kind: 'transaction';
  ledgerTime: bigint;
  nodes: TransactionNode[];
  /** Contracts from earlier transactions, which must still be active. */
  inputs: Contract[];
  /** The parties whose participants must confirm. */
  confirmers: string[];
  deduplicationOffset?: bigint;
  external?: { hash: Uint8Array; uuid: string; preparedAt: bigint; maxRecordTime?: bigint };
}

export interface ReassignmentRequest extends Move {
  kind: 'unassign' | 'assign';
}

/** A measure of the work that an update takes to store or to forget. */
export function weightOf(update: Update | undefined): number {
  if (!update || update.kind === 'topology') return 1;
  return 1 + (update.kind === 'transaction' ? update.nodes : update.contracts).length;
}
