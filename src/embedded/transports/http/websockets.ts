// A stream on a websocket: the client sends one request, and gets a message for each response.
import { STATUS_CODES, type IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { once } from 'node:events';
import { WebSocketServer, type WebSocket } from 'ws';
import { inTurns, Turn, type Work } from '../../../core/base/turns';
import { MAX_REQUEST_BYTES } from '../../api/limits';
import type { Call } from '../../api/service';
import { checkSource } from './browsers';
import { callHeaders, invoke, readingBody, requestOf, writingResult } from './calls';
import type { JsonApi } from './json-api';
import { isStream, type Operation } from './operations/operation';
import { errorReply } from './error-reply';
import { internalError, PlainRefusal } from './operations/replies';
import { findRoute, splitUrl } from './routes';

const PROTOCOL = 'daml.ws.auth';

const server = new WebSocketServer({
  noServer: true,
  clientTracking: false,
  maxPayload: MAX_REQUEST_BYTES,
  handleProtocols: (offered) => offered.has(PROTOCOL) && PROTOCOL,
});

/** Waits for a reader that is behind, so that no more than the connection's buffer is held for it. */
async function sendAll(
  { websocket, socket }: Connection,
  texts: (response: unknown) => Work<string>,
  responses: AsyncIterable<unknown>,
  call: Call,
): Promise<void> {
  const { signal } = call;
  const turn = new Turn(call);
  for await (const response of responses) {
    signal.throwIfAborted();
    websocket.send(await inTurns(texts(response), turn));
    if (socket.writableNeedDrain) {
      await once(socket, 'drain', { signal }).catch(() => signal.throwIfAborted());
    }
    if (turn.isOver) await turn.next();
  }
}

interface Connection {
  websocket: WebSocket;
  socket: Duplex;
  request: IncomingMessage;
}

async function stream(
  api: JsonApi,
  operation: Operation,
  connection: Connection,
  text: string,
): Promise<void> {
  const { websocket } = connection;
  const call = api.dispatcher.begin(callHeaders(connection.request.headers));
  websocket.on('close', () => api.dispatcher.end(call));
  try {
    const turn = new Turn(call);
    const body = await inTurns(readingBody(operation, text), turn);
    const request = await requestOf(api, operation, body, turn);
    const responses = (await invoke(api, operation, request, call)) as AsyncIterable<unknown>;
    await sendAll(connection, (each) => writingResult(api, operation, each), responses, call);
  } catch (error) {
    if (websocket.readyState !== websocket.OPEN || connection.socket.destroyed) return;
    const told = error instanceof PlainRefusal ? internalError(error.message) : error;
    websocket.send(errorReply(api, told, call).body!);
  }
  websocket.close(1000);
}

function channelOf(api: JsonApi, request: IncomingMessage): Operation {
  checkSource(request.headers, api.allowedOrigins);
  const match = findRoute(splitUrl(request.url).path, isStream);
  if (match) return match.operation;
  throw new PlainRefusal(404, 'There is no websocket here. See /docs/asyncapi for what there is.');
}

export function upgrade(
  api: JsonApi,
  request: IncomingMessage,
  socket: Duplex,
  head: Buffer,
): void {
  let operation: Operation;
  try {
    operation = channelOf(api, request);
  } catch (error) {
    if (!(error instanceof PlainRefusal)) throw error;
    const lines = [
      `HTTP/1.1 ${error.status} ${STATUS_CODES[error.status]}`,
      'Connection: close',
      'Content-Type: text/plain; charset=UTF-8',
      `Content-Length: ${Buffer.byteLength(error.message)}`,
    ];
    socket.end(`${lines.join('\r\n')}\r\n\r\n${error.message}`, () => socket.destroy());
    return;
  }
  server.handleUpgrade(request, socket, head, (websocket) => {
    // The library closes a connection whose frames are broken or too large.
    websocket.on('error', () => {});
    websocket.once('message', (data) => {
      void stream(api, operation, { websocket, socket, request }, String(data));
    });
  });
}
