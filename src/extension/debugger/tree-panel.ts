import * as vscode from 'vscode';
import type { DebugTreeProtocol, Moment } from '../../../webview/debugger/protocol';
import { JUMP_REQUEST } from '../../debugger/run-tree';
import type { Handlers, Panel } from '../workbench/panel';
import { followed, type Followed } from './sessions';

const momentOf = ({ step, hasEnded }: Followed): Moment => ({ step, hasEnded });

export default function treePanel(panel: Panel<DebugTreeProtocol>): Handlers<DebugTreeProtocol> {
  panel.own(
    followed.changed.event((isNew) => {
      if (isNew) panel.emit('replaced');
      else if (followed.latest) panel.emit('moved', momentOf(followed.latest));
    }),
  );
  return {
    current() {
      const { latest } = followed;
      return latest && { runTree: latest.runTree, moment: momentOf(latest) };
    },
    async jump({ nodeId }) {
      if (!followed.latest) return;
      const { session, hasEnded } = followed.latest;
      // The source must not open over this panel.
      await vscode.commands.executeCommand('workbench.action.focusFirstEditorGroup');
      if (!hasEnded) await session.customRequest(JUMP_REQUEST, { nodeId });
      else
        await vscode.debug.startDebugging(session.workspaceFolder, {
          ...session.configuration,
          noDebug: false,
          nodeId,
          sameRunAs: session.id,
          // The one that has ended may not have closed yet.
          suppressMultipleSessionWarning: true,
        });
    },
  };
}
