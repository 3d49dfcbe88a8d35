import * as vscode from 'vscode';
import type { Network } from '../../core/client';
import { CantonDebugSession } from '../../debugger/session';
import type { Workbench } from '../workbench';

/** It runs inside the extension, where it shares the connection, its credentials and its packages. */
export function inlineAdapter(workbench: Workbench): vscode.DebugAdapterDescriptor {
  const session = new CantonDebugSession({
    async openNetwork(name): Promise<Network> {
      await workbench.networks.known();
      if (!name || name === workbench.networks.current?.name) return workbench.network();
      const other = await (await workbench.networks.manager()).open(name);
      void session.closed.then(() => other.close());
      return other;
    },
  });
  return new vscode.DebugAdapterInlineImplementation(session);
}
