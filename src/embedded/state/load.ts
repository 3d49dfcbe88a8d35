// Reads a journal, record by record, into a state.
import { WorkbenchError } from '../../core/base/errors';
import { apply, type Change, type RepairPart } from './changes';
import { HISTORY_TABLES, imageReader, type ImageRecord } from './image-records';
import { migrate } from './migrations';
import type { LedgerState } from './model';
import { unpackedChange } from './packed-nodes';
import { rebuild } from './rebuild';
import { damaged, readRecords, type Extent } from './records';

export interface Loaded extends Extent {
  state: LedgerState;
}

export const isDamage = (error: unknown): error is WorkbenchError =>
  error instanceof WorkbenchError && error.code === 'LEDGER_DAMAGED';

class Replay {
  state?: LedgerState;
  private repairParts: RepairPart[] = [];

  constructor(
    private readonly takeChange: (state: LedgerState, change: Change) => void,
    private readonly takeImageRecord = imageReader(),
  ) {}

  async read(path: string): Promise<Loaded | undefined> {
    const extent = await readRecords(path, (record, format) =>
      migrate(record as object, format, (each) => this.take(each)),
    );
    if (!extent) return undefined;
    if (!this.state) throw damaged(path, extent.end);
    return { ...extent, state: this.state };
  }

  private async take(record: object): Promise<void> {
    if (this.state) return this.takeLater(this.state, record as Change | RepairPart);
    const image = this.takeImageRecord(record as ImageRecord);
    if (image) this.state = await rebuild(image);
  }

  private takeLater(state: LedgerState, record: Change | RepairPart): void {
    if (record.kind === 'repairPart') return void this.repairParts.push(record);
    if (record.kind === 'repaired') {
      // Any before its own belong to a repair that was cut short.
      const own = this.repairParts.slice(this.repairParts.length - (record.earlierParts ?? 0));
      this.repairParts = [];
      for (const { updates } of own) this.takeChange(state, { ...record, updates });
    }
    this.takeChange(state, unpackedChange(record));
  }
}

export const loadState = (path: string): Promise<Loaded | undefined> =>
  new Replay(apply).read(path);

function applyWithoutHistory(state: LedgerState, change: Change): void {
  if (change.kind === 'sequenced') {
    if (change.topology) apply(state, { ...change, deliveries: [] });
  } else if (!['repaired', 'queued', 'pruned'].includes(change.kind)) apply(state, change);
}

export interface Identities {
  /** Nodes, topology, parties and users, up to the damage if there is any. */
  state?: LedgerState;
  damage?: WorkbenchError;
  tornBytes?: number;
}

/** Takes little memory, however long the history is. */
export async function loadIdentities(path: string): Promise<Identities> {
  const replay = new Replay(applyWithoutHistory, imageReader(HISTORY_TABLES));
  try {
    return (await replay.read(path)) ?? {};
  } catch (error) {
    if (isDamage(error)) return { state: replay.state, damage: error };
    throw error;
  }
}
