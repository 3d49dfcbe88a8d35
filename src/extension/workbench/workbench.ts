import * as vscode from 'vscode';
import type { CommandId, Commands } from '../../../webview/shared/commands';
import type { Protocol } from '../../../webview/shared/protocol';
import type { Network } from '../../core/client';
import { describeError, WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { CurrentLedger } from './current-ledger';
import { CurrentNetwork } from './current-network';
import { EventBus } from './events';
import { oncePerClick } from './once-per-click';
import { PanelType, type PanelDefinition } from './panel-type';
import { commandLink } from './run-command';

export interface CommandOptions {
  /** It runs or reads what the workspace names, so the workspace must be trusted. */
  needsTrust?: boolean;
}

interface Manifest {
  contributes: { menus: Record<string, { command: string }[]> };
}

/** What every feature is built on. */
export class Workbench {
  readonly log: vscode.LogOutputChannel;
  readonly events = new EventBus();
  readonly networks: CurrentNetwork;
  readonly ledger: CurrentLedger;

  constructor(readonly context: vscode.ExtensionContext) {
    this.log = this.own(vscode.window.createOutputChannel('Canton Workbench', { log: true }));
    this.networks = this.own(new CurrentNetwork(context.workspaceState, this.log));
    this.ledger = this.own(new CurrentLedger(this.networks, this.events));
    this.networks.onDidSwitch(() => {
      const { current } = this.networks;
      if (current?.endpoints) this.events.emit('networkStarted', { name: current.name });
    });
  }

  /** Disposes of it with the extension. */
  own<Resource extends vscode.Disposable>(resource: Resource): Resource {
    this.context.subscriptions.push(resource);
    return resource;
  }

  /** What the handler throws is shown to the user; a cancellation is not. */
  command<Id extends CommandId>(
    id: Id,
    handler: (...args: Commands[Id]) => unknown,
    { needsTrust }: CommandOptions = {},
  ): void {
    const run = async (...args: Commands[Id]): Promise<unknown> => {
      try {
        if (needsTrust) this.requireTrust();
        this.refuseLostRow(id, args);
        return await handler(...args);
      } catch (error) {
        this.report(error);
        return undefined;
      }
    };
    this.own(vscode.commands.registerCommand(id, oncePerClick(run)));
  }

  /** A menu whose row has been redrawn passes `undefined`, which must not mean "the one in use". */
  private refuseLostRow(id: string, args: unknown[]): void {
    if (args.length === 0 || args[0] !== undefined) return;
    const { menus } = (this.context.extension.packageJSON as Manifest).contributes;
    if (!menus['view/item/context'].some(({ command }) => command === id)) return;
    throw new WorkbenchError('That row changed while its menu was open, so nothing was done.', {
      code: 'ROW_CHANGED',
      wayOut: 'Open its menu again.',
    });
  }

  /** Declares a panel. Its code is loaded when it first opens, or is restored after a reload. */
  panel<P extends Protocol>(definition: PanelDefinition<P>): PanelType<P> {
    return this.own(new PanelType(this, definition));
  }

  /** The connection to the current network; throws when none runs. It is shared: do not close it. */
  network(): Promise<Network> {
    return this.networks.connection();
  }

  /** Runs long work under a notification with a Cancel button. */
  async progress<Result>(title: string, work: (task: Task) => Promise<Result>): Promise<Result> {
    const options = { title, location: vscode.ProgressLocation.Notification, cancellable: true };
    return vscode.window.withProgress(options, (bar, token) => {
      const controller = new AbortController();
      token.onCancellationRequested(() => controller.abort());
      let done = 0;
      let said = '';
      return work({
        signal: controller.signal,
        progress: (message, fraction) => {
          if (message !== said) this.log.info(`${title}: ${(said = message)}`);
          const increment = fraction === undefined ? undefined : (fraction - done) * 100;
          done = fraction ?? done;
          bar.report({ message: plainText(message), increment });
        },
      });
    });
  }

  /** Checked in handlers, because a hidden command can still be called. */
  requireTrust(): void {
    if (vscode.workspace.isTrusted) return;
    throw new WorkbenchError('This needs a trusted workspace.', {
      code: 'UNTRUSTED',
      wayOut: 'Trust this folder, if you trust its authors.',
    });
  }

  /** A modal question before something that cannot be undone. Declining throws a cancellation. */
  async confirm(question: string, detail: string, action: string): Promise<void> {
    const answer = await vscode.window.showWarningMessage(
      question,
      { modal: true, detail },
      action,
    );
    if (answer !== action) throw cancellation();
  }

  /** Shows an error with its way out. */
  report(error: unknown): void {
    const { message, wayOut, code, traceId, damlStack } = describeError(error);
    if (code === 'CANCELLED') return;
    this.logFailure(error);
    const remedy = REMEDIES[code ?? ''];
    const choices = remedy
      ? [remedy]
      : traceId
        ? [commandLink('Show in Logs', 'canton.showLogs', { traceId })]
        : [];
    const showLog = { title: damlStack ? 'Show Stack Trace' : 'Show Log' };
    const text = plainText([message, wayOut].filter(Boolean).join(' '));
    void vscode.window.showErrorMessage<Remedy>(text, ...choices, showLog).then((choice) => {
      if (choice?.command)
        void vscode.commands.executeCommand(choice.command, ...(choice.arguments ?? []));
      else if (choice) this.log.show();
    });
  }

  logFailure(error: unknown): void {
    const { message, nodeMessage, damlStack } = describeError(error);
    const unexpected = error instanceof Error && !(error instanceof WorkbenchError);
    const lines = unexpected ? [error.stack] : [message, nodeMessage, damlStack];
    this.log.error(lines.filter(Boolean).join('\n'));
  }
}

type Remedy = vscode.MessageItem & Partial<vscode.Command>;

const START_NETWORK = commandLink('Start Network', 'canton.startNetwork');

const REMEDIES: Record<string, Remedy | undefined> = {
  NO_NETWORK: START_NETWORK,
  NOT_RUNNING: START_NETWORK,
  UNTRUSTED: { title: 'Manage Trust', command: 'workbench.trust.manage' },
};

/** Throw it when the user backs out: nothing is reported. */
export const cancellation = (): Error => new DOMException('Cancelled.', 'AbortError');

/** The editor makes a link of `[text](command:…)` and an icon of `$(name)`; ledger data stays text. */
export const plainText = (text: string): string => text.replace(/(?<=[\]$])\(/g, '\u200b(');
