import type * as vscode from 'vscode';
import type { LedgerTopic } from '../../workflows/ledger-changes';
import { runOf, type CurrentNetwork } from '../workbench/current-network';

/** The tree also shows networks that are not in use, of which `workbench.ledger` does not tell. */
export class OtherLedgers implements vscode.Disposable {
  /** By `runOf` their network. */
  private readonly watches = new Map<string, AbortController>();
  private readonly subscription: vscode.Disposable;

  constructor(
    private readonly networks: CurrentNetwork,
    private readonly viewer: { readonly visible: boolean },
    private readonly onChange: (topic: LedgerTopic) => void,
  ) {
    this.subscription = networks.onDidChange(() => this.keepOnly(networks.all.map(runOf)));
  }

  /** Begins when its ledger is first read, so that a network that is only listed is left in peace. */
  follow(name: string): void {
    const { networks, watches } = this;
    const run = runOf(networks.all.find((status) => status.name === name));
    if (!run || watches.has(run)) return;
    const watch = new AbortController();
    watches.set(run, watch);
    const isOther = (): boolean => networks.current?.name !== name;
    const untilEnded = async (): Promise<void> => {
      const { watchLedger } = await import('../../workflows/ledger-changes');
      const network = await (await networks.manager()).open(name);
      await watchLedger(network, {
        signal: watch.signal,
        isWanted: () => this.viewer.visible && isOther(),
        onChange: (topic) => isOther() && this.onChange(topic),
        onRewind: () => this.onChange('parties'),
      }).finally(() => network.close());
    };
    // The rows say why it cannot be reached, and their next reading tries again.
    untilEnded().catch(() => watches.delete(run));
  }

  dispose(): void {
    this.subscription.dispose();
    this.keepOnly([]);
  }

  private keepOnly(runs: (string | undefined)[]): void {
    for (const [run, watch] of this.watches) {
      if (runs.includes(run)) continue;
      watch.abort();
      this.watches.delete(run);
    }
  }
}
