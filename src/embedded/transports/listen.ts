import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';

export const LOOPBACK = '127.0.0.1';

/** A server of one API on one port. */
export interface Transport {
  listen(wish?: number): Promise<number>;
  close(): void;
}

/** Listens on the port wished for, or else on any. */
export async function listen(server: Server, wish = 0): Promise<number> {
  try {
    await once(server.listen(wish, LOOPBACK), 'listening');
  } catch (error) {
    if (wish === 0) throw error;
    return listen(server);
  }
  return (server.address() as AddressInfo).port;
}
