import { requiredPortTaken } from '../../core/base/listen';
import type { EmbeddedConfig } from '../base/config';

export { listen, LOOPBACK } from '../../core/base/listen';

/** A server of one API on one port. */
export interface Transport {
  listen(wish?: number): Promise<number>;
  close(): void;
}

/** Gives the ports by listener. Those that were asked for go first, so that no other takes them. */
export async function listenAll(
  servers: Map<string, Transport>,
  {
    ports: given = {},
    usualPorts = {},
    strictPorts,
  }: Pick<EmbeddedConfig, 'ports' | 'usualPorts' | 'strictPorts'>,
): Promise<Record<string, number>> {
  const ports: Record<string, number> = {};
  for (const [key, server] of servers) {
    if (!given[key]) continue;
    ports[key] = await server.listen(given[key]);
    if (strictPorts && ports[key] !== given[key]) throw requiredPortTaken(given[key], key);
  }
  for (const [key, server] of servers) {
    const [node, api] = key.split('/');
    // One below the Ledger API, as in Canton's sandbox.
    const below = api === 'json' ? ports[`${node}/ledger`] - 1 : undefined;
    ports[key] ??= await server.listen(usualPorts[key] ?? below);
  }
  return ports;
}
