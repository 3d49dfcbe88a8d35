import { once } from 'node:events';
import type { Network } from '../../core/client';
import { CantonDebugSession } from '../../debugger/session';
import type { GlobalOptions } from '../shared/action';
import { networkManager } from '../shared/open-network';

/** Ends when the client disconnects, or closes its end. */
export async function serveOnStdio(options: GlobalOptions): Promise<void> {
  const opened: Network[] = [];
  const session = new CantonDebugSession({
    async openNetwork(name) {
      const network = await (await networkManager()).open(name ?? options.network);
      opened.push(network);
      return network;
    },
  });
  session.start(process.stdin, process.stdout);
  await Promise.race([session.closed, once(process.stdin, 'end')]);
  session.shutdown();
  process.stdin.destroy();
  for (const network of opened) network.close();
}
