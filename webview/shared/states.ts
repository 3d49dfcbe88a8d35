import { html, nothing } from 'lit';
import type { ErrorDescription } from '../../src/core/base/errors';
import { icon, link } from './controls';
import { runCommand } from './host';
import { idView, proseView } from './ids';
import { actions, disclosure, facts, notice } from './layout';
import type { Content } from './light-element';

const LONG_MESSAGE = 100;

/** Says what would be here, and offers the action that puts it there. */
export function emptyView(
  iconName: string,
  title: string,
  text?: Content,
  next?: Content,
): Content {
  return html`<div class="empty">
    ${icon(iconName)}
    <div class="empty-title">${title}</div>
    ${text ? html`<p class="muted">${text}</p>` : nothing} ${next ? actions(next) : nothing}
  </div>`;
}

export function progressView(
  { message, fraction }: { message: string; fraction?: number },
  cancel?: () => void,
): Content {
  return html`<div class="progress" role="status">
    <span class="codicon codicon-loading spin" aria-hidden="true"></span>
    <span>${message}</span>
    ${
      fraction === undefined
        ? nothing
        : html`<progress aria-label=${message} .value=${fraction}></progress>`
    }
    ${cancel && link('Cancel', cancel)}
  </div>`;
}

export const traceView = (traceId: string): Content =>
  html`<span class="row"
    >${idView(traceId, 'trace id')}
    ${link('Show in logs', () => runCommand('canton.showLogs', { traceId }))}</span
  >`;

/** The cause, the way out and the Daml stack; the node's own words are folded away. */
export function errorView(error: ErrorDescription, next?: Content): Content {
  const { message, wayOut, damlStack, nodeMessage, status, code, traceId } = error;
  const fromNode = facts([
    ['Error', code && html`<code>${code}</code>`],
    ['Status', status !== code && status && html`<code>${status}</code>`],
    ['Trace id', traceId && traceView(traceId)],
    ['Message', nodeMessage && html`<span class="mono prewrap">${nodeMessage}</span>`],
  ]);
  // An explanation comes first, and after its colon the particulars.
  const colon = message.length > LONG_MESSAGE ? message.indexOf(': ') : -1;
  const headline = colon < 0 ? message : message.slice(0, colon);
  const particulars = colon < 0 ? nothing : html`<div>${proseView(message.slice(colon + 2))}</div>`;
  return notice(
    'error',
    proseView(headline),
    html`${particulars} ${wayOut && html`<div>${wayOut}</div>`}
    ${damlStack && html`<pre role="group" aria-label="Daml stack trace">${damlStack}</pre>`}
    ${nodeMessage && disclosure('What the node said', fromNode)} ${next ? actions(next) : nothing}`,
  );
}
