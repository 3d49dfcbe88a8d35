import type { InFlight } from '../../src/workflows/reassignments';
import type {
  RepairPlan,
  RepairRequest,
  RepairResult,
  SavedExports,
} from '../../src/workflows/repair';
import type { SearchRequests } from '../contracts/protocol';
import type { ArgumentOf } from '../shared/commands';

export interface RepairStatus {
  /** The aliases of the synchronizers that the participant has left. */
  disconnected: string[];
  saved: SavedExports;
}

export interface RepairProtocol {
  requests: SearchRequests & {
    status(participant: string): RepairStatus;
    inFlight(): InFlight;
    pickFile(): string;
    plan(request: RepairRequest): RepairPlan;
    /** Asks for confirmation; for an export, for a file. */
    apply(agreed: { request: RepairRequest; plan: RepairPlan }): RepairResult;
    reconnect(participant: string): void;
  };
  input: ArgumentOf<'canton.showRepair'>;
}
