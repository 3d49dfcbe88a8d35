import * as vscode from 'vscode';
import type { ArgumentOf } from '../../../webview/shared/commands';
import { describeError } from '../../core/base/errors';
import { nodeNames } from '../../networks/kinds/canton/nodes';
import { formatEntry, type Level, type LogFilter } from '../../networks/logs/entries';
import { followEntries, requireLogs } from '../../networks/manager/read-logs';
import type { ManagedNetwork } from '../../networks/manager/managed-network';
import type { Workbench } from '../workbench/workbench';
import { ask, networkOf, pick } from './choose';

const RECENT = 2000;
const FLUSH_MS = 100;
const TITLE = 'Filter Logs';

function headingOf(network: string, { node, level, traceId, text }: LogFilter): string {
  const conditions = [
    node,
    level && `${level} and above`,
    traceId && `trace ${traceId}`,
    text && `"${text}"`,
  ];
  const filter = conditions.filter(Boolean).join(', ') || 'everything';
  return `Log of ${network}: ${filter}. Entries that match appear below, as they are written. Times are UTC. "Canton: Filter Logs" changes the filter.\n`;
}

/** One network's log in the Output view, followed until another is asked for. */
export class LogView implements vscode.Disposable {
  private readonly channel = vscode.window.createOutputChannel('Canton Network', 'log');
  private readonly watch: vscode.Disposable;
  private following?: AbortController;
  private shown?: { network: string; filter: LogFilter; run?: string };

  constructor(private readonly workbench: Workbench) {
    // A restart makes a new container or file, so following begins again.
    this.watch = workbench.networks.onDidChange(() => {
      const { shown } = this;
      if (!shown || shown.run === this.runOf(shown.network)) return;
      this.load(shown.network, shown.filter).catch(() => this.following?.abort());
    });
  }

  async show(request: ArgumentOf<'canton.showLogs'> = {}): Promise<void> {
    const { node, level, traceId, text } = request;
    await this.load(await networkOf(this.workbench, request), { node, level, traceId, text });
    this.channel.show(true);
  }

  async askForFilter(): Promise<void> {
    const network = this.shown?.network ?? (await networkOf(this.workbench));
    const filter = this.shown?.filter ?? {};
    const { spec } = await (await this.workbench.networks.manager()).get(network);
    const oneOf = async (all: string, labels: string[]): Promise<string | undefined> => {
      const { label } = await pick(
        TITLE,
        [all, ...labels].map((label) => ({ label })),
      );
      return label === all ? undefined : label;
    };
    const typed = async (prompt: string, value?: string): Promise<string | undefined> =>
      (await ask({ title: TITLE, prompt, value })) || undefined;
    const choices: { label: string; description?: string; change(): Promise<LogFilter> }[] = [
      {
        label: 'Node',
        description: filter.node,
        change: async () => ({ ...filter, node: await oneOf('Every node', nodeNames(spec)) }),
      },
      {
        label: 'Level',
        description: filter.level,
        change: async () => ({
          ...filter,
          level: (await oneOf('Every level', ['INFO', 'WARN', 'ERROR'])) as Level,
        }),
      },
      {
        label: 'Trace id',
        description: filter.traceId,
        change: async () => ({
          ...filter,
          traceId: await typed('A trace id, or its first digits.', filter.traceId),
        }),
      },
      {
        label: 'Text',
        description: filter.text,
        change: async () => ({
          ...filter,
          text: await typed('Text that the entries hold.', filter.text),
        }),
      },
      { label: 'Clear the filter', change: async () => ({}) },
    ];
    await this.show({ network, ...(await (await pick(TITLE, choices)).change()) });
  }

  dispose(): void {
    this.following?.abort();
    this.watch.dispose();
    this.channel.dispose();
  }

  private runOf(network: string): string | undefined {
    return this.workbench.networks.all.find(({ name }) => name === network)?.startedAt;
  }

  private async load(name: string, filter: LogFilter): Promise<void> {
    const network = await (await this.workbench.networks.manager()).get(name);
    requireLogs(network);
    this.following?.abort();
    this.following = new AbortController();
    this.shown = { network: name, filter, run: this.runOf(name) };
    this.channel.replace(headingOf(name, filter));
    void this.follow(network, filter, this.following.signal);
  }

  private async follow(
    network: ManagedNetwork,
    filter: LogFilter,
    signal: AbortSignal,
  ): Promise<void> {
    const lines: string[] = [];
    const flush = (): void => {
      if (lines.length > 0 && !signal.aborted) this.channel.appendLine(lines.splice(0).join('\n'));
    };
    const timer = setInterval(flush, FLUSH_MS);
    try {
      for await (const entry of followEntries(network, filter, RECENT, signal))
        lines.push(formatEntry(entry));
    } catch (error) {
      lines.push(describeError(error).message);
    } finally {
      clearInterval(timer);
      flush();
    }
  }
}
