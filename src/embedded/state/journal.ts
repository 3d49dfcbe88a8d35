// A file of checksummed records: the state at some moment, then each change since.
import { Packr } from 'msgpackr/pack';
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import { systemCode, WorkbenchError } from '../../core/errors';

export const FORMAT_VERSION = 1;

const MAGIC = Buffer.from('CWLEDGER');
const FILE_HEADER = MAGIC.length + 4;
/** The payload's length, its checksum, and a checksum of those two. */
const RECORD_HEADER = 12;
/** A write outlives the process at once, and a loss of power after this long. */
const SYNC_DELAY_MS = 200;

// MessagePack, with Maps, Sets and bigints, and with shared objects stored once.
const codec = new Packr({ structuredClone: true, copyBuffers: true, mapsAsObjects: false });

function encodeRecord(value: unknown): Buffer {
  const payload = codec.pack(value);
  const record = Buffer.allocUnsafe(RECORD_HEADER + payload.length);
  record.writeUInt32BE(payload.length, 0);
  record.writeUInt32BE(crc32(payload), 4);
  record.writeUInt32BE(crc32(record.subarray(0, 8)), 8);
  record.set(payload, RECORD_HEADER);
  // The codec would keep a buffer as large as the largest state that it ever packed.
  if (payload.length > 1 << 20) codec.useBuffer(Buffer.allocUnsafeSlow(1 << 16));
  return record;
}

function writeAll(file: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length;) {
    done += fs.writeSync(file, bytes, done, bytes.length - done, position + done);
  }
}

/** Makes a file whose one record is `value`. After a crash it is the old file or the new one. */
export function writeRecordFile(path: string, value: unknown): void {
  const header = Buffer.alloc(FILE_HEADER, MAGIC);
  header.writeUInt32BE(FORMAT_VERSION, MAGIC.length);
  fs.mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.tmp`;
  const file = fs.openSync(draft, 'w', 0o600);
  try {
    writeAll(file, header, 0);
    writeAll(file, encodeRecord(value), FILE_HEADER);
    fs.fsyncSync(file);
  } finally {
    fs.closeSync(file);
  }
  fs.renameSync(draft, path);
}

const damaged = (path: string, at: number): WorkbenchError =>
  new WorkbenchError(`${path} is damaged at byte ${at}, and has been left as it is.`, {
    code: 'LEDGER_DAMAGED',
    wayOut: 'Reset the network, and then revert to a snapshot if you have one.',
  });

function checkHeader(path: string, bytes: Buffer): void {
  if (bytes.length < FILE_HEADER || !bytes.subarray(0, MAGIC.length).equals(MAGIC)) {
    throw damaged(path, 0);
  }
  const version = bytes.readUInt32BE(MAGIC.length);
  if (version === FORMAT_VERSION) return;
  throw new WorkbenchError(
    `${path} has format ${version}, and this Canton Workbench reads format ${FORMAT_VERSION}.`,
    { code: 'NEWER_FORMAT', wayOut: 'Update Canton Workbench, or use another network.' },
  );
}

export interface Records {
  values: unknown[];
  /** Where the last whole record ends. */
  end: number;
  tornBytes: number;
}

/** Drops a last record that was cut short. Damage before the last record is refused. */
export function readRecordFile(path: string): Records | undefined {
  let bytes: Buffer;
  try {
    bytes = fs.readFileSync(path);
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return undefined;
    throw error;
  }
  checkHeader(path, bytes);
  const values: unknown[] = [];
  let end = FILE_HEADER;
  for (let payload = payloadAt(bytes, end); payload; payload = payloadAt(bytes, end)) {
    values.push(codec.unpack(payload));
    end += RECORD_HEADER + payload.length;
  }
  // The codec holds on to the last bytes that it read, which would be the whole file.
  codec.unpack(Buffer.of(0));
  if (values.length === 0) throw damaged(path, end);
  for (let at = end + 1; at < bytes.length; at++) {
    if (payloadAt(bytes, at)) throw damaged(path, end);
  }
  return { values, end, tornBytes: bytes.length - end };
}

function payloadAt(bytes: Buffer, at: number): Buffer | undefined {
  const start = at + RECORD_HEADER;
  if (start > bytes.length) return undefined;
  const end = start + bytes.readUInt32BE(at);
  if (end === start || end > bytes.length) return undefined;
  if (crc32(bytes.subarray(at, at + 8)) !== bytes.readUInt32BE(at + 8)) return undefined;
  const payload = bytes.subarray(start, end);
  return crc32(payload) === bytes.readUInt32BE(at + 4) ? payload : undefined;
}

export class Journal {
  private file: number;
  private syncTimer?: NodeJS.Timeout;

  /** Continues a file after its last whole record. */
  constructor(
    readonly path: string,
    private end = fs.statSync(path).size,
  ) {
    this.file = fs.openSync(path, 'r+');
    fs.ftruncateSync(this.file, end);
  }

  append(change: unknown): void {
    const record = encodeRecord(change);
    try {
      writeAll(this.file, record, this.end);
    } catch (error) {
      fs.ftruncateSync(this.file, this.end);
      throw error;
    }
    this.end += record.length;
    this.syncTimer ??= setTimeout(() => {
      this.syncTimer = undefined;
      // The file may have been replaced meanwhile, and its successor was synced whole.
      fs.fdatasync(this.file, () => {});
    }, SYNC_DELAY_MS).unref();
  }

  /** Replaces the file with one that holds only this state. */
  restart(state: unknown): void {
    // Windows does not replace a file that is open.
    fs.closeSync(this.file);
    try {
      writeRecordFile(this.path, state);
    } finally {
      this.file = fs.openSync(this.path, 'r+');
      this.end = fs.fstatSync(this.file).size;
    }
  }

  close(): void {
    clearTimeout(this.syncTimer);
    fs.fdatasyncSync(this.file);
    fs.closeSync(this.file);
  }
}
