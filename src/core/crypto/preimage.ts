import type { Identifier, Value } from '#proto/value';
import { WorkbenchError } from '../base/errors';
import { shortId } from '../canton/ids';
import { sha256 } from './hash';

/** The transaction is malformed, or holds something that its hashing scheme cannot cover. */
export class UnhashableError extends WorkbenchError {
  constructor(message: string, wayOut = 'Do not sign it. Prepare the transaction again.') {
    super(message, { wayOut, code: 'UNHASHABLE' });
  }
}

const HASH_BYTES = 32;
// Up to here a loop beats the call into native code.
const SHORT_STRING = 24;

const isAscending = (items: readonly string[]): boolean =>
  items.every((item, index) => index === 0 || items[index - 1] < item);

/** Parties are a set: their order and repeats on the wire do not count. */
export const sortedSet = (items: readonly string[]): readonly string[] =>
  isAscending(items) ? items : [...new Set(items)].sort();

/**
 * The bytes that go into a prepared transaction's hashes. Nested hashes share the one buffer:
 * `collapse` replaces what was written since a mark by its hash.
 */
export class Preimage {
  private buffer = Buffer.allocUnsafe(4000);
  length = 0;
  /** By entity name. Every record names its type, so the same few recur. */
  private readonly identifiers = new Map<string, { id: Identifier; bytes: Uint8Array }>();

  private reserve(count: number): void {
    if (this.length + count <= this.buffer.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.length + count));
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
  }

  collapse(mark: number): void {
    const digest = sha256(this.buffer.subarray(mark, this.length));
    this.length = mark;
    this.raw(digest);
  }

  digest(): Uint8Array {
    return Uint8Array.from(sha256(this.buffer.subarray(0, this.length)));
  }

  byte(value: number): void {
    this.reserve(1);
    this.buffer[this.length++] = value;
  }

  bool(value: boolean): void {
    this.byte(value ? 1 : 0);
  }

  /** Writes whether an optional part is there; the caller then writes the part. */
  present<T>(value: T | undefined): value is T {
    this.bool(value !== undefined);
    return value !== undefined;
  }

  int32(value: number): void {
    this.reserve(4);
    const { buffer, length } = this;
    buffer[length] = value >>> 24;
    buffer[length + 1] = value >>> 16;
    buffer[length + 2] = value >>> 8;
    buffer[length + 3] = value;
    this.length += 4;
  }

  int64(value: bigint): void {
    this.reserve(8);
    this.length = this.buffer.writeBigInt64BE(BigInt.asIntN(64, value), this.length);
  }

  raw(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  bytes(bytes: Uint8Array): void {
    this.int32(bytes.length);
    this.raw(bytes);
  }

  /** A seed or key hash. It has no length prefix, so another length would shift what follows. */
  hash(bytes: Uint8Array, what: string): void {
    if (bytes.length !== HASH_BYTES) {
      throw new UnhashableError(`${what} has ${bytes.length} bytes, not ${HASH_BYTES}.`);
    }
    this.raw(bytes);
  }

  string(text: string): void {
    this.reserve(4 + 3 * text.length);
    const { buffer } = this;
    const start = this.length + 4;
    let count = 0;
    if (text.length <= SHORT_STRING) {
      for (; count < text.length && text.charCodeAt(count) < 0x80; count++) {
        buffer[start + count] = text.charCodeAt(count);
      }
    }
    if (count < text.length) count = buffer.write(text, start);
    this.int32(count);
    this.length += count;
  }

  contractId(hex: string): void {
    if (hex.length % 2 !== 0 || /[^0-9a-f]/.test(hex)) {
      throw new UnhashableError(`The contract id "${shortId(hex)}" is not hex in lower case.`);
    }
    this.reserve(4 + hex.length);
    const count = this.buffer.write(hex, this.length + 4, 'hex');
    this.int32(count);
    this.length += count;
  }

  stringSet(items: readonly string[]): void {
    const sorted = sortedSet(items);
    this.int32(sorted.length);
    for (const item of sorted) this.string(item);
  }

  private dottedName(name: string): void {
    const segments = name.split('.');
    this.int32(segments.length);
    for (const segment of segments) this.string(segment);
  }

  identifier(id: Identifier | undefined): void {
    if (!id) throw new UnhashableError('A template id is missing.');
    const seen = this.identifiers.get(id.entityName);
    if (seen?.id.packageId === id.packageId && seen.id.moduleName === id.moduleName) {
      return this.raw(seen.bytes);
    }
    const start = this.length;
    this.string(id.packageId);
    this.dottedName(id.moduleName);
    this.dottedName(id.entityName);
    const bytes = Buffer.from(this.buffer.subarray(start, this.length));
    this.identifiers.set(id.entityName, { id, bytes });
  }

  optionalIdentifier(id: Identifier | undefined): void {
    if (this.present(id)) this.identifier(id);
  }

  /** A byte for the type, then the content. */
  value(value: Value | undefined): void {
    const sum = value?.sum;
    switch (sum?.case) {
      case 'unit':
        return this.byte(0);
      case 'bool':
        this.byte(1);
        return this.bool(sum.value);
      case 'int64':
        this.byte(2);
        return this.int64(sum.value);
      case 'numeric':
        this.byte(3);
        return this.string(sum.value);
      case 'timestamp':
        this.byte(4);
        return this.int64(sum.value);
      case 'date':
        this.byte(5);
        return this.int32(sum.value);
      case 'party':
        this.byte(6);
        return this.string(sum.value);
      case 'text':
        this.byte(7);
        return this.string(sum.value);
      case 'contractId':
        this.byte(8);
        return this.contractId(sum.value);
      case 'optional':
        this.byte(9);
        if (this.present(sum.value.value)) this.value(sum.value.value);
        return;
      case 'list':
        this.byte(10);
        this.int32(sum.value.elements.length);
        for (const element of sum.value.elements) this.value(element);
        return;
      case 'textMap':
        this.byte(11);
        this.int32(sum.value.entries.length);
        for (const entry of inKeyOrder(sum.value.entries)) {
          this.string(entry.key);
          this.value(entry.value);
        }
        return;
      case 'record':
        this.byte(12);
        this.optionalIdentifier(sum.value.recordId);
        this.int32(sum.value.fields.length);
        for (const field of sum.value.fields) {
          if (this.present(field.label || undefined)) this.string(field.label);
          this.value(field.value);
        }
        return;
      case 'variant':
        this.byte(13);
        this.optionalIdentifier(sum.value.variantId);
        this.string(sum.value.constructor$);
        return this.value(sum.value.value);
      case 'enum':
        this.byte(14);
        this.optionalIdentifier(sum.value.enumId);
        return this.string(sum.value.constructor$);
      case 'genMap':
        this.byte(15);
        this.int32(sum.value.entries.length);
        for (const entry of sum.value.entries) {
          this.value(entry.key);
          this.value(entry.value);
        }
        return;
      default:
        throw new UnhashableError('A value is missing, or of a kind that is not known.');
    }
  }
}

/** Canton holds a text map in the order of its keys' UTF-8 bytes. */
function inKeyOrder<Entry extends { key: string }>(entries: Entry[]): Entry[] {
  if (entries.length < 2) return entries;
  return entries
    .map((entry) => ({ entry, bytes: Buffer.from(entry.key) }))
    .sort((a, b) => Buffer.compare(a.bytes, b.bytes))
    .map(({ entry }) => entry);
}
