// Plain clients of the JSON Ledger API, which use none of the product's code.
import { once } from 'node:events';
import { request, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { WebSocket } from 'ws';

/** `call` is like `POST /v2/users`. Unlike `fetch`, it can send a Host, and a GET with a body. */
export async function send(base: string, call: string, given?, headers: OutgoingHttpHeaders = {}) {
  const [method, path] = call.split(' ');
  const isBytes = given instanceof Uint8Array;
  const body =
    given == null || isBytes || typeof given === 'string' ? given : JSON.stringify(given);
  const about = body != null && {
    'content-type': isBytes ? 'application/octet-stream' : 'application/json',
    'content-length': Buffer.byteLength(body),
  };
  const sent = request(base, { method, path, headers: { ...about, ...headers } });
  const [response] = (await once(sent.end(body ?? undefined), 'response')) as [IncomingMessage];
  const bytes = await buffer(response);
  const type = response.headers['content-type']?.split(';')[0];
  const text = bytes.toString();
  return {
    status: response.statusCode!,
    headers: response.headers,
    type,
    bytes,
    text,
    body: type === 'application/json' && text ? JSON.parse(text) : text,
  };
}

/** `400 INVALID_ARGUMENT`, `400 text/plain` or `200`. */
export const outcomeOf = ({ status, type, body }: Awaited<ReturnType<typeof send>>) =>
  status === 200 ? '200' : `${status} ${body?.code ?? type}`;

export async function openSocket(
  base: string,
  path: string,
  protocols = ['daml.ws.auth'],
  headers = {},
) {
  const socket = new WebSocket(base.replace('http', 'ws') + path, protocols, { headers });
  const messages = [];
  socket.on('message', (data) => messages.push(JSON.parse(String(data))));
  const closed = new Promise<number>((resolve) => socket.on('close', resolve));
  await once(socket, 'open');
  return { socket, messages, closed };
}

/** The messages that come until the server closes the socket. */
export async function readSocket(base: string, path: string, body, protocols?: string[]) {
  const { socket, messages, closed } = await openSocket(base, path, protocols);
  socket.send(typeof body === 'string' ? body : JSON.stringify(body));
  await closed;
  return messages;
}

/** Canton gives up on a request after 20 seconds, which a busy machine can take. */
export async function patiently(ask: () => ReturnType<typeof send>, tries = 4) {
  const answer = await ask().catch((error) => {
    if (tries === 1) throw error;
  });
  return answer && (answer.status !== 503 || tries === 1) ? answer : patiently(ask, tries - 1);
}
