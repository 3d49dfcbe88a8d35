// The JSON Ledger API on Node's HTTP server. All but the listener loads with the first request.
import { createServer, IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { log } from '../../base/log';
import { listen, type Transport } from '../listen';
import type { JsonApi } from './json-api';

/** Longer than clients keep theirs, so that none sends on a connection that is being closed. */
export const KEEP_ALIVE_MS = 120_000;

/** Java's client offers HTTP/2 as an upgrade on ordinary requests, which must stay ordinary. */
export class WebsocketsOnly extends IncomingMessage {
  declare private asksToUpgrade: boolean;

  get upgrade(): boolean {
    return this.asksToUpgrade && this.headers.upgrade?.toLowerCase() === 'websocket';
  }

  set upgrade(asks: boolean) {
    this.asksToUpgrade = asks;
  }
}

export class HttpServer implements Transport {
  private readonly sockets = new Set<Duplex>();
  private readonly server = createServer({
    IncomingMessage: WebsocketsOnly,
    keepAliveTimeout: KEEP_ALIVE_MS,
  });

  constructor(api: JsonApi) {
    const failing = (connection: { destroy(): unknown }) => (error: unknown) => {
      log('ERROR', api.node.name, (error instanceof Error && error.stack) || String(error));
      connection.destroy();
    };
    let requests: Promise<typeof import('./requests')> | undefined;
    this.server.on('request', (request, response) => {
      requests ??= import('./requests');
      requests.then(({ answer }) => answer(api, request, response)).catch(failing(response));
    });
    this.server.on('upgrade', (request, socket, head) => {
      // A client that resets its connection is no fault of ours.
      socket.on('error', () => {});
      this.sockets.add(socket.on('close', () => this.sockets.delete(socket)));
      import('./websockets')
        .then(({ upgrade }) => upgrade(api, request, socket, head))
        .catch(failing(socket));
    });
  }

  listen(wish?: number): Promise<number> {
    return listen(this.server, wish);
  }

  close(): void {
    this.server.close();
    this.server.closeAllConnections();
    for (const socket of this.sockets) socket.destroy();
  }
}
