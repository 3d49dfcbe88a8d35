export { mediatorPruningStatus, pruneMediator, type MediatorPruningStatus } from './mediator';
export { DEFAULT_BLOCKS_TO_KEEP, pruneOrderer, type OrdererPruningStatus } from './orderer';
export { pruningOverview, type NodeOverview, type PruningOverview } from './overview';
export {
  offsetToPrune,
  participantPruningStatus,
  pruneParticipant,
  type ParticipantPruningStatus,
  type PruneTarget,
} from './participant';
export {
  checkSchedule,
  clearSchedule,
  getSchedule,
  previewCron,
  setSchedule,
  type PrunedNode,
  type Schedule,
  type ScheduleView,
} from './schedules';
export {
  checkPlan,
  disableMember,
  findMember,
  planInWords,
  planSequencerPrune,
  pruneSequencer,
  sequencerPruningStatus,
  type MemberStatus,
  type SequencerPrunePlan,
  type SequencerPruningStatus,
} from './sequencer';
