// The frame of a journal: a header with its format, then checksummed records.
import { Packr } from 'msgpackr/pack';
import { open, type FileHandle } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { systemCode, WorkbenchError } from '../../core/base/errors';

/** Raise it when a stored shape changes, and add a step to migrations.ts. */
export const FORMAT_VERSION = 2;

const MAGIC = Buffer.from('CWLEDGER');
const FILE_HEADER = MAGIC.length + 4;
/** The payload's length, its checksum, and a checksum of those two. */
const RECORD_HEADER = 12;
/** What is read, and so decoded, in one turn of the event loop. */
export const CHUNK = 128 * 1024;
const ZEROS = Buffer.alloc(CHUNK + RECORD_HEADER);

// MessagePack, with Maps, Sets and bigints, and with an object that a record repeats stored once.
const codec = new Packr({ structuredClone: true, copyBuffers: true, mapsAsObjects: false });

export function fileHeader(): Buffer {
  const header = Buffer.alloc(FILE_HEADER, MAGIC);
  header.writeUInt32BE(FORMAT_VERSION, MAGIC.length);
  return header;
}

export function encodeRecord(value: unknown): Buffer {
  const payload = codec.pack(value);
  const record = Buffer.allocUnsafe(RECORD_HEADER + payload.length);
  record.writeUInt32BE(payload.length, 0);
  record.writeUInt32BE(crc32(payload), 4);
  record.writeUInt32BE(crc32(record.subarray(0, 8)), 8);
  record.set(payload, RECORD_HEADER);
  // The codec would keep a buffer as large as the largest record that it ever packed.
  if (payload.length > 1 << 20) codec.useBuffer(Buffer.allocUnsafeSlow(1 << 16));
  return record;
}

/** Bytes that a record can hold in the place of the value. */
export const encodePiece = (value: unknown): Uint8Array => new Uint8Array(codec.pack(value));

export const decodePiece = (bytes: Uint8Array): unknown => codec.unpack(bytes);

export const isZeros = (bytes: Buffer): boolean => bytes.equals(ZEROS.subarray(0, bytes.length));

export const damaged = (path: string, at: number): WorkbenchError =>
  new WorkbenchError(`${path} is damaged at byte ${at}, and has been left as it is.`, {
    code: 'LEDGER_DAMAGED',
    wayOut: 'Restore a snapshot, or reset the network.',
  });

/** The length of the payload, if the bytes at that place are the header of a record. */
function lengthAt(bytes: Buffer, at: number, room: number): number | undefined {
  const length = bytes.readUInt32BE(at);
  if (length === 0 || length > room) return undefined;
  return crc32(bytes.subarray(at, at + 8)) === bytes.readUInt32BE(at + 8) ? length : undefined;
}

class RecordReader {
  private window = Buffer.alloc(0);
  private windowStart = 0;

  constructor(
    private readonly file: FileHandle,
    readonly size: number,
  ) {}

  /** Fewer at the end of the file. */
  async bytes(at: number, wanted: number): Promise<Buffer> {
    const length = Math.min(wanted, this.size - at);
    if (at < this.windowStart || at + length > this.windowStart + this.window.length) {
      const window = Buffer.allocUnsafe(Math.min(Math.max(length, CHUNK), this.size - at));
      let filled = 0;
      while (filled < window.length) {
        const most = Math.min(window.length - filled, 1 << 30);
        const { bytesRead } = await this.file.read(window, filled, most, at + filled);
        if (bytesRead === 0) break;
        filled += bytesRead;
      }
      [this.window, this.windowStart] = [window.subarray(0, filled), at];
    }
    return this.window.subarray(at - this.windowStart, at - this.windowStart + length);
  }

  async payloadAt(at: number): Promise<Buffer | undefined> {
    const header = await this.bytes(at, RECORD_HEADER);
    if (header.length < RECORD_HEADER) return undefined;
    const length = lengthAt(header, 0, this.size - at - RECORD_HEADER);
    if (length === undefined) return undefined;
    const payload = await this.bytes(at + RECORD_HEADER, length);
    return crc32(payload) === header.readUInt32BE(4) ? payload : undefined;
  }

  async hasRecordAfter(place: number): Promise<boolean> {
    for (let start = place + 1; start < this.size; start += CHUNK) {
      const bytes = await this.bytes(start, CHUNK + RECORD_HEADER);
      if (isZeros(bytes)) continue;
      for (let at = 0; at + RECORD_HEADER < bytes.length; at++) {
        const isHeader = lengthAt(bytes, at, this.size - start - at) !== undefined;
        if (isHeader && (await this.payloadAt(start + at))) return true;
      }
    }
    return false;
  }
}

function formatOf(path: string, header: Buffer): number {
  const isJournal = header.length === FILE_HEADER && header.subarray(0, MAGIC.length).equals(MAGIC);
  const format = isJournal ? header.readUInt32BE(MAGIC.length) : 0;
  if (format === 0) throw damaged(path, 0);
  if (format <= FORMAT_VERSION) return format;
  throw new WorkbenchError(
    `${path} has format ${format}, and this Canton Workbench reads up to format ${FORMAT_VERSION}.`,
    { code: 'NEWER_FORMAT', wayOut: 'Update Canton Workbench, or use another network.' },
  );
}

export interface Extent {
  format: number;
  /** Where the last whole record ends. */
  end: number;
  /** How many bytes follow it. */
  tornBytes: number;
}

/** Leaves out an end that holds no whole record. Damage before a whole record is refused. */
export async function readRecords(
  path: string,
  take: (value: unknown, format: number) => void | Promise<void>,
): Promise<Extent | undefined> {
  const file = await open(path).catch((error: unknown) => {
    if (systemCode(error) !== 'ENOENT') throw error;
  });
  if (!file) return undefined;
  try {
    const reader = new RecordReader(file, (await file.stat()).size);
    const format = formatOf(path, await reader.bytes(0, FILE_HEADER));
    let end = FILE_HEADER;
    for (let payload; (payload = await reader.payloadAt(end));) {
      await take(codec.unpack(payload), format);
      end += RECORD_HEADER + payload.length;
    }
    if (end === FILE_HEADER || (await reader.hasRecordAfter(end))) throw damaged(path, end);
    return { format, end, tornBytes: reader.size - end };
  } finally {
    // The codec holds on to the last bytes that it read.
    codec.unpack(Buffer.of(0));
    await file.close();
  }
}
