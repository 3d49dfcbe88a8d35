import * as vscode from 'vscode';
import type { Network } from '../../core/client';
import { messageOf, WorkbenchError } from '../../core/base/errors';
import type { NetworkManager, NetworkStatus } from '../../networks/manager/manager';
import { networkInUse } from './network-in-use';

const CHOICE_KEY = 'canton.currentNetwork';
// The command line shares the networks, and may start or stop one at any time.
const POLL_MS = 4000;

/** The same for as long as one start of one network lasts, with the same data. */
export const runOf = (status?: NetworkStatus): string | undefined =>
  status?.endpoints &&
  JSON.stringify([status.name, status.startedAt, status.dataReplacedAt, status.endpoints]);

/** What is known of the networks, which one the editor works on, and the connection to it. */
export class CurrentNetwork implements vscode.Disposable {
  /** As of the last `refresh`. */
  all: readonly NetworkStatus[] = [];
  current?: NetworkStatus;

  private readonly changed = new vscode.EventEmitter<void>();
  private readonly switched = new vscode.EventEmitter<void>();
  /** Anything in `all` has changed, or which one is current. */
  readonly onDidChange = this.changed.event;
  /** The current network has started, stopped, restarted, been restored or been replaced by another. */
  readonly onDidSwitch = this.switched.event;

  private loadedManager?: Promise<NetworkManager>;
  private opened?: Promise<Network>;
  private refreshing?: Promise<void>;
  private poll?: NodeJS.Timeout;
  /** The user's choice, until it has become the current one. */
  private selected?: string;
  private disposed = false;

  constructor(
    private readonly memory: vscode.Memento,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  manager(): Promise<NetworkManager> {
    return (this.loadedManager ??= import('../../networks/manager/manager').then(
      ({ NetworkManager }) => new NetworkManager(),
    ));
  }

  /** Looks at the networks now, and from then on every few seconds. Call it after changing one. */
  refresh(): Promise<void> {
    const read = async (): Promise<void> => {
      clearTimeout(this.poll);
      try {
        const [manager, { withHolds }] = await Promise.all([
          this.manager(),
          import('../../networks/manager/holds'),
        ]);
        const all = await manager.list();
        this.show(await Promise.all(all.map((status) => withHolds(manager, status))));
      } catch (error) {
        this.log.error(`The networks could not be listed: ${messageOf(error)}`);
      }
      if (!this.disposed) this.poll = setTimeout(() => void this.refresh(), POLL_MS);
    };
    // In turn, so that an older look never replaces a newer one.
    return (this.refreshing = (this.refreshing ?? Promise.resolve()).then(read));
  }

  /** Resolves once `all` and `current` have been read for the first time. */
  async known(): Promise<void> {
    if (!this.poll) await (this.refreshing ?? this.refresh());
  }

  async select(name: string): Promise<void> {
    this.selected = name;
    await this.refresh();
  }

  /** The connection to the current network. It is shared, so do not close it. */
  async connection(): Promise<Network> {
    if (!this.current?.endpoints) await this.refresh();
    const status = this.current;
    if (!status?.endpoints) {
      const cause = status
        ? `The network ${status.name} is not running.`
        : 'No network is running.';
      throw new WorkbenchError(cause, { code: 'NO_NETWORK', wayOut: 'Start it, and try again.' });
    }
    const opened = (this.opened ??= this.manager().then((manager) => manager.open(status.name)));
    return opened.catch((error: unknown) => {
      if (this.opened === opened) this.opened = undefined;
      throw error;
    });
  }

  /** Opens the connection afresh, with the credentials as they are now. */
  reconnect(): void {
    this.disconnect();
    this.switched.fire();
  }

  dispose(): void {
    this.disposed = true;
    clearTimeout(this.poll);
    this.disconnect();
  }

  private disconnect(): void {
    this.opened?.then((network) => network.close()).catch(() => {});
    this.opened = undefined;
  }

  private show(all: NetworkStatus[]): void {
    let current = networkInUse(all, {
      chosen: this.selected ?? this.current?.name ?? this.memory.get(CHOICE_KEY),
      before: this.current && this.all,
    });
    if (current?.name === this.selected) this.selected = undefined;
    if (current && current.name !== this.current?.name)
      void this.memory.update(CHOICE_KEY, current.name);
    if (current?.state === 'unreachable' && current.name === this.current?.name) {
      // A node that is slow or away for a moment must not cost the panels what they show.
      const { endpoints, startedAt, dataReplacedAt } = this.current;
      current = { ...current, endpoints, startedAt, dataReplacedAt };
    }

    const switched = runOf(current) !== runOf(this.current);
    const changed = current?.name !== this.current?.name || !sameJson(all, this.all);
    Object.assign(this, { all, current });
    if (switched) {
      this.disconnect();
      const running = Boolean(current?.endpoints);
      void vscode.commands.executeCommand('setContext', 'canton.networkRunning', running);
      this.switched.fire();
    }
    if (changed) this.changed.fire();
  }
}

const sameJson = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
