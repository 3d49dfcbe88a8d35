// code-server takes its password only from a form. This stands in front of it, and turns the password
// in a link into its session cookie; code-server still judges every request.
import { once } from 'node:events';
import { createServer, request, type IncomingMessage } from 'node:http';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { LOOPBACK } from '../src/core/base/listen';
import { sessionFor, type CodeServer } from './code-server';

function headOf({ method, url, rawHeaders }: IncomingMessage): string {
  const headers = rawHeaders.map((text, at) => (at % 2 === 0 ? `${text}: ` : `${text}\r\n`));
  return `${method} ${url} HTTP/1.1\r\n${headers.join('')}\r\n`;
}

/** Gives its origin. It closes when the editor ends. */
export async function openDoor(editor: CodeServer, port: number): Promise<string> {
  const target = { host: LOOPBACK, port: Number(new URL(editor.origin).port) };
  const door = createServer((incoming, response) => {
    const { method, url: path = '/', headers } = incoming;
    const query = new URLSearchParams(path.startsWith('/?') ? path.slice(2) : '');
    const password = query.get('password');
    if (password !== null) {
      query.delete('password');
      const cookie = `${editor.cookie.name}=${sessionFor(password)}; Path=/; HttpOnly; SameSite=Lax`;
      return void response.writeHead(302, { location: `/?${query}`, 'set-cookie': cookie }).end();
    }
    const outgoing = request({ ...target, method, path, headers }, (answer) => {
      pipeline(answer, response.writeHead(answer.statusCode ?? 502, answer.headers), () => {});
    });
    incoming.pipe(outgoing).on('error', () => response.destroy());
  });
  door.on('upgrade', (incoming, socket, head) => {
    const upstream = connect(target).setNoDelay();
    upstream.write(headOf(incoming));
    upstream.write(head);
    pipeline(socket, upstream, socket, () => {});
  });
  await once(door.listen(port, LOOPBACK), 'listening');
  void editor.exited.finally(() => door.close().closeAllConnections());
  return `http://${LOOPBACK}:${(door.address() as { port: number }).port}`;
}
