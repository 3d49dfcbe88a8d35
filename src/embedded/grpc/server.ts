// gRPC on Node's HTTP/2. Unlike grpc-js's server, it can word the answer to an unknown method.
import { toBinary, type DescMethod } from '@bufbuild/protobuf';
import { once } from 'node:events';
import * as http2 from 'node:http2';
import type { AddressInfo } from 'node:net';
import { StatusSchema } from '#proto/rpc-status';
import { isRefusal, StatusError, statusOf } from '../errors';
import { log } from '../log';
import { Deframer, frame } from './frames';
import { reflection } from './reflection';
import { Call, randomId, type Service } from './service';

export const LOOPBACK = '127.0.0.1';

const HEADERS = { ':status': 200, 'content-type': 'application/grpc' };
const OK = { 'grpc-status': 0 };
const GONE = new StatusError('CANCELLED', 'The client has left.');
// A stream yields to other calls after this many messages.
const BURST = 64;

/** Throws to refuse a call. A stream of requests is judged before any is read. */
export type Guard = (method: DescMethod, request: unknown, call: Call) => Promise<void>;

interface Route {
  method: DescMethod;
  handle(request: unknown, call: Call): unknown;
}

type Stream = http2.ServerHttp2Stream;

export class GrpcServer {
  private readonly routes = new Map<string, Route>();
  private readonly sessions = new Set<http2.Http2Session>();
  private readonly calls = new Set<Call>();
  private readonly server = http2.createServer({
    maxSessionMemory: 256,
    settings: { initialWindowSize: 1024 * 1024 },
  });

  constructor(
    private readonly node: string,
    services: Service[],
    private readonly guard?: Guard,
  ) {
    for (const { description, handlers } of [...services, reflection(services)]) {
      for (const method of description.methods) {
        const handle = handlers[method.localName] as Route['handle'] | undefined;
        if (handle) this.routes.set(`/${description.typeName}/${method.name}`, { method, handle });
      }
    }
    this.server.on('session', (session) => {
      session.setLocalWindowSize(4 * 1024 * 1024);
      this.sessions.add(session);
      session.on('close', () => this.sessions.delete(session));
    });
    this.server.on('stream', (stream, headers) => void this.answer(stream as Stream, headers));
  }

  /** Listens on the port wished for, or else on any. */
  async listen(wish = 0): Promise<number> {
    try {
      await once(this.server.listen(wish, LOOPBACK), 'listening');
    } catch (error) {
      if (wish === 0) throw error;
      return this.listen();
    }
    return (this.server.address() as AddressInfo).port;
  }

  abortCalls(reason: unknown): void {
    for (const call of this.calls) call.abort(reason);
  }

  close(): void {
    this.server.close();
    for (const session of this.sessions) session.destroy();
  }

  private async answer(stream: Stream, headers: http2.IncomingHttpHeaders): Promise<void> {
    // A client that resets its stream is no fault of ours.
    stream.on('error', () => {});
    const parent = headers.traceparent;
    const traceId = parent && /^00-([0-9a-f]{32})-/.exec(String(parent))?.[1];
    const call = new Call(traceId || randomId(), headers.authorization);
    this.calls.add(call);
    stream.on('close', () => {
      this.calls.delete(call);
      call.abort(GONE);
    });
    try {
      const { method, handle } = this.route(headers[':path'] ?? '');
      const kind = method.methodKind;
      const single = kind === 'unary' || kind === 'server_streaming';
      const request = single ? await readOne(stream, method) : readAll(stream, method);
      if (this.guard) await this.guard(method, request, call);
      const result = await handle(request, call);
      if (kind === 'unary' || kind === 'client_streaming') {
        finish(stream, OK, frame(method.output, result));
      } else {
        await sendAll(stream, method, result as AsyncIterable<unknown>, call);
      }
    } catch (error) {
      if (!stream.destroyed) this.fail(stream, error, call);
    }
  }

  private route(path: string): Route {
    const route = this.routes.get(path);
    if (route) return route;
    throw new StatusError(
      'UNIMPLEMENTED',
      `The embedded ledger, a simulator, does not serve ${path.slice(1, 200)} on this port. ` +
        'For all of Canton, use a network of kind docker or local.',
    );
  }

  private fail(stream: Stream, error: unknown, { traceId }: Call): void {
    if (!isRefusal(error)) {
      log('ERROR', this.node, (error instanceof Error && error.stack) || String(error), traceId);
    }
    const status = statusOf(error, { node: this.node, traceId });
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

function readOne(stream: Stream, method: DescMethod): Promise<unknown> {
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
    yield* deframer.push(chunk as Buffer);
  }
}

async function sendAll(
  stream: Stream,
  method: DescMethod,
  responses: AsyncIterable<unknown>,
  { signal }: Call,
): Promise<void> {
  stream.respond(HEADERS, { waitForTrailers: true });
  let sent = 0;
  for await (const response of responses) {
    signal.throwIfAborted();
    if (!stream.write(frame(method.output, response))) {
      await once(stream, 'drain', { signal }).catch(() => signal.throwIfAborted());
    } else if (++sent % BURST === 0) {
      await new Promise(setImmediate);
    }
  }
  finish(stream, OK);
}
