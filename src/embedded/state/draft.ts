// A file that takes another's place only when it is whole, and is on the disk.
import { randomUUID } from 'node:crypto';
import { mkdir, open, readdir, rename, rm, type FileHandle } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { CHUNK, encodeRecord, fileHeader, isZeros } from './records';

const SUFFIX = '.tmp';

/** A new name outlives a loss of power only once its folder is synced. Windows has no such step. */
export async function syncFolder(path: string): Promise<void> {
  if (process.platform === 'win32') return;
  const folder = await open(path);
  await folder.sync().finally(() => folder.close());
}

/** Deletes what a process that was killed has left half written. */
export async function removeDrafts(folder: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    if (name.endsWith(SUFFIX)) await rm(join(folder, name), { force: true });
  }
}

export class Draft {
  size = 0;

  private constructor(
    readonly path: string,
    private readonly target: string,
    readonly file: FileHandle,
  ) {}

  /** Nothing is left of a draft that `work` has not moved into place. */
  static async of<Result>(
    target: string,
    work: (draft: Draft) => Promise<Result>,
  ): Promise<Result> {
    await mkdir(dirname(target), { recursive: true });
    const path = `${target}.${randomUUID()}${SUFFIX}`;
    const file = await open(path, 'wx', 0o600);
    try {
      return await work(new Draft(path, target, file));
    } catch (error) {
      // A failed write does not name its file.
      if (error instanceof Error && 'syscall' in error) Object.assign(error, { path: target });
      throw error;
    } finally {
      await file.close();
      await rm(path, { force: true });
    }
  }

  async addRecords(records: Iterable<unknown>): Promise<void> {
    let pending = [fileHeader()];
    let bytes = 0;
    for (const value of records) {
      const record = encodeRecord(value);
      pending.push(record);
      if ((bytes += record.length) < CHUNK) continue;
      await this.add(Buffer.concat(pending));
      [pending, bytes] = [[], 0];
    }
    await this.add(Buffer.concat(pending));
  }

  /** Long runs of zeros become holes, which take no room. */
  async addFrom(path: string, start: number, end: number): Promise<void> {
    const source = await open(path);
    const buffer = Buffer.allocUnsafe(CHUNK);
    try {
      for (let at = start; at < end;) {
        const { bytesRead } = await source.read(buffer, 0, Math.min(CHUNK, end - at), at);
        if (bytesRead === 0) throw new Error(`${path} became shorter while it was read.`);
        const bytes = buffer.subarray(0, bytesRead);
        at += bytesRead;
        if (at < end && isZeros(bytes)) this.size += bytesRead;
        else await this.add(bytes);
      }
    } finally {
      await source.close();
    }
  }

  async moveIntoPlace(): Promise<void> {
    await this.file.sync();
    await rename(this.path, this.target);
    await syncFolder(dirname(this.target));
  }

  private async add(bytes: Buffer): Promise<void> {
    for (let done = 0; done < bytes.length;) {
      const { bytesWritten } = await this.file.write(bytes, done, bytes.length - done, this.size);
      done += bytesWritten;
      this.size += bytesWritten;
    }
  }
}

/** After a crash it is the old file or the new one. */
export const writeRecordFile = (path: string, records: Iterable<unknown>): Promise<void> =>
  Draft.of(path, async (draft) => {
    await draft.addRecords(records);
    await draft.moveIntoPlace();
  });

export const copyPart = (from: string, start: number, end: number, to: string): Promise<void> =>
  Draft.of(to, async (draft) => {
    await draft.addFrom(from, start, end);
    await draft.moveIntoPlace();
  });
