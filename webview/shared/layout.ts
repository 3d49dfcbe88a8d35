import { html, nothing } from 'lit';
import { icon } from './controls';
import type { Content } from './light-element';

export type Tone = 'neutral' | 'info' | 'success' | 'warning' | 'error';

export const TONE_ICONS: Record<Tone, string> = {
  neutral: 'info',
  info: 'info',
  success: 'pass',
  warning: 'warning',
  error: 'error',
};

export function section(
  title: string,
  body: Content,
  { hint, actions }: { hint?: Content; actions?: Content } = {},
): Content {
  return html`<section>
    <div class="section-head">
      <h2>${title}</h2>
      ${actions ? html`<div class="row">${actions}</div>` : nothing}
    </div>
    ${hint ? html`<p class="muted">${hint}</p>` : nothing} ${body}
  </section>`;
}

/** Buttons side by side, the primary one first. */
export const actions = (...buttons: Content[]): Content =>
  html`<div class="actions">${buttons}</div>`;

/** Ends a long page: its buttons, and how their work stands, stay in view as it scrolls. */
export const actionBar = (status: Content, ...buttons: Content[]): Content =>
  html`<div class="action-bar">${status} ${actions(...buttons)}</div>`;

/** Pickers and filters side by side; they wrap when the panel is narrow. */
export const toolbar = (...controls: Content[]): Content =>
  html`<div class="toolbar">${controls}</div>`;

/** Names and values in two columns. A pair without a value is left out. */
export function facts(pairs: readonly (readonly [name: Content, value: Content])[]): Content {
  const shown = pairs.filter(([, value]) => value != null && value !== '' && value !== false);
  return html`<dl class="facts">
    ${shown.map(
      ([name, value]) =>
        html`<dt>${name}</dt>
          <dd>${value}</dd>`,
    )}
  </dl>`;
}

export const badge = (text: string, tone: Tone = 'neutral', tooltip?: string): Content =>
  html`<span class="badge ${tone}" title=${tooltip ?? nothing}>${text}</span>`;

/** A verdict or a caution: a headline, and optionally more beneath it. */
export function notice(tone: Tone, headline: Content, more?: Content): Content {
  return html`<div class="notice ${tone}" role=${tone === 'error' ? 'alert' : 'status'}>
    ${icon(TONE_ICONS[tone])}
    <div class="notice-body">
      <div class=${more ? 'strong' : ''}>${headline}</div>
      ${more}
    </div>
  </div>`;
}

export const disclosure = (summary: Content, body: Content, { open = false } = {}): Content =>
  html`<details ?open=${open}>
    <summary>${icon('chevron-right')}${summary}</summary>
    <div class="details-body">${body}</div>
  </details>`;

/** Where the user is in a flow of several steps. */
export function steps(names: readonly string[], current: number): Content {
  return html`<ol class="steps" aria-label="Steps">
    ${names.map(
      (name, index) =>
        html`<li
          class=${index < current ? 'done' : ''}
          aria-current=${index === current ? 'step' : nothing}
        >
          <span class="step-mark">${index < current ? icon('check', 'Done') : index + 1}</span>
          <span class="step-name">${name}</span>
        </li>`,
    )}
  </ol>`;
}
