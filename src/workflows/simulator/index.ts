export { ledgerNow, moveClock, parseClockMove, readClock, type ClockView } from './clock';
export {
  holdSynchronizer,
  readHolds,
  readQueue,
  releaseSubmission,
  resumeSynchronizer,
  type QueuedView,
  type QueueView,
  type ReleasedView,
} from './hold';
export { heldInWords } from './wording';
