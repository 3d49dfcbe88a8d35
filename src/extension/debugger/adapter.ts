import * as vscode from 'vscode';
import { installedFile } from '../../core/base/installation';
import type { Network } from '../../core/client';
import type { Replay } from '../../workflows/replay';
import { CantonDebugSession } from '../../debugger/session';
import type { Workbench } from '../workbench/workbench';
import { followed } from './sessions';

/** The runs of sessions, for as long as the tree can still show one. */
const replays = new WeakMap<vscode.DebugSession, Replay>();

/** It runs inside the extension, where it shares the connection, its credentials and its packages. */
function inlineAdapter(
  workbench: Workbench,
  own: vscode.DebugSession,
): vscode.DebugAdapterDescriptor {
  const earlier = followed.latest?.session;
  const session = new CantonDebugSession({
    replay:
      earlier && earlier.id === own.configuration.sameRunAs ? replays.get(earlier) : undefined,
    onLoaded: (replay) => void replays.set(own, replay),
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

/** A script needs no network, and may run for long, so it gets a process of its own. */
export const adapterFor = (
  workbench: Workbench,
  session: vscode.DebugSession,
): vscode.DebugAdapterDescriptor =>
  session.configuration.script === undefined
    ? inlineAdapter(workbench, session)
    : new vscode.DebugAdapterExecutable(
        process.execPath,
        [installedFile('dist/cli.js'), 'debug-adapter'],
        { env: { ELECTRON_RUN_AS_NODE: '1' } },
      );
