// The latest debug session, and the step that it rests at.
import * as vscode from 'vscode';
import { MOMENT_EVENT, RUN_TREE_EVENT, type RunTree } from '../../debugger/run-tree';
import type { Workbench } from '../workbench/workbench';

export const DEBUG_TYPE = 'canton';

const SOURCE_PATIENCE_MS = 10_000;

export interface Followed {
  session: vscode.DebugSession;
  runTree: RunTree;
  step: number;
  hasEnded: boolean;
}

export const followed = {
  latest: undefined as Followed | undefined,
  /** True when `latest` is another run than before. */
  changed: new vscode.EventEmitter<boolean>(),
};

interface AdapterMessage {
  event?: string;
  body?: { step: number; reason: string; stackFrames?: { source?: { name?: string } }[] } & RunTree;
}

/** The editor opens its debug view by itself at a breakpoint, but not on entry or at a failure. */
function showVariables(): void {
  if (vscode.workspace.getConfiguration('debug').get('openDebug') === 'neverOpen') return;
  void vscode.commands.executeCommand('workbench.debug.action.focusVariablesView');
}

/** The source opens in the active group, where it would cover the tree. */
export async function leaveTreeGroup(): Promise<void> {
  const holdsTree = vscode.window.tabGroups.activeTabGroup.tabs.some(
    ({ input }) => input instanceof vscode.TabInputWebview && input.viewType.endsWith('debug-tree'),
  );
  if (holdsTree) await vscode.commands.executeCommand('workbench.action.focusFirstEditorGroup');
}

/** A tree that opened before the source might have it open on top. */
function whenSourceShows(show: () => void, fileName = ''): void {
  const document = vscode.window.activeTextEditor?.document;
  if (document?.languageId === 'daml' && document.uri.path.endsWith(fileName)) return show();
  const done = (): void => {
    clearTimeout(timer);
    listener.dispose();
    show();
  };
  const timer = setTimeout(done, SOURCE_PATIENCE_MS);
  const listener = vscode.window.onDidChangeActiveTextEditor((editor) => editor && done());
}

export function followSessions(workbench: Workbench, showTree: () => Promise<void>): void {
  const show = (): void => void showTree().catch((error: unknown) => workbench.report(error));
  const track = (session: vscode.DebugSession): vscode.DebugAdapterTracker => {
    let own: Followed | undefined;
    let hasStopped = false;
    let awaitsStack = false;
    const announce = (): void => {
      const isNew = followed.latest !== own;
      followed.latest = own;
      followed.changed.fire(isNew);
    };
    const end = (): void => {
      if (!own || own.hasEnded) return;
      own.hasEnded = true;
      if (followed.latest === own) announce();
      if (!hasStopped) show();
    };
    return {
      onDidSendMessage({ event, body }: AdapterMessage) {
        // The editor takes a while to stop the session, and passes it no request meanwhile.
        if (event === 'terminated') return end();
        if (!body) return;
        if (event === 'stopped') {
          if (own?.runTree.submissions) workbench.events.emit('scriptStopped');
          else workbench.events.emit('debuggerStopped', { reason: body.reason });
          if (hasStopped) return void leaveTreeGroup();
          hasStopped = true;
          showVariables();
          awaitsStack = true;
        } else if (awaitsStack && body.stackFrames) {
          awaitsStack = false;
          whenSourceShows(show, body.stackFrames.at(0)?.source?.name);
        } else if (event === RUN_TREE_EVENT) {
          own = { session, runTree: body, step: -1, hasEnded: false };
          announce();
        } else if (event === MOMENT_EVENT && own) {
          own.step = body.step;
          announce();
        }
      },
      onWillStopSession: end,
    };
  };
  workbench.own(
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
      createDebugAdapterTracker: track,
    }),
  );
}
