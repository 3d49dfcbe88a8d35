import { BinaryWriter, WireType } from '@bufbuild/protobuf/wire';

/** A number or boolean is a varint, a list repeats its field, and `undefined` leaves it out. */
export type FieldValue = number | boolean | string | Uint8Array | Scalar | undefined | FieldValue[];

type Scalar = { sint64: bigint } | { sfixed64: bigint };

function write(writer: BinaryWriter, field: number, value: FieldValue): void {
  if (value === undefined) return;
  if (Array.isArray(value)) for (const item of value) write(writer, field, item);
  else if (typeof value === 'string') writer.tag(field, WireType.LengthDelimited).string(value);
  else if (typeof value !== 'object') writer.tag(field, WireType.Varint).int32(Number(value));
  else if ('sint64' in value) writer.tag(field, WireType.Varint).sint64(value.sint64);
  else if ('sfixed64' in value) writer.tag(field, WireType.Bit64).sfixed64(value.sfixed64);
  else writer.tag(field, WireType.LengthDelimited).bytes(value);
}

export type Fields = Record<number, FieldValue>;

/** A protobuf message, from its values by field number. */
export function message(fields: Fields = {}): Uint8Array {
  const writer = new BinaryWriter();
  for (const [field, value] of Object.entries(fields)) write(writer, Number(field), value);
  return writer.finish();
}

/** Gives each distinct entry one index. */
export class Interner<T extends string | Uint8Array> {
  readonly entries: T[] = [];
  private readonly indexes = new Map<string, number>();

  add(entry: T): number {
    const key = typeof entry === 'string' ? entry : Buffer.from(entry).toString('latin1');
    const known = this.indexes.get(key);
    if (known !== undefined) return known;
    this.indexes.set(key, this.entries.length);
    return this.entries.push(entry) - 1;
  }
}
