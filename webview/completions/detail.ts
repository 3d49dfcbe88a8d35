import type { PropertyValues } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import type { ErrorDescription } from '../../src/core/base/errors';
import type { CompletionView } from '../../src/workflows/completions';
import type { SeenTransaction } from '../../src/workflows/trees';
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
  rejectedView,
  runCommand,
  timeView,
  toolbar,
  transactionTree,
  type Content,
} from '../shared';
import { requester } from '../shared/host';
import type { CompletionsProtocol } from './protocol';

/** A row of the list, or a transaction that a command has named. */
export type Selection = Partial<CompletionView> & { key: string };

const request = requester<CompletionsProtocol['requests']>();

function titleOf({ error, offset, request: refused }: Selection): string {
  if (refused) return 'Refused request';
  if (!error) return 'Committed';
  return offset === undefined ? 'Rejected before sequencing' : 'Rejected';
}

/** It wraps at its dots, so that a name stays whole. */
const pathView = (path: string): Content =>
  html`<code class="prewrap">${path.split(/(?=\.)/).map((part) => html`<wbr />${part}`)}</code>`;

@customElement('completion-detail')
export class CompletionDetail extends LightElement {
  @property({ attribute: false }) selection!: Selection;
  @property() participant = '';
  @property({ attribute: false }) close?: () => void;
  @state() private viewAs = '';
  private readonly seen = new Job<SeenTransaction>(this, 'Reading the transaction…');

  protected override willUpdate(changed: PropertyValues): void {
    if (!changed.has('selection') && !changed.has('viewAs')) return;
    const { participant, viewAs } = this;
    const { updateId } = this.selection;
    this.seen.reset();
    if (updateId) {
      this.seen.start((task) => request('transaction', { participant, updateId, viewAs }, task));
    }
  }

  private debugButton(): Content {
    const target = { updateId: this.selection.updateId, participant: this.participant };
    return button('Debug', () => runCommand('canton.debug', target), {
      icon: 'debug-alt',
      secondary: true,
    });
  }

  private treeView({ participant, transaction, prunedUpTo }: SeenTransaction): Content {
    const party = partyLabel(this.viewAs);
    if (prunedUpTo) {
      const why = `${participant} has pruned its history up to offset ${prunedUpTo}.`;
      return emptyView('history', `What ${party} saw is no longer known`, why);
    }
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

  private failureView(error: ErrorDescription): Content {
    const { offset, commandId, submissionId, request: refused } = this.selection;
    if (refused) {
      return html`${errorView(error)}
        <p class="muted">It never became a command, so no completion is sent.</p>`;
    }
    const early = offset === undefined;
    return html`${rejectedView({ participant: this.participant, commandId, submissionId, error, early })}
    ${
      early
        ? html`<p class="muted">
            The participant refused it, so the ledger has no record of it and no completion is sent.
          </p>`
        : nothing
    }`;
  }

  protected override render(): Content {
    const {
      error,
      offset,
      time,
      actAs,
      userId,
      commandId,
      updateId,
      synchronizerId,
      request: refused,
    } = this.selection;
    return html`<div class="section-head">
        <h2>${titleOf(this.selection)}</h2>
        ${iconButton('close', 'Close the details', () => this.close?.())}
      </div>
      ${error ? this.failureView(error) : this.successView()}
      ${facts([
        ['Field at fault', refused?.field && pathView(refused.field)],
        ['Request', refused && html`<span class="mono prewrap">${refused.call}</span>`],
        ['Acting as', actAs?.length ? partiesView(actAs) : undefined],
        ['User', userId],
        ['Time', time && timeView(time)],
        ['Offset', offset],
        ['Command id', commandId && idView(commandId, 'command id')],
        ['Update id', updateId && idView(updateId, 'update id')],
        ['Synchronizer', synchronizerId && partyView(synchronizerId, 'synchronizer id')],
      ])}`;
  }
}
