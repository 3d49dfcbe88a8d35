import { html, nothing } from 'lit';
import { withIds } from '../../src/core/canton/ids-in-prose';
import { hintOf, shortId } from '../../src/core/canton/ids';
import { askHost } from './host';
import type { Content } from './light-element';

const COPIED_MS = 1200;

function copy(event: Event, text: string): void {
  event.preventDefault();
  event.stopPropagation();
  const target = event.currentTarget as HTMLElement;
  void askHost('copyText', text).then(() => {
    target.dataset.copied = '';
    setTimeout(() => delete target.dataset.copied, COPIED_MS);
  });
}

/** Shows `shown`, has `text` in its tooltip, and copies it on a click. */
export const copyable = (shown: Content, text: string, what: string): Content =>
  html`<button
    type="button"
    class="copyable"
    title=${`${text}\nClick to copy the ${what}`}
    @click=${(event: Event) => copy(event, text)}
  >
    <span class="copyable-text">${shown}</span
    ><span class="codicon codicon-copy" aria-hidden="true"></span>
  </button>`;

/** A hash or a contract, package or update id, shortened. */
export const idView = (id: string, what = 'id'): Content =>
  copyable(html`<span class="mono">${shortId(id)}</span>`, id, what);

/** A hash in full, for comparing by eye. */
export const hashView = (hash: string, what = 'hash'): Content =>
  copyable(html`<span class="mono whole">${hash}</span>`, hash, what);

/** The start of a namespace that tells it from others; all begin with the multihash's `1220`. */
const namespaceMark = (id: string): string => /::1220([0-9a-f]{4})/.exec(id)?.[1] ?? '';

/** A party's name as plain text, for a list of choices or a sentence. */
export function partyLabel(id: string): string {
  const mark = namespaceMark(id);
  return mark ? `${hintOf(id)} (${mark})` : id;
}

/** A party, participant or synchronizer: its name, then a little of its namespace. */
export function partyView(id: string, what = 'party id'): Content {
  const mark = namespaceMark(id);
  const namespace = mark ? html`<span class="namespace">${mark}</span>` : nothing;
  return copyable(html`<span class="party">${hintOf(id)}</span>${namespace}`, id, what);
}

export const partiesView = (ids: readonly string[]): Content =>
  ids.length === 0
    ? html`<span class="muted">none</span>`
    : html`<span class="parties">${ids.map((id) => partyView(id))}</span>`;

/** `package:Module:Name` or `Module:Name`, shown by its last part. */
export const templateView = (id: string): Content =>
  copyable(html`<span class="template">${id.split(':').at(-1)}</span>`, id, 'template id');

/** A block of code or JSON that can be copied whole. */
export const codeView = (text: string, what: string): Content =>
  html`<div class="code">
    <pre>${text}</pre>
    <button
      type="button"
      class="icon-button"
      aria-label="Copy the ${what}"
      title="Copy the ${what}"
      @click=${(event: Event) => copy(event, text)}
    >
      <span class="codicon codicon-copy" aria-hidden="true"></span>
    </button>
  </div>`;

/** An ISO instant, to the second and in the user's zone; the tooltip has all of it. */
export function timeView(instant: string, { date = true } = {}): Content {
  const time = new Date(instant);
  if (Number.isNaN(time.getTime())) return instant;
  // Sweden writes dates in ISO's order.
  const shown = date ? time.toLocaleString('sv-SE') : time.toLocaleTimeString('sv-SE');
  return html`<time datetime=${instant} title=${instant}>${shown}</time>`;
}

/** A node's sentence, with the ids in it shortened and copyable. */
export const proseView = (text: string): Content =>
  html`<span class="prose"
    >${withIds<Content>(text, { party: partyView, template: templateView, other: idView })}</span
  >`;
