// gRPC's framing: a flag byte, a length of four bytes, then the message.
import type { DescMessage } from '@bufbuild/protobuf';
import { gunzipSync } from 'node:zlib';
import { messageOf } from '../../../core/base/errors';
import type { Work } from '../../../core/base/turns';
import { decodingRequest, encoding } from '../../api/large-messages';
import { MAX_REQUEST_BYTES } from '../../api/limits';
import { StatusError } from '../../base/errors';

const HEADER = 5;

export function* framing(schema: DescMessage, message: unknown): Work<Buffer> {
  const bytes = yield* encoding(schema, message);
  const framed = Buffer.allocUnsafe(HEADER + bytes.length);
  framed[0] = 0;
  framed.writeUInt32BE(bytes.length, 1);
  framed.set(bytes, HEADER);
  return framed;
}

/** Collects a request's chunks into messages, each as the work of reading it. */
export class Deframer {
  private chunks: Buffer[] = [];
  private size = 0;
  private needed = HEADER;

  constructor(private readonly schema: DescMessage) {}

  push(chunk: Buffer): Work<unknown>[] {
    this.chunks.push(chunk);
    this.size += chunk.length;
    const messages: Work<unknown>[] = [];
    while (this.size >= this.needed) {
      const bytes = this.chunks.length > 1 ? Buffer.concat(this.chunks) : this.chunks[0];
      const length = bytes.readUInt32BE(1);
      if (length > MAX_REQUEST_BYTES) {
        throw new StatusError(
          'RESOURCE_EXHAUSTED',
          `gRPC message exceeds maximum size ${MAX_REQUEST_BYTES}: ${length}`,
        );
      }
      const end = HEADER + length;
      const whole = bytes.length >= end;
      if (whole) messages.push(this.decode(bytes.subarray(HEADER, end), bytes[0] === 1));
      const rest = whole ? bytes.subarray(end) : bytes;
      this.chunks = rest.length > 0 ? [rest] : [];
      this.size = rest.length;
      this.needed = whole ? HEADER : end;
    }
    return messages;
  }

  private *decode(bytes: Buffer, compressed: boolean): Work<unknown> {
    try {
      const plain = compressed ? gunzipSync(bytes, { maxOutputLength: MAX_REQUEST_BYTES }) : bytes;
      // A copy, or a stored field of bytes would keep the socket's whole buffer alive.
      return yield* decodingRequest(this.schema, new Uint8Array(plain));
    } catch (error) {
      if (error instanceof StatusError) throw error;
      throw new StatusError('INTERNAL', `Invalid protobuf byte sequence: ${messageOf(error)}`);
    }
  }
}
