import * as vscode from 'vscode';
import type {
  CommonRequests,
  ParamsOf,
  Protocol,
  ResultOf,
  ToHost,
  ToPanel,
} from '../../../webview/shared/protocol';
import { decode, encode } from '../../../webview/shared/wire';
import { describeError, WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import type { LedgerTopic } from '../../workflows/ledger-changes';
import type { LedgerSignal } from './current-ledger';
import { cancellation, type Workbench } from './workbench';
import { pageHtml } from './page-html';

/** The task's signal aborts when the user cancels, or the page closes or reloads. */
export type Handlers<P extends Protocol> = {
  [Name in keyof P['requests']]: (
    params: ParamsOf<P['requests'][Name]>,
    task: Required<Task>,
  ) => ResultOf<P['requests'][Name]> | PromiseLike<ResultOf<P['requests'][Name]>>;
};

export type PanelSetup<P extends Protocol> = (panel: Panel<P>, workbench: Workbench) => Handlers<P>;

const UNFINISHED = [
  'OUTCOME_UNKNOWN',
  'REASSIGNMENT_IN_FLIGHT',
  'PARTLY_MOVED',
  'COMMITTED_UNREAD',
];

type AnyHandler = (params: unknown, task: Task) => unknown;

function commonHandlers(workbench: Workbench): Handlers<{ requests: CommonRequests }> {
  return {
    copyText: (text) => vscode.env.clipboard.writeText(text),
    async runCommand({ command, args = [] }) {
      if (!command.startsWith('canton.'))
        throw new WorkbenchError(`${command} is not ours to run.`);
      await vscode.commands.executeCommand(command, ...args).then(undefined, (error: unknown) => {
        workbench.report(error);
      });
    },
    async knownParties(participant, task) {
      const { knownParties } = await import('../../core/client/known-parties');
      return knownParties((await workbench.network()).participant(participant), task);
    },
    async damlStack({ code, ...sent }, task) {
      const { loadReplay, readTarget, reportOn } = await import('../../workflows/replay');
      const replay = await loadReplay(readTarget(sent), () => workbench.network(), task);
      const { failure } = await reportOn(replay, task);
      return (failure?.code === code && failure?.damlStack) || '';
    },
  };
}

/** The extension's side of one open panel. */
export class Panel<P extends Protocol> {
  private readonly handlers: Map<string, AnyHandler>;
  private readonly running = new Map<number, AbortController>();
  private readonly resources: vscode.Disposable[] = [];
  /** Messages for a page that has not said `ready` yet. */
  private waiting?: ToPanel[] = [];
  /** What has changed while the panel was hidden. */
  private readonly unsent = new Set<LedgerTopic>();
  private closed = false;

  constructor(
    private readonly workbench: Workbench,
    readonly view: vscode.WebviewPanel,
    definition: { name: string; folder?: string; title: string },
    setUp: PanelSetup<P>,
  ) {
    const { extensionUri } = workbench.context;
    const folder = vscode.Uri.joinPath(extensionUri, 'dist', 'webview');
    const handlers = { ...commonHandlers(workbench), ...setUp(this, workbench) };
    this.handlers = new Map(Object.entries(handlers) as [string, AnyHandler][]);

    this.own(workbench.ledger.follow(view, (signal) => this.waiting ?? this.pass(signal)));
    this.own(view.onDidChangeViewState(() => this.sendChanges()));
    this.own(workbench.networks.onDidChange(() => this.waiting ?? this.sendStanding()));
    this.own(view.webview.onDidReceiveMessage((text: string) => this.receive(decode(text))));
    view.onDidDispose(() => {
      this.closed = true;
      this.cancelAll();
      for (const resource of this.resources) resource.dispose();
    });

    view.iconPath = {
      light: vscode.Uri.joinPath(extensionUri, 'media', 'tab-light.svg'),
      dark: vscode.Uri.joinPath(extensionUri, 'media', 'tab-dark.svg'),
    };
    view.webview.options = {
      enableScripts: true,
      enableForms: false,
      localResourceRoots: [folder],
    };
    view.webview.html = pageHtml(view.webview, folder, definition);
  }

  /** Disposes of it when the panel closes. */
  own(resource: vscode.Disposable): void {
    this.resources.push(resource);
  }

  emit<Name extends keyof P['events'] & string>(
    name: Name,
    ...[payload]: P['events'][Name] extends void ? [] : [P['events'][Name]]
  ): void {
    this.post({ type: 'event', name, payload });
  }

  openOn(input: P['input']): void {
    this.post({ type: 'open', input });
  }

  private post(message: ToPanel): void {
    if (this.closed) return;
    if (this.waiting) this.waiting.push(message);
    else void this.view.webview.postMessage(encode(message));
  }

  private pass(signal: LedgerSignal): void {
    if (signal.kind === 'switched') return this.sendContext();
    for (const topic of signal.topics) this.unsent.add(topic);
    this.sendChanges();
  }

  private sendChanges(): void {
    if (!this.view.visible || this.unsent.size === 0) return;
    this.post({ type: 'changed', topics: [...this.unsent] });
    this.unsent.clear();
  }

  private sendContext(): void {
    const { networks, ledger } = this.workbench;
    const { endpoints, kind = '' } = networks.current ?? {};
    const network = endpoints && { ...endpoints, kind };
    this.post({ type: 'context', context: { network, ledger: ledger.identity } });
  }

  private sendStanding(): void {
    const { current } = this.workbench.networks;
    const standing = current && {
      name: current.name,
      state: current.state,
      problem: current.problem,
      held: current.held,
    };
    this.post({ type: 'standing', standing });
  }

  private cancelAll(): void {
    for (const controller of this.running.values()) controller.abort();
  }

  private async receive(message: ToHost): Promise<void> {
    if (message.type === 'cancel') this.running.get(message.id)?.abort();
    else if (message.type === 'request') await this.answer(message);
    else {
      this.cancelAll();
      await this.workbench.networks.known();
      const waiting = this.waiting ?? [];
      this.waiting = undefined;
      this.sendStanding();
      this.sendContext();
      for (const each of waiting) this.post(each);
    }
  }

  private async answer(request: ToHost & { type: 'request' }): Promise<void> {
    const { id, name, params, ledger } = request;
    const controller = new AbortController();
    this.running.set(id, controller);
    try {
      const current = this.workbench.ledger.identity?.id;
      // The user chose it on a ledger that is gone. The page is about to be told.
      if (ledger && current && ledger !== current) throw cancellation();
      const handler = this.handlers.get(name);
      if (!handler) throw new WorkbenchError(`This panel has no request named ${name}.`);
      const result = await handler(params, {
        signal: controller.signal,
        progress: (message, fraction) => this.post({ type: 'progress', id, message, fraction }),
      });
      this.post({ type: 'result', id, result });
    } catch (error) {
      const description = describeError(error);
      // A page that has cancelled no longer listens, and must not take the change for undone.
      if (controller.signal.aborted && UNFINISHED.includes(description.code ?? ''))
        this.workbench.report(error);
      else if (description.code !== 'CANCELLED') this.workbench.logFailure(error);
      this.post({ type: 'error', id, error: description });
    } finally {
      this.running.delete(id);
    }
  }
}
