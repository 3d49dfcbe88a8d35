import * as vscode from 'vscode';
import type { LedgerIdentity } from '../../../webview/shared/protocol';
import type { LedgerTopic } from '../../workflows/ledger-changes';
import type { CurrentNetwork } from './current-network';
import type { EventBus, WorkbenchEvents } from './events';

/** What the editor does itself is shown at once, without waiting for the watch to see it. */
const OWN_CHANGES: [keyof WorkbenchEvents, ...LedgerTopic[]][] = [
  ['projectApplied', 'history', 'parties', 'packages'],
  ['darUploaded', 'packages'],
  ['packagesChanged', 'packages'],
  ['partyOnboarded', 'parties'],
  ['localPartyAllocated', 'parties'],
  ['hostingApproved', 'parties'],
  ['transactionCommitted', 'history'],
  ['pruned', 'history'],
];

const GATHER_MS = 100;
/** A restore is written to the network's record a moment after the ledger has gone back. */
const RECORD_LAG_MS = 500;

export type LedgerSignal =
  /** Another ledger runs, or none, or the same one after a restart: compare `identity`. */
  { kind: 'switched' } | { kind: 'changed'; topics: LedgerTopic[] };

/** The one signal for everything that shows the ledger: it is another now, or it has changed. */
export class CurrentLedger implements vscode.Disposable {
  private readonly signalled = new vscode.EventEmitter<LedgerSignal>();
  private readonly viewers = new Set<{ readonly visible: boolean }>();
  private readonly gathered = new Set<LedgerTopic>();
  private watching?: AbortController;
  /** By network: how often its history has gone back with no word in its record. */
  private readonly rewinds = new Map<string, number>();

  constructor(
    private readonly networks: CurrentNetwork,
    events: EventBus,
  ) {
    networks.onDidSwitch(() => this.switched());
    for (const [event, ...topics] of OWN_CHANGES) events.on(event, () => this.changed(topics));
  }

  /** Absent while no network runs. */
  get identity(): LedgerIdentity | undefined {
    const { name = '', endpoints, dataReplacedAt = '' } = this.networks.current ?? {};
    if (!endpoints) return undefined;
    const network = [name, ...endpoints.synchronizers.map(({ id }) => id)].join(' ');
    return { network, id: `${network} ${dataReplacedAt} ${this.rewinds.get(name) ?? 0}` };
  }

  /** The nodes are asked only while some viewer is visible. */
  follow(
    viewer: { readonly visible: boolean },
    listener: (signal: LedgerSignal) => unknown,
  ): vscode.Disposable {
    this.viewers.add(viewer);
    if (!this.watching) this.watch();
    return vscode.Disposable.from(this.signalled.event(listener), {
      dispose: () => this.viewers.delete(viewer),
    });
  }

  dispose(): void {
    this.watching?.abort();
    this.signalled.dispose();
  }

  private changed(topics: LedgerTopic[]): void {
    if (this.gathered.size === 0) {
      setTimeout(() => {
        const all = [...this.gathered];
        this.gathered.clear();
        this.signalled.fire({ kind: 'changed', topics: all });
      }, GATHER_MS);
    }
    for (const topic of topics) this.gathered.add(topic);
  }

  private switched(): void {
    this.watch();
    this.signalled.fire({ kind: 'switched' });
  }

  private watch(): void {
    this.watching?.abort();
    const name = this.identity && this.networks.current?.name;
    if (name === undefined) return (this.watching = undefined);
    const watching = (this.watching = new AbortController());
    const { signal } = watching;
    Promise.all([import('../../workflows/ledger-changes'), this.networks.connection()])
      .then(([{ watchLedger }, network]) =>
        watchLedger(network, {
          signal,
          isWanted: () => [...this.viewers].some(({ visible }) => visible),
          onChange: (topic) => this.changed([topic]),
          onRewind: () => setTimeout(() => void this.rewound(name, signal), RECORD_LAG_MS),
        }),
      )
      .catch(() => {
        // Those who read the ledger say why it cannot be reached, and the next viewer tries again.
        if (this.watching === watching) this.watching = undefined;
      });
  }

  private async rewound(name: string, watch: AbortSignal): Promise<void> {
    if (!watch.aborted) await this.networks.refresh();
    if (watch.aborted) return;
    this.rewinds.set(name, (this.rewinds.get(name) ?? 0) + 1);
    this.switched();
  }
}
