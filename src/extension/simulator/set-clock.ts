import * as vscode from 'vscode';
import type { NetworkTarget } from '../../../webview/shared/commands';
import { describeError } from '../../core/base/errors';
import { moveClock, parseClockMove, readClock } from '../../workflows/simulator';
import { requireInUse } from '../networks/choose';
import type { Workbench } from '../workbench/workbench';

function complaintAbout(text: string): string | undefined {
  try {
    parseClockMove(text);
    return undefined;
  } catch (error) {
    const { message, wayOut } = describeError(error);
    return `${message} ${wayOut}`;
  }
}

export async function setClock(workbench: Workbench, target?: NetworkTarget): Promise<void> {
  requireInUse(workbench, target?.network);
  const network = await workbench.network();
  const { now } = await readClock(network);
  const text = await vscode.window.showInputBox({
    title: 'Move Ledger Time Forward',
    prompt: `It is ${now} on ${network.name}. Give a span or a later time.`,
    placeHolder: '2h, 30d or 2027-01-31T12:00:00Z',
    validateInput: (typed) => typed && complaintAbout(typed),
  });
  if (!text) return;
  requireInUse(workbench, network.name);
  const clock = await moveClock(network, parseClockMove(text));
  void vscode.window.showInformationMessage(`Ledger time is now ${clock.now}.`);
}
