import * as vscode from 'vscode';
import type { CommandOn, NetworkTarget } from '../../../webview/shared/commands';
import type { DoctorProtocol } from '../../../webview/doctor/protocol';
import type { Workbench } from '../workbench/workbench';
import type { LogView } from './log-view';
import { OtherLedgers } from './other-ledgers';
import { Reports } from './reports';
import { StatusBar } from './status-bar';
import { NetworkTree } from './tree';

type Commands = typeof import('./commands');
type Snapshots = typeof import('./snapshots');

const isInTree = (topic: string): boolean => topic === 'parties' || topic === 'packages';

export function registerNetworks(workbench: Workbench): void {
  const tree = workbench.own(new NetworkTree(workbench));
  const view = workbench.own(
    vscode.window.createTreeView('canton.networks', {
      treeDataProvider: tree,
      showCollapseAll: true,
    }),
  );
  workbench.own(
    workbench.ledger.follow(view, (signal) => {
      if (signal.kind === 'switched' || signal.topics.some(isInTree)) tree.refresh();
    }),
  );
  const others = workbench.own(
    new OtherLedgers(workbench.networks, view, (topic) => isInTree(topic) && tree.refresh()),
  );
  tree.onDidReadLedger((network) => others.follow(network));
  workbench.own(new StatusBar(workbench.networks));
  const reports = workbench.own(new Reports());

  const onNetwork = (id: CommandOn<NetworkTarget>, name: keyof Commands): void =>
    workbench.command(id, async (target?: NetworkTarget) =>
      (await import('./commands'))[name]({ workbench, reports }, target),
    );
  onNetwork('canton.startNetwork', 'start');
  onNetwork('canton.startCoinNetwork', 'startWithCoin');
  onNetwork('canton.stopNetwork', 'stop');
  onNetwork('canton.resetNetwork', 'reset');
  onNetwork('canton.removeNetwork', 'remove');
  onNetwork('canton.selectNetwork', 'select');
  onNetwork('canton.newNetwork', 'create');
  onNetwork('canton.setRemoteToken', 'setToken');
  onNetwork('canton.openConsole', 'openConsole');
  onNetwork('canton.showStorageReport', 'showStorageReport');
  onNetwork('canton.openProjectFile', 'openProjectFile');
  onNetwork('canton.showNetworkMenu', 'showMenu');

  const onSnapshots = (id: CommandOn<NetworkTarget>, name: keyof Snapshots): void =>
    workbench.command(id, async (target?: NetworkTarget) =>
      (await import('./snapshots'))[name](workbench, target),
    );
  onSnapshots('canton.saveSnapshot', 'save');
  onSnapshots('canton.restoreSnapshot', 'restore');
  onSnapshots('canton.deleteSnapshot', 'remove');

  const doctor = workbench.panel<DoctorProtocol>({
    name: 'doctor',
    title: 'Doctor',
    load: () => import('./doctor-panel'),
  });
  workbench.command('canton.doctor', (target) => doctor.open({ network: target?.network }));

  let logView: Promise<LogView> | undefined;
  const logs = (): Promise<LogView> =>
    (logView ??= import('./log-view').then(({ LogView }) => workbench.own(new LogView(workbench))));
  workbench.command('canton.showLogs', async (request) => (await logs()).show(request));
  workbench.command('canton.filterLogs', async () => (await logs()).askForFilter());

  workbench.command('canton.refreshNetworks', () =>
    workbench.networks.refresh().then(() => tree.refresh()),
  );
  workbench.command('canton.copyValue', async (node) => {
    if (node?.value === undefined) return;
    await vscode.env.clipboard.writeText(node.value);
    vscode.window.setStatusBarMessage('Copied', 2000);
  });

  // After activation: the first look loads the gRPC client.
  const firstLook = setTimeout(() => void workbench.networks.known());
  workbench.own({ dispose: () => clearTimeout(firstLook) });
}
