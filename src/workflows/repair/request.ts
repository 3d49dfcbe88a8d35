// What a repair is asked to do, and what it says that it will do. Plain data, for panels too.
import type { ContractRow } from '../contracts';

export type RepairOperation =
  | { operation: 'export'; parties: string[]; synchronizer?: string; offset?: bigint }
  | { operation: 'import'; file: string }
  | { operation: 'purge'; contractIds: string[] }
  | { operation: 'change-assignation'; contractIds: string[]; target: string }
  | { operation: 'rollback'; reassignmentId: string }
  | {
      operation: 'ignore' | 'unignore';
      synchronizer?: string;
      /** Sequencer counters, both inclusive. */
      from: bigint;
      to: bigint;
      /** Also events that the participant has processed. */
      force?: boolean;
    };

export type RepairRequest = RepairOperation & { participant?: string };

export interface RepairPlan {
  operation: RepairOperation['operation'];
  participant: string;
  /** What will happen, in a sentence. */
  effect: string;
  cautions: string[];
  /** The first few of `count`. */
  contracts: ContractRow[];
  count: number;
  /** How many contracts are exported first. */
  saves: number;
  /** The aliases of the synchronizers that the participant leaves meanwhile. */
  disconnects: string[];
  /** Stands for all that the repair touches. It runs only while that is as it was shown. */
  digest: string;
}

export interface RepairResult {
  /** What happened, in a sentence. */
  outcome: string;
  /** The export of what was removed or moved. */
  savedTo?: string;
  reconnected: string[];
}
