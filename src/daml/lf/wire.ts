// Protobuf, read one message at a time: what is not asked for is skipped, not decoded.
import { inputError, type WorkbenchError } from '../../core/base/errors';
import { plural } from '../../core/base/words';

/** As in Canton. */
export const MAX_MESSAGE_DEPTH = 1000;

/** Of one message, such as a package with its tables. */
const MAX_FIELDS = 1_000_000;

export function damaged(cause: string): WorkbenchError {
  return inputError(`A Daml package is damaged: ${cause}.`, 'Build or download its DAR again.');
}

export const tooDeep = (limit: number): WorkbenchError =>
  damaged(`it nests deeper than the limit of ${limit} levels`);

const tooWide = (): WorkbenchError =>
  damaged(`it lists more than the limit of ${plural(MAX_FIELDS, 'item')}`);

const [VARINT, FIXED64, BYTES, FIXED32] = [0, 1, 2, 5];

/** Where the last varint or field ended, and where that field's content began. */
let cursor = 0;
let content = 0;

/** Exact up to 2^53, which covers every index and length. */
function readVarint(bytes: Uint8Array, start: number, end: number): number {
  let value = 0;
  let scale = 1;
  for (let at = start; at < end && at < start + 10; at++) {
    const byte = bytes[at];
    value += (byte & 0x7f) * scale;
    if (byte < 0x80) {
      cursor = at + 1;
      return value;
    }
    scale *= 128;
  }
  throw damaged('a number is cut short');
}

/** Gives its number. Most tags and lengths take one byte, and are read here without a call. */
function readField(bytes: Uint8Array, start: number, end: number): number {
  cursor = start + 1;
  const tag = bytes[start] < 0x80 ? bytes[start] : readVarint(bytes, start, end);
  const type = tag & 7;
  content = cursor;
  if (type === BYTES) {
    const isShort = cursor < end && bytes[cursor] < 0x80;
    const length = isShort ? bytes[cursor++] : readVarint(bytes, cursor, end);
    content = cursor;
    cursor += length;
  } else if (type === VARINT) readVarint(bytes, cursor, end);
  else if (type === FIXED64 || type === FIXED32) cursor += type === FIXED64 ? 8 : 4;
  else throw damaged('it is not protobuf');
  if (cursor > end || tag < 8) throw damaged('a field is cut short');
  return tag >>> 3;
}

export class Message {
  /** Three numbers a field: its number, and where its content starts and ends. */
  private readonly fields: number[] = [];

  constructor(
    private readonly buffer: Buffer,
    start = 0,
    end = buffer.length,
    readonly depth = 0,
  ) {
    if (depth > MAX_MESSAGE_DEPTH) throw tooDeep(MAX_MESSAGE_DEPTH);
    for (let at = start; at < end; at = cursor) {
      const field = readField(buffer, at, end);
      if (this.fields.push(field, content, cursor) > 3 * MAX_FIELDS) throw tooWide();
    }
  }

  static of(bytes: Uint8Array): Message {
    return new Message(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength));
  }

  get fieldCount(): number {
    return this.fields.length / 3;
  }

  has(field: number): boolean {
    return this.find(field) >= 0;
  }

  /** The number of the field that a oneof holds, or 0. */
  choice(besides = 0): number {
    for (let at = this.fields.length - 3; at >= 0; at -= 3) {
      if (this.fields[at] !== besides) return this.fields[at];
    }
    return 0;
  }

  uint(field: number): number {
    const at = this.find(field);
    return at < 0 ? 0 : readVarint(this.buffer, this.fields[at + 1], this.fields[at + 2]);
  }

  /** Packed or not. */
  uints(field: number): number[] {
    const values: number[] = [];
    for (let at = 0; at < this.fields.length; at += 3) {
      if (this.fields[at] !== field) continue;
      const end = this.fields[at + 2];
      for (let from = this.fields[at + 1]; from < end; from = cursor) {
        if (values.push(readVarint(this.buffer, from, end)) > MAX_FIELDS) throw tooWide();
      }
    }
    return values;
  }

  int32(field: number): number {
    return Number(BigInt.asIntN(32, this.uint64(field)));
  }

  sint64(field: number): bigint {
    const value = this.uint64(field);
    return (value >> 1n) ^ -(value & 1n);
  }

  sfixed64(field: number): bigint {
    const bytes = this.bytes(field);
    if (bytes.length !== 8) throw damaged('a time is cut short');
    return bytes.readBigInt64LE();
  }

  bytes(field: number): Buffer {
    const at = this.find(field);
    return at < 0
      ? Buffer.alloc(0)
      : this.buffer.subarray(this.fields[at + 1], this.fields[at + 2]);
  }

  /** An absent message reads as an empty one. */
  message(field: number): Message {
    const at = this.find(field);
    return at < 0 ? new Message(this.buffer, 0, 0, this.depth + 1) : this.messageAt(at);
  }

  messages<T>(field: number, read: (message: Message) => T): T[] {
    const items: T[] = [];
    for (let at = 0; at < this.fields.length; at += 3) {
      if (this.fields[at] === field) items.push(read(this.messageAt(at)));
    }
    return items;
  }

  /** Handles on the items of a repeated field, for `messageAt`, `textAt` and `sizeAt`. */
  places(field: number): number[] {
    const places: number[] = [];
    for (let at = 0; at < this.fields.length; at += 3)
      if (this.fields[at] === field) places.push(at);
    return places;
  }

  messageAt(place: number): Message {
    return new Message(this.buffer, this.fields[place + 1], this.fields[place + 2], this.depth + 1);
  }

  /** `messageAt(place).message(outer).uint(inner)`, for any path, without making the messages. */
  uintAt(place: number, path: readonly number[]): number {
    let start = this.fields[place + 1];
    let end = this.fields[place + 2];
    for (let step = 0; step < path.length; step++) {
      const limit = end;
      end = -1;
      for (let at = start; at < limit; at = cursor) {
        if (readField(this.buffer, at, limit) !== path[step]) continue;
        start = content;
        end = cursor;
      }
    }
    return end < 0 ? 0 : readVarint(this.buffer, start, end);
  }

  textAt(place: number): string {
    return this.buffer.toString('utf8', this.fields[place + 1], this.fields[place + 2]);
  }

  sizeAt(place: number): number {
    return this.fields[place + 2] - this.fields[place + 1];
  }

  private uint64(field: number): bigint {
    const digits = this.bytes(field).subarray(0, 10);
    const value = digits.reduceRight((sum, byte) => (sum << 7n) | BigInt(byte & 0x7f), 0n);
    return BigInt.asUintN(64, value);
  }

  private find(field: number): number {
    let at = this.fields.length - 3;
    while (at >= 0 && this.fields[at] !== field) at -= 3;
    return at;
  }
}
