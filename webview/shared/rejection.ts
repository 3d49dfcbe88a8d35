import { html, type PropertyValues } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import type { ErrorDescription } from '../../src/core/base/errors';
import { button } from './controls';
import { askHost, runCommand } from './host';
import { Job } from './job';
import { LightElement, type Content } from './light-element';
import { errorView } from './states';

export interface Rejected {
  participant: string;
  commandId?: string;
  /** Tells it from a retry under the same command id. */
  submissionId?: string;
  error: ErrorDescription;
  /** Only a command that was refused before sequencing can have failed in its code. */
  early: boolean;
}

@customElement('rejection-view')
export class RejectionView extends LightElement {
  @property({ attribute: false }) rejected!: Rejected;
  // Canton sends no stack trace. That none can be worked out is not worth a second error.
  private readonly stack = new Job<string>(this);

  protected override willUpdate(changed: PropertyValues<this>): void {
    const { participant, commandId, submissionId, error, early } = this.rejected;
    if (!changed.has('rejected') || changed.get('rejected')?.error === error) return;
    this.stack.reset();
    if (!early || !commandId || error.damlStack) return;
    this.stack.start((task) =>
      askHost('damlStack', { participant, commandId, submissionId, code: error.code }, task),
    );
  }

  protected override render(): Content {
    const { participant, commandId, submissionId, error } = this.rejected;
    const debug = button(
      'Debug',
      () => runCommand('canton.debug', { commandId, submissionId, participant }),
      {
        icon: 'debug-alt',
      },
    );
    return errorView({ ...error, damlStack: error.damlStack || this.stack.value }, debug);
  }
}

/** Why a command was rejected, with its Daml stack trace and a way into the debugger. */
export const rejectedView = (rejected: Rejected): Content =>
  html`<rejection-view .rejected=${rejected}></rejection-view>`;
