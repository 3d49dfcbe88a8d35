import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';
import { WorkbenchError } from './errors';

export const LOOPBACK = '127.0.0.1';

// Systems lend ports from 32768 up to outgoing connections, so one of those would not stay free.
const SPARE_PORTS = { first: 20_000, count: 5000 };
const SPARE_TRIES = 20;

/** At random, so that a new network seldom takes the port that a stopped one will want again. */
const sparePort = (): number => SPARE_PORTS.first + Math.floor(Math.random() * SPARE_PORTS.count);

/** Whether the server listens on that port of loopback now. */
export const listensOn = (server: Server, port: number): Promise<boolean> =>
  once(server.listen(port, LOOPBACK), 'listening').then(
    () => true,
    () => false,
  );

/** Listens on the port wished for, or else on a spare one. */
export async function listen(server: Server, wish = 0): Promise<number> {
  for (const port of [wish, ...Array.from({ length: SPARE_TRIES }, sparePort)]) {
    if (port !== 0 && (await listensOn(server, port))) return port;
  }
  await once(server.listen(0, LOOPBACK), 'listening');
  return (server.address() as AddressInfo).port;
}

/** For a network with strict ports, which takes no other port in its place. */
export const requiredPortTaken = (port: number, listener: string): WorkbenchError =>
  new WorkbenchError(`Port ${port} is taken, and ${listener} must listen on it.`, {
    code: 'REQUIRED_PORT_TAKEN',
    wayOut: 'Stop the program that listens on it, give another port, or add --no-strict-ports.',
  });
