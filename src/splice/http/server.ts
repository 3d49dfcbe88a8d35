// One port of a validator. As a gateway it also passes on the Ledger API, as LocalNet's nginx does.
import { createServer as createHttpServer, request as send } from 'node:http';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { connect, createServer, type Socket } from 'node:net';
import { pipeline, type Duplex } from 'node:stream';
import { listen, LOOPBACK } from '../../core/base/listen';
import type { ParticipantEndpoints } from '../../core/canton/endpoints';
import { KEEP_ALIVE_MS, WebsocketsOnly } from '../../embedded/transports/http/server';
import type { Transport } from '../../embedded/transports/listen';

/** How HTTP/2, and so gRPC, begins. No method of HTTP/1 does. */
const HTTP2_START = 'PRI';

const JSON_API_PATH = /^\/+(v2\/|docs\/|livez|readyz)/;

const portOf = (address: string): number => Number(/:(\d+)$/.exec(address)![1]);

function relay(client: Duplex, address: string, first: Buffer): void {
  const node = connect({ port: portOf(address), host: LOOPBACK, noDelay: true });
  node.write(first);
  pipeline(client, node, client, () => [client, node].forEach((each) => each.destroy()));
}

/** The headers go as they came, so that the JSON API's own guard judges them. */
function passOn(request: IncomingMessage, response: ServerResponse, address: string): void {
  const { method, url: path, headers } = request;
  const onward = send({
    host: LOOPBACK,
    port: portOf(address),
    method,
    path,
    headers,
    agent: false,
  });
  onward.on('response', (reply) => {
    pipeline(reply, response.writeHead(reply.statusCode!, reply.headers), () => {});
  });
  onward.on('error', () => response.destroy());
  response.on('close', () => onward.destroy());
  request.pipe(onward);
}

function headOf({ method, url, rawHeaders }: IncomingMessage): Buffer {
  const fields = rawHeaders.map((part, at) => (at % 2 === 0 ? `${part}: ` : `${part}\r\n`));
  return Buffer.from(`${method} ${url} HTTP/1.1\r\n${fields.join('')}\r\n`, 'latin1');
}

export class SpliceServer implements Transport {
  private readonly sockets = new Set<Socket>();
  private readonly http = createHttpServer({
    IncomingMessage: WebsocketsOnly,
    keepAliveTimeout: KEEP_ALIVE_MS,
  });
  private readonly server = createServer({ noDelay: true }, (socket) => this.accept(socket));

  constructor(
    answer: RequestListener,
    private readonly gatewayTo?: ParticipantEndpoints,
  ) {
    const jsonApi = gatewayTo?.jsonApi;
    this.http.on('request', (request, response) => {
      if (jsonApi && JSON_API_PATH.test(request.url!)) passOn(request, response, jsonApi);
      else answer(request, response);
    });
    this.http.on('upgrade', (request, socket, rest) => {
      if (jsonApi) relay(socket, jsonApi, Buffer.concat([headOf(request), rest]));
      else socket.end('HTTP/1.1 501 Not Implemented\r\nconnection: close\r\n\r\n');
    });
  }

  listen(wish?: number): Promise<number> {
    return listen(this.server, wish);
  }

  close(): void {
    this.server.close();
    for (const socket of this.sockets) socket.destroy();
  }

  private accept(socket: Socket): void {
    // A client that resets its connection is no fault of ours.
    socket.on('error', () => {});
    this.sockets.add(socket.on('close', () => this.sockets.delete(socket)));
    socket.once('data', (first: Buffer) => {
      socket.pause();
      if (this.gatewayTo && first.toString('latin1', 0, HTTP2_START.length) === HTTP2_START)
        return relay(socket, this.gatewayTo.ledgerApi, first);
      socket.unshift(first);
      this.http.emit('connection', socket);
      socket.resume();
    });
  }
}
