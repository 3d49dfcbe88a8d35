import * as vscode from 'vscode';
import type { Protocol } from '../../../webview/shared/protocol';
import type { Workbench } from './workbench';
import type { Panel, PanelSetup } from './panel';

export interface PanelDefinition<P extends Protocol> {
  /** Its view type is `canton.NAME`. */
  name: string;
  /** Its folder under webview/, where that is not its name. Open tabs are restored by the name. */
  folder?: string;
  title: string;
  /** A module whose default export gives the panel's request handlers. */
  load(): Promise<{ default: PanelSetup<P> }>;
}

export interface OpenOptions {
  /** Beside the active editor, not over it. */
  beside?: boolean;
  preserveFocus?: boolean;
}

/** A kind of panel, of which at most one is open. */
export class PanelType<P extends Protocol> implements vscode.Disposable {
  private shown?: { view: vscode.WebviewPanel; panel: Promise<Panel<P>> };
  private readonly serializer: vscode.Disposable;

  constructor(
    private readonly workbench: Workbench,
    private readonly definition: PanelDefinition<P>,
  ) {
    this.serializer = vscode.window.registerWebviewPanelSerializer(this.viewType, {
      deserializeWebviewPanel: async (view) => {
        if (this.shown) view.dispose();
        else await this.attach(view);
      },
    });
  }

  /** Shows the panel, and hands `input` to its page's `opened`. */
  async open(input?: P['input'], { beside, preserveFocus }: OpenOptions = {}): Promise<void> {
    this.shown?.view.reveal(undefined, preserveFocus);
    const viewColumn = beside ? vscode.ViewColumn.Beside : vscode.ViewColumn.Active;
    const panel = await (this.shown?.panel ??
      this.attach(
        vscode.window.createWebviewPanel(
          this.viewType,
          this.definition.title,
          { viewColumn, preserveFocus },
          { retainContextWhenHidden: true, enableFindWidget: true },
        ),
      ));
    if (input !== undefined) panel.openOn(input);
  }

  dispose(): void {
    this.serializer.dispose();
  }

  private get viewType(): string {
    return `canton.${this.definition.name}`;
  }

  private attach(view: vscode.WebviewPanel): Promise<Panel<P>> {
    view.onDidDispose(() => (this.shown = undefined));
    const panel = Promise.all([import('./panel'), this.definition.load()]).then(
      ([{ Panel }, { default: setUp }]) => {
        if (this.shown?.view !== view) throw new DOMException('Closed.', 'AbortError');
        return new Panel(this.workbench, view, this.definition, setUp);
      },
    );
    panel.catch(() => view.dispose());
    this.shown = { view, panel };
    return panel;
  }
}
