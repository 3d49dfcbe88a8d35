import type { ParticipantRepairService } from '#proto/admin-participant';
import type { Network, Participant, ServiceClient } from '../../core/client';
import type { Task } from '../../core/base/task';
import type { ContractRow, PlacedContract } from '../contracts';
import type { Connection } from './connections';

export const MAX_SHOWN = 50;

/** A repair that runs for long must not look like one that failed. */
export const PATIENT = { timeoutMs: 3_600_000 };

export interface RepairContext extends Task {
  network: Network;
  participant: Participant;
  connections: Connection[];
  service: ServiceClient<(typeof ParticipantRepairService)['method']>;
}

/** One repair, checked against the ledger and ready to run. */
export interface PreparedRepair {
  effect: string;
  outcome: string;
  cautions: string[];
  shown: ContractRow[];
  count: number;
  /** What it takes away from a synchronizer, with blobs. */
  removes: PlacedContract[];
  /** Whatever else decides its result. */
  depends?: Uint8Array;
  /** A synchronizer to connect to afterwards, also if it had been left before. */
  rejoins?: string;
  run(): Promise<unknown>;
}

/** Without it, Canton imports no contract that has ever been reassigned. */
export const IMPORTS_REASSIGNED = 'parameters.enable-all-ledger-api-reassignments = true';
