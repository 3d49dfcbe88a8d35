import { createServer, type Server } from 'node:net';
import { listen, listensOn } from '../../core/base/listen';

export { LOOPBACK } from '../../core/base/listen';

/** The Ledger API port of Canton's sandbox, which tools assume. */
export const USUAL_PORT = 6865;

const placeholder = (): Server => createServer((socket) => socket.destroy());

const close = (server: Server): Promise<unknown> => new Promise((done) => server.close(done));

export async function isPortFree(port: number): Promise<boolean> {
  const server = placeholder();
  const isFree = await listensOn(server, port);
  await close(server);
  return isFree;
}

/** Distinct loopback ports: each wish where it is free, else a spare one, as for a wish of 0. */
export async function freePorts(wishes: readonly number[]): Promise<number[]> {
  const servers = wishes.map(placeholder);
  try {
    const ports: number[] = [];
    for (const [at, wish] of wishes.entries()) {
      ports.push(wish && (await listensOn(servers[at], wish)) ? wish : 0);
    }
    for (const at of ports.keys()) ports[at] ||= await listen(servers[at]);
    return ports;
  } finally {
    await Promise.all(servers.map(close));
  }
}
