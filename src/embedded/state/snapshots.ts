// Named images of a ledger: in files if it has a folder, and otherwise in memory.
import { stat } from 'node:fs/promises';
import { writeRecordFile } from './draft';
import { snapshotFile } from './files';
import { capture, rowsOf, type Image } from './image';
import { imageRecords } from './image-records';
import { storageFailure, type Mark } from './journal';
import { loadState } from './load';
import type { LedgerState } from './model';
import { rebuild } from './rebuild';
import { damaged } from './records';

/** Small snapshots also stay in memory, since a test suite reverts to them again and again. */
const MAX_CACHED_ROWS = 50_000;
const MAX_CACHED = 16;

export interface Snapshot {
  image: Image;
  /** Where the journal ended when it was taken. */
  mark?: Mark;
}

/** Changes when the file does. */
const versionOf = (path: string): Promise<string | undefined> =>
  stat(path, { bigint: true }).then(
    ({ ino, size, mtimeNs }) => `${ino},${size},${mtimeNs}`,
    () => undefined,
  );

export class Snapshots {
  /** The latest comes last. */
  private readonly cached = new Map<string, Snapshot & { version?: string }>();

  constructor(private readonly keepFolder?: string) {}

  async save(name: string, snapshot: Snapshot): Promise<void> {
    if (!this.keepFolder) return void this.cached.set(name, snapshot);
    const path = snapshotFile(this.keepFolder, name);
    await writeRecordFile(path, imageRecords(snapshot.image)).catch((error: unknown) => {
      throw storageFailure(path, error);
    });
    this.cache(name, { ...snapshot, version: await versionOf(path) });
  }

  /** Gives it with a new state that is made from it. */
  async open(name: string): Promise<(Snapshot & { state: LedgerState }) | undefined> {
    const path = this.keepFolder && snapshotFile(this.keepFolder, name);
    const version = path && (await versionOf(path));
    const cached = this.cached.get(name);
    if (cached && cached.version === version) {
      return { ...cached, state: await rebuild(cached.image) };
    }
    const loaded = path && (await loadState(path));
    if (!loaded) return undefined;
    if (loaded.tornBytes > 0) throw damaged(path, loaded.end);
    const image = await capture(loaded.state);
    this.cache(name, { image, version });
    return { image, state: loaded.state };
  }

  /** Notes that the journal has been written anew from that snapshot. */
  setMark(name: string, mark: Mark | undefined): void {
    const cached = this.cached.get(name);
    if (cached) cached.mark = mark;
  }

  private cache(name: string, snapshot: Snapshot & { version?: string }): void {
    this.cached.delete(name);
    if (rowsOf(snapshot.image) > MAX_CACHED_ROWS) return;
    this.cached.set(name, snapshot);
    let rows = 0;
    for (const [at, [each, { image }]] of [...this.cached].reverse().entries()) {
      if ((rows += rowsOf(image)) > MAX_CACHED_ROWS || at >= MAX_CACHED) this.cached.delete(each);
    }
  }
}
