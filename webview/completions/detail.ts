import type { PropertyValues } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import type { CompletionView } from '../../src/core/workflows/completion-view';
import {
  button,
  emptyView,
  errorView,
  facts,
  html,
  iconButton,
  idView,
  Job,
  LightElement,
  nothing,
  partiesView,
  partyLabel,
  partyPicker,
  partyView,
  runCommand,
  timeView,
  toolbar,
  transactionTree,
  type Content,
} from '../shared';
import { requester } from '../shared/host';
import type { CompletionsProtocol, SeenTransaction } from './protocol';

/** A row of the list, or a transaction that a command has named. */
export type Selection = Partial<CompletionView> & { key: string };

const request = requester<CompletionsProtocol['requests']>();

@customElement('completion-detail')
export class CompletionDetail extends LightElement {
  @property({ attribute: false }) selection!: Selection;
  @property() participant = '';
  @property({ attribute: false }) close?: () => void;
  @state() private viewAs = '';
  private readonly seen = new Job<SeenTransaction>(this, 'Reading the transaction…');
  // Canton sends no stack trace. That none can be worked out is not worth a second error.
  private readonly stack = new Job<string>(this);

  protected override willUpdate(changed: PropertyValues): void {
    if (!changed.has('selection') && !changed.has('viewAs')) return;
    const { participant, viewAs } = this;
    const { updateId, commandId = '', error, offset } = this.selection;
    this.seen.reset();
    this.stack.reset();
    if (updateId) {
      this.seen.start((task) => request('transaction', { participant, updateId, viewAs }, task));
    } else if (!error?.damlStack && offset === undefined) {
      this.stack.start((task) =>
        request('damlStack', { participant, commandId, code: error?.code }, task),
      );
    }
  }

  private debugButton(): Content {
    const { updateId, commandId } = this.selection;
    const target = updateId ? { updateId } : { commandId };
    const debug = (): void =>
      runCommand('canton.debug', { ...target, participant: this.participant });
    return button('Debug', debug, { icon: 'debug-alt', secondary: Boolean(updateId) });
  }

  private treeView({ participant, transaction }: SeenTransaction): Content {
    const party = partyLabel(this.viewAs);
    if (!transaction) {
      const why = `${participant} holds no part of this transaction for it.`;
      return emptyView('eye-closed', `${party} sees nothing of it`, why);
    }
    const whose = this.viewAs ? `What ${party} sees, read from` : 'What the parties see on';
    return html`<p class="muted">${whose} ${participant}.</p>
      ${transactionTree(transaction.roots)}`;
  }

  private successView(): Content {
    const picker = partyPicker('View as', this.viewAs, (party) => (this.viewAs = party), {
      participant: this.participant,
      none: `All on ${this.participant}`,
    });
    return html`${toolbar(picker, this.debugButton())}
    ${this.seen.view((seen) => this.treeView(seen))}`;
  }

  protected override render(): Content {
    const { error, offset, time, actAs, userId, commandId, updateId, synchronizerId } =
      this.selection;
    const early = error && offset === undefined;
    return html`<div class="section-head">
        <h2>${early ? 'Rejected before sequencing' : error ? 'Rejected' : 'Committed'}</h2>
        ${iconButton('close', 'Close the details', () => this.close?.())}
      </div>
      ${error ? errorView({ ...error, damlStack: error.damlStack || this.stack.value }, this.debugButton()) : this.successView()}
      ${
        early
          ? html`<p class="muted">
              The participant refused it, so the ledger has no record of it and no completion is
              sent.
            </p>`
          : nothing
      }
      ${facts([
        ['Acting as', actAs && partiesView(actAs)],
        ['User', userId],
        ['Time', time && timeView(time)],
        ['Offset', offset],
        ['Command id', commandId && idView(commandId, 'command id')],
        ['Update id', updateId && idView(updateId, 'update id')],
        ['Synchronizer', synchronizerId && partyView(synchronizerId, 'synchronizer id')],
      ])}`;
  }
}
