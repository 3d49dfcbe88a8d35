import { LineSplitter } from '../../logs/lines';

const HEADER_BYTES = 8;

/**
 * The lines of a container without a terminal. Docker frames its two outputs on one stream, and a
 * chunk may end inside a header or a character, so each output is decoded after it is separated.
 */
export async function* framedLines(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): AsyncGenerator<string> {
  const outputs = [new LineSplitter(), new LineSplitter()];
  let output = outputs[0];
  let header: number[] = [];
  let remaining = 0;
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length;) {
      if (remaining > 0) {
        const part = chunk.subarray(at, at + remaining);
        at += part.length;
        remaining -= part.length;
        yield* output.push(part);
      } else if (header.push(chunk[at++]) === HEADER_BYTES) {
        output = outputs[header[0] === 2 ? 1 : 0];
        remaining = Buffer.from(header).readUInt32BE(4);
        header = [];
      }
    }
  }
  for (const each of outputs) yield* each.end();
}
