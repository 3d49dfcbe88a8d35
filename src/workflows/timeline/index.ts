export {
  MAX_TIMELINE_ENTRIES,
  Timeline,
  type EntryKind,
  type Horizons,
  type Lane,
  type TimelineEntry,
} from './timeline';
export { readTimeline, watchTimeline, type TimelineReading } from './watch';
