import * as vscode from 'vscode';
import { describeError } from '../../core/base/errors';
import type { NetworkStatus } from '../../networks/manager/manager';
import type { Workbench } from '../workbench/workbench';
import { STATE_ICONS, summaryOf, tooltipOf } from './appearance';

/** Commands get the node itself, and read `network`, `node` and `participant` from it. */
export interface TreeNode {
  label: string;
  icon: string;
  color?: string;
  description?: string;
  tooltip?: string;
  /** Words that menus match on. */
  traits?: string[];
  /** What Copy copies. */
  value?: string;
  network?: string;
  node?: string;
  participant?: string;
  /** Keeps a row's folding while its label stays. */
  id?: string;
  expanded?: boolean;
  /** Its children are read from the ledger. */
  readsLedger?: boolean;
  command?: vscode.Command;
  children?: () => TreeNode[] | Promise<TreeNode[]>;
}

function networkNode(workbench: Workbench, status: NetworkStatus): TreeNode {
  const { name, kind, state, attached, endpoints, problem } = status;
  const { all, current } = workbench.networks;
  const isCurrent = current?.name === name;
  const traits = [
    'network',
    state !== 'stopped' && kind && 'stoppable',
    ['stopped', 'failed', 'unreachable'].includes(state) && kind && 'startable',
    state === 'running' && 'running',
    !isCurrent && 'other',
    !attached && kind && 'managed',
    (kind === 'docker' || kind === 'local') && 'jvm',
    kind && `kind-${kind}`,
    (kind === 'localnet' || status.spec?.splice) && 'coin',
  ].filter((trait) => typeof trait === 'string');
  const hasChildren = endpoints !== undefined || problem !== undefined;
  return {
    ...STATE_ICONS[state],
    id: `${name}/${hasChildren}`,
    label: name,
    network: name,
    description: summaryOf(status) + (isCurrent && all.length > 1 ? ' · in use' : ''),
    tooltip: tooltipOf(status),
    traits,
    expanded: isCurrent,
    children: hasChildren
      ? async () => (await import('./tree-contents')).contentsOf(workbench, status)
      : undefined,
  };
}

export class NetworkTree implements vscode.TreeDataProvider<TreeNode>, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeTreeData = this.changed.event;
  private readonly read = new vscode.EventEmitter<string>();
  /** Gives the name of the network. */
  readonly onDidReadLedger = this.read.event;
  private readonly subscriptions: vscode.Disposable[];

  constructor(private readonly workbench: Workbench) {
    this.subscriptions = [
      this.changed,
      this.read,
      workbench.networks.onDidChange(() => this.refresh()),
    ];
  }

  refresh(): void {
    this.changed.fire();
  }

  async getChildren(parent?: TreeNode): Promise<TreeNode[]> {
    const { networks } = this.workbench;
    if (!parent) {
      await networks.known();
      return networks.all.map((status) => networkNode(this.workbench, status));
    }
    if (parent.readsLedger && parent.network) this.read.fire(parent.network);
    try {
      const children = (await parent.children?.()) ?? [];
      const idOf = (child: TreeNode, at: number): string =>
        `${parent.id}/${child.children ? child.label : at}`;
      return children.map((child, at) => ({
        network: parent.network,
        id: idOf(child, at),
        ...child,
      }));
    } catch (error) {
      const { message, wayOut } = describeError(error);
      return [
        {
          ...STATE_ICONS.unreachable,
          label: message,
          tooltip: `${message}\n${wayOut ?? ''}`.trim(),
        },
      ];
    }
  }

  getTreeItem(node: TreeNode): vscode.TreeItem {
    const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
    const { id, label, description, tooltip, command, icon, color, traits = [], value } = node;
    return {
      ...{ id, label, description, command },
      tooltip: tooltip ?? value,
      iconPath: new vscode.ThemeIcon(icon, color ? new vscode.ThemeColor(color) : undefined),
      contextValue: ` ${[...traits, ...(value === undefined ? [] : ['copyable'])].join(' ')} `,
      collapsibleState: !node.children ? None : node.expanded ? Expanded : Collapsed,
    };
  }

  dispose(): void {
    for (const subscription of this.subscriptions) subscription.dispose();
  }
}
