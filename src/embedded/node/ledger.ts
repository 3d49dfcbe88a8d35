// The running network: its state, its journal and its clock.
import { nowMicros } from '../../core/base/time';
import { atOnce, inTurns, type Turn, type Work } from '../../core/base/turns';
import { deriveNodeKey, type NodeKey } from '../base/node-key';
import { apply, type Change, type Repaired, type RepairPart } from '../state/changes';
import { capture } from '../state/image';
import { imageRecords } from '../state/image-records';
import type { Journal, Mark } from '../state/journal';
import type { LedgerState } from '../state/model';
import type { PackageFiles } from '../state/package-files';
import { packedChange } from '../state/packed-nodes';
import type { Snapshot } from '../state/snapshots';
import { untilWoken } from '../base/until-woken';

export const PROTOCOL_VERSION = 35;

/** Clients choose features by this version of Canton's APIs. */
export const API_VERSION = '3.5.10-embedded';

export const physicalId = (synchronizerId: string): string =>
  `${synchronizerId}::${PROTOCOL_VERSION}-0`;

export const later = (a: bigint, b: bigint): bigint => (a > b ? a : b);

export class Ledger {
  readonly startedAt = nowMicros();
  private journal?: Journal;
  private maintenance: Promise<unknown> = Promise.resolve();
  /** What is left to apply of a repair that the journal has whole. */
  private repairing?: Work;
  private readonly keys = new Map<string, NodeKey>();
  private readonly watchers = new Set<() => void>();

  constructor(
    public state: LedgerState,
    readonly packageFiles: PackageFiles,
  ) {}

  keepIn(journal: Journal): void {
    this.journal = journal;
  }

  /** Writes first: nobody can see a change that a crash would lose. */
  commit(change: Change): void {
    // Only this gives offsets to a participant under repair, and they must follow the repair's.
    if (change.kind === 'connected' && this.repairing) atOnce(this.repairing);
    const record = packedChange(change);
    this.journal?.append(record);
    apply(this.state, change);
    this.announce();
  }

  /**
   * All parts take effect or none does, though each is written and applied in a step of its own.
   * `check` and `turn` may refuse until the last is written. Call it `exclusively`.
   */
  async commitRepair(parts: Repaired['updates'][], check: () => void, turn: Turn): Promise<void> {
    const earlier = parts.slice(0, -1);
    for (const updates of earlier) {
      this.journal?.append({ kind: 'repairPart', updates } satisfies RepairPart);
      if (turn.isOver) await turn.next();
    }
    check();
    const last: Repaired = {
      kind: 'repaired',
      time: this.nextRecordTime(),
      updates: parts[earlier.length],
      earlierParts: earlier.length,
    };
    this.journal?.append(last);
    this.repairing = this.applying(parts.map((updates) => ({ ...last, updates })));
    await inTurns(this.repairing);
    this.repairing = undefined;
  }

  /** Snapshots, reverts, repairs and prunings take many turns, and run one after another. */
  exclusively<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.maintenance.then(work);
    this.maintenance = result.catch(() => {});
    return result;
  }

  /** The ledger as it is at the call. */
  async snapshot(): Promise<Snapshot> {
    const mark = this.journal?.mark();
    return { mark, image: await capture(this.state) };
  }

  /** Writes the journal anew, without what was pruned. Others go on writing meanwhile. */
  async compact(): Promise<void> {
    if (!this.journal) return;
    const { image, mark } = await this.snapshot();
    await this.journal?.compact(imageRecords(image), mark!);
  }

  /**
   * Takes up a state that was made from the snapshot, in one step, which ends with `switched`.
   * Gives the snapshot's place in the journal.
   */
  async revertTo(
    { image, mark, state }: Snapshot & { state: LedgerState },
    switched: () => void,
  ): Promise<Mark | undefined> {
    const { journal } = this;
    const takeUp = (): void => {
      mark = journal?.mark();
      if (Buffer.compare(state.seed, this.state.seed) !== 0) this.keys.clear();
      this.state = state;
      this.announce();
      switched();
    };
    if (!journal || (mark && journal.cutBackTo(mark))) takeUp();
    else await journal.replace(imageRecords(image), takeUp);
    return mark;
  }

  /** Calls `watcher` after each change, until the function that this gives is called. */
  watch(watcher: () => void): () => void {
    this.watchers.add(watcher);
    return () => this.watchers.delete(watcher);
  }

  /** Waits for the next change that `matters`, or for that long at most. */
  async changed(signal: AbortSignal, atMostMs?: number, matters?: () => boolean): Promise<void> {
    await untilWoken(signal, atMostMs, (wake) => this.watch(() => (matters?.() ?? true) && wake()));
  }

  /** It does not go back, even when the machine's clock does. */
  now(): bigint {
    const { clock, lastRecordTime } = this.state;
    return clock.standsStill
      ? clock.micros
      : later(this.machineTime() + clock.micros, lastRecordTime);
  }

  /** The time that the network has reached, even where the clock stands still. */
  recordTime(): bigint {
    return later(this.now(), this.state.lastRecordTime);
  }

  /** Record times rise across all synchronizers, so that one order holds for the whole network. */
  nextRecordTime(): bigint {
    return later(this.now(), this.state.lastRecordTime + 1n);
  }

  setClock(time: bigint): void {
    const { clock } = this.state;
    const micros = clock.standsStill ? time : time - this.machineTime();
    this.commit({ kind: 'clock', clock: { ...clock, micros } });
  }

  /** The key that owns a node's namespace. */
  keyOf(node: string): NodeKey {
    let key = this.keys.get(node);
    if (!key) this.keys.set(node, (key = deriveNodeKey(this.state.seed, node)));
    return key;
  }

  close(): void {
    this.journal?.close();
    this.journal = undefined;
  }

  private *applying(changes: Change[]): Work {
    for (const change of changes) {
      apply(this.state, change);
      this.announce();
      yield;
    }
  }

  private machineTime(): bigint {
    return this.state.clock.pausedAt ?? nowMicros();
  }

  private announce(): void {
    for (const watcher of this.watchers) watcher();
  }
}
