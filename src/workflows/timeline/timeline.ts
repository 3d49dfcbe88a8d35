// Merges what each participant saw into one history. The panel runs it too, so it imports little.
import type { ErrorDescription } from '../../core/base/errors';

export const MAX_TIMELINE_ENTRIES = 2000;

export type EntryKind =
  'transaction' | 'rejection' | 'unassignment' | 'assignment' | 'topology' | 'repair';

/** One participant's part of an entry. */
export interface Lane {
  /** Absent for a rejection before sequencing. */
  offset?: string;
  summary: string;
  /** Its own parties that saw it. */
  parties: string[];
  /** How many events it saw. */
  events: number;
  submitted: boolean;
}

export interface TimelineEntry {
  key: string;
  kind: EntryKind;
  /** The record time; for a rejection before sequencing, the participant's own. */
  time: string;
  micros: bigint;
  synchronizerId?: string;
  updateId?: string;
  commandId?: string;
  /** Of a rejection. */
  submissionId?: string;
  error?: ErrorDescription;
  /** The first few contracts that it archived or moved; of a rejection, that it could not have. */
  contractIds: string[];
  /** By participant. */
  lanes: Record<string, Lane | undefined>;
}

/** Where reading began on a participant, in ledger time. Absent when it began at the beginning. */
export type Horizons = Record<string, bigint | undefined>;

const isEarly = ({ lanes }: TimelineEntry): number =>
  Number(Object.values(lanes).every((lane) => lane?.offset === undefined));

/** While the clock stands still, a rejection before sequencing has the time of the update before it. */
const inOrder = (a: TimelineEntry, b: TimelineEntry): number =>
  a.micros < b.micros ? -1 : a.micros > b.micros ? 1 : isEarly(a) - isEarly(b);

/** The newest entries, in record-time order. */
export class Timeline {
  private sorted: TimelineEntry[] = [];
  private readonly byKey = new Map<string, TimelineEntry>();
  private touches?: Map<string, TimelineEntry[]>;
  /** Older entries have been dropped. */
  overflowed = false;

  constructor(private readonly capacity = MAX_TIMELINE_ENTRIES) {}

  /** Oldest first. */
  get entries(): readonly TimelineEntry[] {
    return this.sorted;
  }

  get(key: string): TimelineEntry | undefined {
    return this.byKey.get(key);
  }

  add(sightings: readonly TimelineEntry[]): void {
    for (const sighting of sightings) {
      const known = this.byKey.get(sighting.key);
      if (known) {
        known.lanes = { ...known.lanes, ...sighting.lanes };
        known.commandId ??= sighting.commandId;
        known.contractIds = [...new Set([...known.contractIds, ...sighting.contractIds])];
      } else {
        this.byKey.set(sighting.key, sighting);
        this.sorted.push(sighting);
      }
    }
    const all = this.sorted.toSorted(inOrder);
    const dropped = all.splice(0, Math.max(0, all.length - this.capacity));
    for (const { key } of dropped) this.byKey.delete(key);
    this.overflowed ||= dropped.length > 0;
    this.sorted = all;
    this.touches = undefined;
  }

  /** The transaction or unassignment that took the contract which a rejected command wanted. */
  winnerOver(rejection: TimelineEntry): TimelineEntry | undefined {
    if (rejection.kind !== 'rejection') return undefined;
    for (const id of rejection.contractIds) {
      const touches = this.touchesOf(id);
      // A participant's clock, which times an early rejection, can lag behind the record time.
      const last = touches.findLast(({ micros }) => micros <= rejection.micros) ?? touches[0];
      if (last && last.kind !== 'assignment') return last;
    }
    return undefined;
  }

  private touchesOf(contractId: string): TimelineEntry[] {
    if (!this.touches) {
      this.touches = new Map();
      for (const entry of this.sorted) {
        for (const id of entry.kind === 'rejection' ? [] : entry.contractIds) {
          if (!this.touches.get(id)?.push(entry)) this.touches.set(id, [entry]);
        }
      }
    }
    return this.touches.get(contractId) ?? [];
  }
}

/** In the words of the participant that saw most of it. */
export function summaryOf({ lanes }: TimelineEntry): string {
  const seen = Object.values(lanes).flatMap((lane) => lane ?? []);
  return seen.sort((a, b) => b.events - a.events)[0]?.summary ?? '';
}

/** Whether an empty lane says only that this part of the participant's history was not read. */
export function isUnread(entry: TimelineEntry, participant: string, horizons: Horizons): boolean {
  const horizon = horizons[participant];
  const local = entry.kind === 'rejection' || entry.kind === 'repair';
  return !local && !entry.lanes[participant] && horizon !== undefined && entry.micros < horizon;
}
