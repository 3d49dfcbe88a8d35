import type { DescMethod } from '@bufbuild/protobuf';
import { once } from 'node:events';
import { connect } from 'node:http2';
import { atOnce } from '../src/core/base/turns';
import { pathOf } from '../src/embedded/api/dispatcher';
import { framing } from '../src/embedded/transports/grpc/frames';

/** Reads a stream as fast as it comes, without decoding it. Gives the number of its bytes. */
export async function streamedBytes(
  address: string,
  method: DescMethod,
  request: object,
): Promise<number> {
  const session = connect(`http://${address}`);
  try {
    const stream = session.request({
      ':method': 'POST',
      ':path': pathOf(method),
      'content-type': 'application/grpc',
    });
    let bytes = 0;
    let status: unknown;
    for (const event of ['response', 'trailers'])
      stream.on(event, (headers: Record<string, unknown>) => (status = headers['grpc-status']));
    stream.on('data', (chunk: Buffer) => (bytes += chunk.length));
    await once(stream.end(atOnce(framing(method.input, request))), 'close');
    if (status !== '0') throw new Error(`${method.name} ended with the status ${String(status)}.`);
    return bytes;
  } finally {
    session.close();
  }
}
