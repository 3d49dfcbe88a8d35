// The file that a running ledger writes to: the state at some moment, then each change since.
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { fileFault, messageOf } from '../../core/base/errors';
import { wrongState, type LedgerError } from '../base/errors';
import { Draft, syncFolder } from './draft';
import { lengthFile } from './files';
import { CHUNK, encodeRecord } from './records';

/** A write outlives the process at once, and a loss of power after this long. */
const SYNC_DELAY_MS = 200;

function writeAll(file: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length;) {
    done += fs.writeSync(file, bytes, done, bytes.length - done, position + done);
  }
}

/** A failure of the disk, as a client is told of it. Any other error is left as it is. */
export function storageFailure(path: string, error: unknown): unknown {
  if (!(error instanceof Error && 'syscall' in error)) return error;
  const { cause = `cannot be used (${error.message})`, wayOut = '' } = fileFault(error) ?? {};
  return wrongState('LEDGER_STORAGE_FAILED', `${path} ${cause}. ${wayOut}`.trim());
}

/** A moment in a journal. It holds until the journal is written anew, or cut back beyond it. */
export interface Mark {
  readonly end: number;
}

export interface JournalWatch {
  /** Whether this process still has the folder's lock. */
  isLocked?(): boolean;
  onFailure?(message: string): void;
}

export class Journal {
  private file: number;
  private syncTimer?: NodeJS.Timeout;
  /** Once set, what was written may not be on the disk, so nothing more is acknowledged. */
  private failure?: LedgerError;
  private marks: Mark[] = [];

  /** Continues a file after its last whole record. */
  constructor(
    readonly path: string,
    private end = fs.statSync(path).size,
    private readonly watch: JournalWatch = {},
  ) {
    this.file = fs.openSync(path, 'r+');
    fs.ftruncateSync(this.file, end);
    fs.rmSync(lengthFile(path), { force: true });
  }

  append(change: unknown): void {
    if (this.failure) throw this.failure;
    const record = encodeRecord(change);
    try {
      writeAll(this.file, record, this.end);
    } catch (error) {
      fs.ftruncateSync(this.file, this.end);
      throw storageFailure(this.path, error);
    }
    this.end += record.length;
    this.syncSoon();
  }

  mark(): Mark {
    if (this.marks.at(-1)?.end !== this.end) this.marks.push({ end: this.end });
    return this.marks.at(-1)!;
  }

  /** Drops all that was written after the mark, if it still holds. */
  cutBackTo(mark: Mark): boolean {
    const at = this.marks.indexOf(mark);
    if (at < 0 || this.failure) return false;
    fs.ftruncateSync(this.file, (this.end = mark.end));
    this.marks.length = at + 1;
    this.syncSoon();
    return true;
  }

  /** Writes it anew: records that stand for all up to the mark, then what was appended since. */
  compact(records: Iterable<unknown>, upTo: Mark): Promise<void> {
    return this.rewrite(records, async (draft) => {
      let copied = upTo.end;
      do {
        await draft.addFrom(this.path, copied, (copied = this.end));
        await draft.file.sync();
      } while (this.end - copied > 32 * CHUNK);
      const rest = Buffer.allocUnsafe(this.end - copied);
      fs.readSync(this.file, rest, 0, rest.length, copied);
      writeAll(draft.file.fd, rest, draft.size);
      this.switchTo(draft);
    });
  }

  /** Writes it anew, with only these records. `switched` runs before anything can be appended. */
  replace(records: Iterable<unknown>, switched: () => void): Promise<void> {
    return this.rewrite(records, async (draft) => {
      await draft.file.sync();
      this.switchTo(draft);
      switched();
    });
  }

  close(): void {
    clearTimeout(this.syncTimer);
    this.failure ??= wrongState('LEDGER_STORAGE_FAILED', 'The ledger is stopping.');
    try {
      fs.fdatasyncSync(this.file);
    } finally {
      fs.closeSync(this.file);
    }
    try {
      fs.writeFileSync(lengthFile(this.path), String(this.end));
    } catch {
      // The note only lets a later cut be noticed, and a full disk must not hinder a stop.
    }
  }

  private async rewrite(
    records: Iterable<unknown>,
    finish: (draft: Draft) => Promise<void>,
  ): Promise<void> {
    try {
      await Draft.of(this.path, async (draft) => {
        await draft.addRecords(records);
        await finish(draft);
      });
    } catch (error) {
      throw storageFailure(this.path, error);
    }
    await syncFolder(dirname(this.path)).catch((error: unknown) => this.flushFailed(error));
  }

  private switchTo(draft: Draft): void {
    if (this.failure) throw this.failure;
    // Windows does not replace a file that is open. Elsewhere, closing it frees it, which is slow.
    const closesFirst = process.platform === 'win32';
    if (closesFirst) fs.closeSync(this.file);
    try {
      fs.renameSync(draft.path, this.path);
      this.marks = [];
    } finally {
      if (!closesFirst) fs.close(this.file, () => {});
      this.file = fs.openSync(this.path, 'r+');
      this.end = fs.fstatSync(this.file).size;
      this.syncSoon();
    }
  }

  private syncSoon(): void {
    this.syncTimer ??= setTimeout(() => {
      this.syncTimer = undefined;
      const { file } = this;
      if (fs.statSync(this.path, { throwIfNoEntry: false })?.ino !== fs.fstatSync(file).ino) {
        this.fail('was deleted or replaced while the ledger ran');
      } else if (this.watch.isLocked?.() === false) {
        this.fail('is no longer locked by this ledger');
      }
      // A file that was replaced meanwhile has a successor with a sync of its own.
      fs.fdatasync(file, (error) => error && file === this.file && this.flushFailed(error));
    }, SYNC_DELAY_MS).unref();
  }

  private flushFailed(error: unknown): void {
    this.fail(`could not be flushed to the disk (${messageOf(error)})`);
  }

  private fail(cause: string): void {
    if (this.failure) return;
    const message = `${this.path} ${cause}, so the ledger takes no more changes. Save a snapshot of it, and start it again.`;
    this.failure = wrongState('LEDGER_STORAGE_FAILED', message);
    this.watch.onFailure?.(message);
  }
}
