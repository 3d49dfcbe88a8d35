import { live } from 'lit/directives/live.js';
import type { HistoryRange } from '../../src/workflows/contracts';
import { html, iconButton, type Content } from '../shared';

// A slider's position is a number, and an offset may be too large for one.
const MAX_STEPS = 10_000n;

export interface SliderOptions {
  label: string;
  range: HistoryRange;
  value: bigint;
  change(offset: bigint): void;
  step(direction: 'earlier' | 'later'): void;
  after?: Content;
}

export const clamp = (offset: bigint, { first, end }: HistoryRange): bigint =>
  offset < first ? first : offset > end ? end : offset;

export function offsetSlider({ label, range, value, change, step, after }: SliderOptions): Content {
  const { first, end } = range;
  const span = end - first || 1n;
  const steps = span < MAX_STEPS ? span : MAX_STEPS;
  const slide = ({ target }: Event): void =>
    change(first + (BigInt((target as HTMLInputElement).value) * span) / steps);
  // Half a number is no offset yet, so the field counts when it is left.
  const typed = ({ target }: Event): void => {
    const text = (target as HTMLInputElement).value.trim();
    change(/^\d{1,19}$/.test(text) ? clamp(BigInt(text), range) : value);
  };
  return html`<div class="slider" role="group" aria-label=${label}>
    <span class="strong">${label}</span>
    <vscode-textfield .label=${label} .value=${`${value}`} @change=${typed}></vscode-textfield>
    ${iconButton('chevron-left', 'The change before', () => step('earlier'), { disabled: value <= first })}
    <input
      type="range"
      aria-label="${label}, from ${first} to ${end}"
      aria-valuetext="Offset ${value}"
      title=${first > 0n ? `The history up to offset ${first} has been pruned` : `0 to ${end}`}
      max=${`${steps}`}
      .value=${live(`${((value - first) * steps) / span}`)}
      @input=${slide}
    />
    ${iconButton('chevron-right', 'The next change', () => step('later'), { disabled: value >= end })}
    <span class="slider-after">${after}</span>
  </div>`;
}
