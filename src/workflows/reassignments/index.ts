export {
  completeReassignment,
  reassign,
  reassignmentsInFlight,
  unassignedContracts,
  type InFlight,
  type Move,
  type MoveRequest,
  type Unassignment,
} from './reassign';
