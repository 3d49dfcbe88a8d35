import { once } from 'node:events';
import type { Network } from '../../core/client';
import { CantonDebugSession } from '../../debugger/session';
import type { Action } from '../shared/action';
import { chosenNetwork, networkManager } from '../shared/open-network';
import type * as commands from './commands';

/** Ends when the client disconnects, or closes its end. */
export const serveOnStdio: Action<typeof commands.serveOnStdio> = async ({ options, signal }) => {
  const opened: Network[] = [];
  const session = new CantonDebugSession({
    async openNetwork(name) {
      const manager = await networkManager();
      const network = await manager.open(name ?? (await chosenNetwork(manager, options)));
      opened.push(network);
      return network;
    },
  });
  session.start(process.stdin, process.stdout);
  await Promise.race([session.closed, once(process.stdin, 'end'), once(signal, 'abort')]);
  session.shutdown();
  process.stdin.destroy();
  for (const network of opened) network.close();
};
