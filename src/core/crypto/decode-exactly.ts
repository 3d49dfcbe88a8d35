import {
  fromBinary,
  ScalarType,
  type DescField,
  type DescMessage,
  type MessageShape,
} from '@bufbuild/protobuf';
import { BinaryReader, WireType } from '@bufbuild/protobuf/wire';
import { MAX_MESSAGE_DEPTH, READ_OPTIONS } from '../canton/read-options';
import { plural } from '../base/words';

/** An empty message takes two bytes on the wire, and a hundred in memory. */
const MAX_FIELDS = 500_000;

/** Its message says which limit, as a clause. */
export class OverLimit extends Error {}

class CountingReader extends BinaryReader {
  private fields = 0;

  override tag(): [number, WireType] {
    if (++this.fields > MAX_FIELDS) {
      throw new OverLimit(`it holds more than the limit of ${plural(MAX_FIELDS, 'field')}`);
    }
    return super.tag();
  }
}

const WIRE_TYPES: Partial<Record<ScalarType, WireType>> = {
  [ScalarType.STRING]: WireType.LengthDelimited,
  [ScalarType.BYTES]: WireType.LengthDelimited,
  [ScalarType.DOUBLE]: WireType.Bit64,
  [ScalarType.FIXED64]: WireType.Bit64,
  [ScalarType.SFIXED64]: WireType.Bit64,
  [ScalarType.FLOAT]: WireType.Bit32,
  [ScalarType.FIXED32]: WireType.Bit32,
  [ScalarType.SFIXED32]: WireType.Bit32,
};

function fits(field: DescField, wireType: WireType): boolean {
  const mayBeDelimited = field.fieldKind === 'list' || field.message !== undefined;
  if (wireType === WireType.LengthDelimited && mayBeDelimited) return true;
  const scalar = field.scalar && WIRE_TYPES[field.scalar];
  return !field.message && wireType === (scalar ?? WireType.Varint);
}

function checkFraming(schema: DescMessage, reader: BinaryReader, end: number, depth: number): void {
  if (depth > MAX_MESSAGE_DEPTH) throw new OverLimit('its values nest too deep');
  const seen: unknown[] = [];
  while (reader.pos < end) {
    const [number, wireType] = reader.tag();
    const field = schema.fields.find((each) => each.number === number);
    if (field && field.fieldKind !== 'list') {
      if (seen.includes(field.oneof ?? field)) throw new Error(`${field} is there twice`);
      seen.push(field.oneof ?? field);
    }
    if (field && !fits(field, wireType)) throw new Error(`${field} has the wrong wire type`);
    if (field?.message) {
      const length = reader.uint32();
      checkFraming(field.message, reader, reader.pos + length, depth + 1);
    } else reader.skip(wireType, number, MAX_MESSAGE_DEPTH - depth);
  }
  if (reader.pos !== end) throw new Error(`${schema} overruns its length`);
}

/**
 * Decodes bytes that will be shown to a signer. The protobuf library overlooks wrong wire types and
 * lengths, where Canton's would read something else than is shown; this refuses them.
 */
export function decodeExactly<Schema extends DescMessage>(
  schema: Schema,
  bytes: Uint8Array,
): MessageShape<Schema> {
  checkFraming(schema, new CountingReader(bytes), bytes.length, 1);
  return fromBinary(schema, bytes, READ_OPTIONS);
}
