import { html, nothing } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import { itemsOfSet } from '../../src/daml/values/sets';
import type { Json } from '../../src/daml/values/untyped';
import { hintOf, shortId } from '../../src/core/canton/ids';
import { plural, withoutPadding } from '../../src/core/base/words';
import { link } from './controls';
import { idView, partyView } from './ids';
import { CONTRACT_ID, PARTY } from './ledger-ids';
import { LightElement, type Content } from './light-element';

const OPEN_DEPTH = 3;
/** However deep it lies, a value with no more parts than this is not worth a click. */
const FEW_PARTS = 8;
const PAGE = 50;
const LONG_TEXT = 2000;

const BRIEF_LENGTH = 120;

type Compound = Json[] | { [key: string]: Json };

const sizeOf = (value: Compound): number => Object.keys(value).length;

function hasFewParts(value: Json): boolean {
  const parts = [value];
  for (const part of parts) {
    if (part === null || typeof part !== 'object') continue;
    if (parts.length + sizeOf(part) > FEW_PARTS + 1) return false;
    parts.push(...Object.values(part));
  }
  return true;
}

/** A set reads as one too: `Set`, and then its items. */
function variantOf(value: Compound): { tag: string; value: Json } | undefined {
  const items = itemsOfSet(value);
  if (items) return { tag: 'Set', value: items };
  if (Array.isArray(value) || sizeOf(value) !== 2 || !('value' in value)) return undefined;
  return typeof value.tag === 'string' ? { tag: value.tag, value: value.value } : undefined;
}

function textView(text: string): Content {
  if (text === '') return html`<span class="muted">""</span>`;
  if (PARTY.test(text)) return partyView(text);
  if (CONTRACT_ID.test(text)) return idView(text, 'contract id');
  const digits = withoutPadding(text);
  const zeros = text.slice(digits.length);
  if (zeros) return html`<span class="mono">${digits}<span class="padding">${zeros}</span></span>`;
  return text.length > LONG_TEXT
    ? html`<folded-value .value=${text}></folded-value>`
    : html`<span class="mono prewrap">${text}</span>`;
}

/** A Daml value, from its JSON. What is deep or long is folded until asked for. */
export function valueView(value: Json | undefined, depth = 0): Content {
  if (value == null) return html`<span class="mono muted">None</span>`;
  if (typeof value === 'string') return textView(value);
  if (typeof value === 'boolean')
    return html`<span class="mono">${value ? 'True' : 'False'}</span>`;
  if (typeof value === 'number') return html`<span class="mono">${value}</span>`;
  if (sizeOf(value) === 0) {
    return html`<span class="mono muted">${Array.isArray(value) ? '[]' : '{}'}</span>`;
  }
  const variant = variantOf(value);
  if (!variant) return html`<folded-value .value=${value} .depth=${depth}></folded-value>`;
  return html`<span class="constructor mono">${variant.tag}</span>
    ${valueView(variant.value, depth + 1)}`;
}

function briefPart(part: Json, room: number): string {
  if (room <= 0) return '…';
  const brief = briefValue(part, room);
  if (typeof part !== 'object' || part === null || variantOf(part)) return brief;
  return Array.isArray(part) ? `[${brief}]` : `(${brief})`;
}

/** The start of a value, in one line of plain text. */
export function briefValue(value: Json | undefined, room = BRIEF_LENGTH): string {
  if (value == null) return 'None';
  if (typeof value !== 'object') {
    const text = String(value);
    if (PARTY.test(text)) return hintOf(text);
    if (CONTRACT_ID.test(text)) return shortId(text);
    return text.length > room ? `${text.slice(0, room)}…` : withoutPadding(text);
  }
  const variant = variantOf(value);
  if (variant) return `${variant.tag} ${briefPart(variant.value, room - variant.tag.length)}`;
  let line = '';
  for (const [name, item] of Object.entries(value)) {
    if (line.length >= room) return `${line}, …`;
    const shown = briefPart(item, room - line.length - name.length);
    line += `${line && ', '}${Array.isArray(value) ? '' : `${name}: `}${shown}`;
  }
  return line;
}

@customElement('folded-value')
export class FoldedValue extends LightElement {
  @property({ attribute: false }) value: Compound | string = [];
  @property({ attribute: false }) depth = 0;
  @state() private pagesAskedFor = 0;

  protected override render(): Content {
    const { value, depth, pagesAskedFor } = this;
    const more = (label: string): Content => link(label, () => this.pagesAskedFor++);
    if (typeof value === 'string') {
      const shown = pagesAskedFor > 0 ? value : `${value.slice(0, LONG_TEXT)}…`;
      return html`<span class="mono prewrap">${shown}</span>
        ${pagesAskedFor > 0 ? nothing : more(`Show all ${plural(value.length, 'character')}`)}`;
    }
    const entries = Object.entries(value);
    const noun = Array.isArray(value) ? 'item' : 'field';
    const folded = depth >= OPEN_DEPTH && !hasFewParts(value);
    const shown = entries.slice(0, (pagesAskedFor + (folded ? 0 : 1)) * PAGE);
    if (shown.length === 0) return more(`Show ${plural(entries.length, noun)}`);
    const left = entries.length - shown.length;
    return html`<dl class="value ${depth > 0 ? 'nested' : ''}">
        ${shown.map(
          ([name, item]) =>
            html`<dt>${name}</dt>
              <dd>${valueView(item, folded ? 1 : depth + 1)}</dd>`,
        )}
      </dl>
      ${left > 0 ? more(`Show more (${plural(left, noun)} left)`) : nothing}`;
  }
}
