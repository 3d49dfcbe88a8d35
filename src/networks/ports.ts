import { createServer, type AddressInfo, type Server } from 'node:net';

export const LOOPBACK = '127.0.0.1';

/** The Ledger API port of Canton's sandbox, which tools assume. */
export const USUAL_PORT = 6865;

function listen(port: number): Promise<Server | undefined> {
  return new Promise((resolve) => {
    const server = createServer((socket) => socket.destroy());
    server.once('error', () => resolve(undefined));
    server.listen(port, LOOPBACK, () => resolve(server));
  });
}

const close = (server: Server): Promise<unknown> => new Promise((done) => server.close(done));

export async function isPortFree(port: number): Promise<boolean> {
  const server = await listen(port);
  if (server) await close(server);
  return server !== undefined;
}

/** Distinct loopback ports: each wish where it is free, else any. A wish of 0 takes any. */
export async function freePorts(wishes: readonly number[]): Promise<number[]> {
  const servers: (Server | undefined)[] = [];
  try {
    for (const wish of wishes) servers.push(wish ? await listen(wish) : undefined);
    for (const index of servers.keys()) servers[index] ??= await listen(0);
    return servers.map((server) => {
      if (!server) throw new Error(`No port is free on ${LOOPBACK}.`);
      return (server.address() as AddressInfo).port;
    });
  } finally {
    await Promise.all(servers.filter((server) => server !== undefined).map(close));
  }
}
