import * as vscode from 'vscode';
import type { CurrentNetwork } from '../workbench/current-network';
import { STATE_ICONS, tooltipOf } from './appearance';
import { commandLink } from '../workbench/run-command';

export class StatusBar implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem(
    'canton.network',
    vscode.StatusBarAlignment.Left,
  );
  private readonly watch: vscode.Disposable;

  constructor(private readonly networks: CurrentNetwork) {
    this.item.name = 'Canton Network';
    this.watch = networks.onDidChange(() => this.update());
    this.update();
    this.item.show();
  }

  dispose(): void {
    this.watch.dispose();
    this.item.dispose();
  }

  private update(): void {
    const { item } = this;
    const status = this.networks.current;
    const troubled = status?.state === 'failed' || status?.state === 'unreachable';
    item.backgroundColor = troubled
      ? new vscode.ThemeColor('statusBarItem.warningBackground')
      : undefined;
    if (!status) {
      item.text = '$(play) Start Canton';
      item.tooltip = 'Start a Canton network';
      item.command = commandLink('Start Network', 'canton.startNetwork');
      return;
    }
    const { name, kind, state, held } = status;
    const notes = [
      kind === 'embedded' && 'simulator',
      state !== 'running' && state,
      held && 'held',
    ].filter(Boolean);
    item.text = `$(${STATE_ICONS[state].icon}) Canton: ${name}${notes.length > 0 ? ` (${notes.join(', ')})` : ''}`;
    item.tooltip = tooltipOf(status);
    item.command = commandLink('Show Network Menu', 'canton.showNetworkMenu');
  }
}
