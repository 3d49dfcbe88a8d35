import { html } from 'lit';
import type { SubmissionView } from '../../src/debugger/submissions';
import { partiesView, proseView } from './ids';
import { badge } from './layout';
import type { Content } from './light-element';

function verdictOf({ rejection, mustFail }: SubmissionView): Content {
  if (rejection === undefined) {
    return mustFail ? badge('committed, but had to fail', 'error') : badge('committed', 'success');
  }
  return mustFail ? badge('rejected, as expected') : badge('rejected', 'error');
}

/** One of a script's submissions: who sent it, how it ended, and its tree. */
export function submissionSection(view: SubmissionView, tree: Content, hasEnded = true): Content {
  const { number, actAs, place, rejection } = view;
  return html`<section class="stack" aria-label="Transaction ${number}">
    <div class="row">
      <span class="strong">Transaction ${number}</span>
      <span><span class="muted">by</span> ${partiesView(actAs)}</span>
      ${place && html`<span class="muted">${place}</span>`}
      ${hasEnded ? verdictOf(view) : badge('running', 'info')}
    </div>
    ${tree}
    ${hasEnded && rejection ? html`<p class="muted">${proseView(rejection)}</p>` : undefined}
  </section>`;
}
