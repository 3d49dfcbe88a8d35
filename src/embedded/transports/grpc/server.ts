// gRPC on Node's HTTP/2. Unlike grpc-js's server, it can word the answer to an unknown method.
import { toBinary, type DescMethod } from '@bufbuild/protobuf';
import { once } from 'node:events';
import * as http2 from 'node:http2';
import { StatusSchema } from '#proto/rpc-status';
import { inTurns, Turn, type Work } from '../../../core/base/turns';
import type { Dispatcher } from '../../api/dispatcher';
import type { Call } from '../../api/service';
import { StatusError } from '../../base/errors';
import { listen, type Transport } from '../listen';
import { Deframer, framing } from './frames';
import { reflection } from './reflection';

const HEADERS = { ':status': 200, 'content-type': 'application/grpc' };
const OK = { 'grpc-status': 0 };

type Stream = http2.ServerHttp2Stream;

export class GrpcServer implements Transport {
  private readonly sessions = new Set<http2.Http2Session>();
  private readonly server: http2.Http2Server;

  constructor(
    private readonly api: Dispatcher,
    tls?: { cert: Buffer; key: Buffer },
  ) {
    const options = { maxSessionMemory: 256, settings: { initialWindowSize: 1024 * 1024 } };
    this.server = tls
      ? http2.createSecureServer({ ...options, ...tls })
      : http2.createServer(options);
    api.add(reflection([...api.services]));
    this.server.on('session', (session) => {
      session.setLocalWindowSize(4 * 1024 * 1024);
      this.sessions.add(session);
      session.on('close', () => this.sessions.delete(session));
    });
    this.server.on('stream', (stream, headers) => void this.answer(stream as Stream, headers));
  }

  listen(wish?: number): Promise<number> {
    return listen(this.server, wish);
  }

  close(): void {
    this.server.close();
    for (const session of this.sessions) session.destroy();
  }

  private async answer(stream: Stream, headers: http2.IncomingHttpHeaders): Promise<void> {
    // A client that resets its stream is no fault of ours.
    stream.on('error', () => {});
    const call = this.api.begin(headers);
    stream.on('close', () => this.api.end(call));
    try {
      const route = this.api.route(headers[':path'] ?? '');
      const { method } = route;
      call.attempt = { method };
      const kind = method.methodKind;
      const single = kind === 'unary' || kind === 'server_streaming';
      const request = single
        ? await inTurns(await readOne(stream, method), new Turn(call))
        : readAll(stream, method);
      const result = await this.api.invoke(route, request, call);
      if (kind === 'unary' || kind === 'client_streaming') {
        finish(stream, OK, await inTurns(framing(method.output, result), new Turn(call)));
      } else {
        await sendAll(stream, method, result as AsyncIterable<unknown>, call);
      }
    } catch (error) {
      if (!stream.destroyed) this.fail(stream, error, call);
    }
  }

  private fail(stream: Stream, error: unknown, call: Call): void {
    const status = this.api.statusOf(error, call);
    this.api.refused?.note(error, call);
    const details = Buffer.from(toBinary(StatusSchema, status)).toString('base64');
    const trailers = {
      'grpc-status': status.code,
      'grpc-message': encodeURI(Buffer.from(status.message).toString()),
      'grpc-status-details-bin': details,
    };
    if (stream.headersSent) return finish(stream, trailers);
    stream.respond({ ...HEADERS, ...trailers }, { endStream: true });
    stream.resume();
  }
}

function finish(stream: Stream, trailers: http2.OutgoingHttpHeaders, last?: Buffer): void {
  if (stream.destroyed) return;
  if (!stream.headersSent) stream.respond(HEADERS, { waitForTrailers: true });
  stream.once('wantTrailers', () => stream.sendTrailers(trailers));
  stream.end(last);
}

function readOne(stream: Stream, method: DescMethod): Promise<Work<unknown>> {
  return new Promise((resolve, reject) => {
    const deframer = new Deframer(method.input);
    let settled = false;
    stream.on('data', (chunk: Buffer) => {
      if (settled) return;
      try {
        const [message] = deframer.push(chunk);
        settled = message !== undefined;
        if (settled) resolve(message);
      } catch (error) {
        settled = true;
        reject(error);
      }
    });
    stream.on('end', () => {
      if (!settled) reject(new StatusError('INTERNAL', 'Half-closed without a request'));
    });
  });
}

async function* readAll(stream: Stream, method: DescMethod): AsyncGenerator<unknown> {
  const deframer = new Deframer(method.input);
  for await (const chunk of stream.iterator({ destroyOnReturn: false })) {
    for (const reading of deframer.push(chunk as Buffer)) yield await inTurns(reading);
  }
}

async function sendAll(
  stream: Stream,
  method: DescMethod,
  responses: AsyncIterable<unknown>,
  call: Call,
): Promise<void> {
  stream.respond(HEADERS, { waitForTrailers: true });
  const { signal } = call;
  const turn = new Turn(call);
  for await (const response of responses) {
    signal.throwIfAborted();
    if (!stream.write(await inTurns(framing(method.output, response), turn))) {
      await once(stream, 'drain', { signal }).catch(() => signal.throwIfAborted());
    }
    if (turn.isOver) await turn.next();
  }
  finish(stream, OK);
}
