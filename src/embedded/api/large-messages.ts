// Reads and writes protobuf in pieces, so that a large message takes turns with other calls.
import { create, mergeFromBinary, toBinary } from '@bufbuild/protobuf';
import type { DescField, DescMessage, MessageShape } from '@bufbuild/protobuf';
import { BinaryReader, BinaryWriter, WireType } from '@bufbuild/protobuf/wire';
import { MAX_MESSAGE_DEPTH } from '../../core/canton/read-options';
import type { Work } from '../../core/base/turns';
import { watchHeap } from '../base/heap';
import { weightOf } from '../base/weight';
import { MAX_EMPTY_ELEMENTS, requestTooHeavy, tooManyEmptyElements } from './limits';

/** What is read, and what is written, in one go: each takes a few milliseconds at most. */
const PIECE_BYTES = 16 * 1024;
const PIECE_WEIGHT = 2000;

type Fields = Record<string, unknown>;
type Oneof = { case?: string; value?: unknown };

/** The type of a field that holds messages. Protobuf's own types have special forms in memory. */
function nestedType(field: DescField | undefined): DescMessage | undefined {
  const type = field?.fieldKind === 'map' ? undefined : field?.message;
  return type?.typeName.startsWith('google.protobuf.') ? undefined : type;
}

const fieldNumbered = (schema: DescMessage, number: number): DescField | undefined =>
  schema.fields.find((field) => field.number === number);

function valueIn(message: Fields, { oneof, localName }: DescField): unknown {
  if (!oneof) return message[localName];
  const held = message[oneof.localName] as Oneof | undefined;
  return held?.case === localName ? held.value : undefined;
}

const withOnly = ({ oneof, localName }: DescField, value: unknown): Fields =>
  oneof ? { [oneof.localName]: { case: localName, value } } : { [localName]: value };

const encodeWhole = (schema: DescMessage, message: unknown): Uint8Array =>
  toBinary(schema, create(schema, message as Fields));

function* encodeField(field: DescField, value: unknown, parts: Uint8Array[]): Work {
  const type = nestedType(field);
  if (!type) return void parts.push(encodeWhole(field.parent, withOnly(field, value)));
  const isList = field.fieldKind === 'list';
  let batch: unknown[] = [];
  let batchWeight = 0;
  const flush = (): void => {
    if (batch.length > 0) parts.push(encodeWhole(field.parent, withOnly(field, batch)));
    batch = [];
    batchWeight = 0;
  };
  for (const item of isList ? (value as unknown[]) : [value]) {
    const weight = isList ? weightOf(item, PIECE_WEIGHT) : Infinity;
    if (weight < PIECE_WEIGHT) {
      batch.push(item);
      if ((batchWeight += weight) < PIECE_WEIGHT) continue;
      flush();
    } else {
      flush();
      const bytes = yield* encoding(type, item);
      const header = new BinaryWriter().tag(field.number, WireType.LengthDelimited);
      parts.push(header.uint32(bytes.length).finish(), bytes);
    }
    yield;
  }
  flush();
}

/** The bytes that `toBinary` gives. The message may be a plain object, as `create` takes it. */
export function* encoding(schema: DescMessage, message: unknown): Work<Uint8Array> {
  if (weightOf(message, PIECE_WEIGHT) < PIECE_WEIGHT) return encodeWhole(schema, message);
  const parts: Uint8Array[] = [];
  for (const field of schema.fields.toSorted((a, b) => a.number - b.number)) {
    const value = valueIn(message as Fields, field);
    if (value !== undefined) yield* encodeField(field, value, parts);
  }
  return new Uint8Array(Buffer.concat(parts));
}

/** An empty message takes two bytes on the wire, and hundreds in memory. */
function* checkEmptyElements(root: DescMessage, bytes: Uint8Array): Work {
  const reader = new BinaryReader(bytes);
  const open = [{ schema: root, end: bytes.length }];
  let empty = 0;
  for (let count = 1; reader.pos < bytes.length; count++) {
    if (count % PIECE_WEIGHT === 0) yield;
    while (reader.pos >= open.at(-1)!.end) open.pop();
    const [number, wireType] = reader.tag();
    const field = fieldNumbered(open.at(-1)!.schema, number);
    const hasLength = wireType === WireType.LengthDelimited;
    const isEmptyElement = hasLength && field?.fieldKind === 'list' && bytes[reader.pos] === 0;
    if (isEmptyElement && ++empty > MAX_EMPTY_ELEMENTS) throw tooManyEmptyElements();
    const schema = nestedType(field);
    if (schema && hasLength) {
      const length = reader.uint32();
      open.push({ schema, end: reader.pos + length });
    } else reader.skip(wireType, number);
  }
}

/** The message that the next occurrence of a field is read into. */
function nextIn(message: Fields, field: DescField, type: DescMessage): Fields {
  const held = valueIn(message, field);
  if (held && field.fieldKind !== 'list') return held as Fields;
  const added = create(type) as Fields;
  if (held) (held as Fields[]).push(added);
  else Object.assign(message, withOnly(field, added));
  return added;
}

function* merge(schema: DescMessage, message: Fields, bytes: Uint8Array, depthLeft: number): Work {
  if (depthLeft <= 0) throw new Error(`messages are nested more than ${MAX_MESSAGE_DEPTH} deep`);
  let merged = 0;
  const mergeUpTo = (end: number): void => {
    const piece = bytes.subarray(merged, end);
    mergeFromBinary(schema, message as never, piece, { recursionLimit: depthLeft });
    merged = end;
  };
  const reader = new BinaryReader(bytes);
  while (bytes.length - merged > PIECE_BYTES && reader.pos < bytes.length) {
    const start = reader.pos;
    const [number, wireType] = reader.tag();
    const field = fieldNumbered(schema, number);
    const type = wireType === WireType.LengthDelimited && nestedType(field);
    const content = type ? reader.bytes() : reader.skip(wireType, number);
    if (type && content.length > PIECE_BYTES) {
      mergeUpTo(start);
      yield* merge(type, nextIn(message, field!, type), content, depthLeft - 1);
      merged = reader.pos;
    } else if (reader.pos - merged > PIECE_BYTES) {
      mergeUpTo(reader.pos);
      yield;
    }
  }
  mergeUpTo(bytes.length);
}

/** The message that `fromBinary` gives. One that would fill the heap is refused. */
export function* decodingRequest<Schema extends DescMessage>(
  schema: Schema,
  bytes: Uint8Array,
): Work<MessageShape<Schema>> {
  if (bytes.length > 2 * MAX_EMPTY_ELEMENTS) yield* checkEmptyElements(schema, bytes);
  const message = create(schema);
  const hasOutgrown = watchHeap();
  for (const pause of merge(schema, message, bytes, MAX_MESSAGE_DEPTH)) {
    if (hasOutgrown()) throw requestTooHeavy();
    yield pause;
  }
  return message;
}
