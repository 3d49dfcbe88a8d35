// The running network: its state, its journal and its clock.
import { hash } from 'node:crypto';
import { PrivateKey } from '../core/crypto/keys';
import { nowMicros } from '../core/time';
import { apply, type Change } from './state/changes';
import type { Journal } from './state/journal';
import type { Clock, LedgerState } from './state/model';
import type { PackageFiles } from './state/package-files';

export const PROTOCOL_VERSION = 35;

/** Clients choose features by this version of Canton's APIs. */
export const API_VERSION = '3.5.10-embedded';

export const physicalId = (synchronizerId: string): string =>
  `${synchronizerId}::${PROTOCOL_VERSION}-0`;

export const logicalId = (id: string): string => id.replace(/::\d+-\d+$/, '');

export const later = (a: bigint, b: bigint): bigint => (a > b ? a : b);

export class Ledger {
  readonly startedAt = nowMicros();
  private journal?: Journal;
  private readonly keys = new Map<string, PrivateKey>();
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
    this.journal?.append(change);
    apply(this.state, change);
    this.announce();
  }

  /** For a state that no change leads to: a pruned or a reverted one. */
  restartFrom(state: LedgerState): void {
    this.journal?.restart(state);
    if (Buffer.compare(state.seed, this.state.seed) !== 0) this.keys.clear();
    this.state = state;
    this.announce();
  }

  /** Waits for the next change, or for that long at most. */
  async changed(signal: AbortSignal, atMostMs?: number): Promise<void> {
    signal.throwIfAborted();
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        signal.removeEventListener('abort', wake);
        this.watchers.delete(wake);
        resolve();
      };
      const timer = atMostMs === undefined ? undefined : setTimeout(wake, atMostMs);
      signal.addEventListener('abort', wake);
      this.watchers.add(wake);
    });
    signal.throwIfAborted();
  }

  now(): bigint {
    const { standsStill, micros, pausedAt } = this.state.clock;
    return standsStill ? micros : (pausedAt ?? nowMicros()) + micros;
  }

  /** The time that the network has reached, even where the clock stands still. */
  recordTime(): bigint {
    return later(this.now(), this.state.lastRecordTime);
  }

  /** Record times rise across all synchronizers, so that one order holds for the whole network. */
  nextRecordTime(): bigint {
    return later(this.now(), this.state.lastRecordTime + 1n);
  }

  advanceClock(by: bigint): void {
    const clock: Clock = { ...this.state.clock, micros: this.state.clock.micros + by };
    this.commit({ kind: 'clock', clock });
  }

  /** The key that owns a node's namespace. */
  keyOf(node: string): PrivateKey {
    let key = this.keys.get(node);
    if (!key) {
      const secret = hash('sha256', Buffer.concat([this.state.seed, Buffer.from(node)]), 'buffer');
      this.keys.set(node, (key = new PrivateKey('ed25519', secret)));
    }
    return key;
  }

  close(): void {
    this.journal?.close();
    this.journal = undefined;
  }

  private announce(): void {
    for (const watcher of this.watchers) watcher();
  }
}
