import type { InFlight, Move, MoveRequest } from '../../src/workflows/reassignments';
import type { Picks, SearchRequests } from '../contracts/protocol';

export interface ReassignmentsProtocol {
  requests: SearchRequests & {
    inFlight(): InFlight;
    reassign(request: MoveRequest & { unassignOnly: boolean }): Move[];
    complete(reassignmentId: string): Move;
  };
  input: Picks;
}
