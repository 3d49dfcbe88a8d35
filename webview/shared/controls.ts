import '@vscode-elements/elements/dist/vscode-button/index.js';
import '@vscode-elements/elements/dist/vscode-checkbox/index.js';
import '@vscode-elements/elements/dist/vscode-textarea/index.js';
import '@vscode-elements/elements/dist/vscode-textfield/index.js';
import { html, nothing } from 'lit';
import { live } from 'lit/directives/live.js';
import type { Content } from './light-element';

/** A codicon. With a label it is read out; without one it is decoration. */
export const icon = (name: string, label?: string): Content =>
  html`<span
    class="codicon codicon-${name}"
    role=${label ? 'img' : nothing}
    aria-label=${label ?? nothing}
    title=${label ?? nothing}
    aria-hidden=${label ? nothing : 'true'}
  ></span>`;

export interface ButtonOptions {
  icon?: string;
  secondary?: boolean;
  /** A sentence disables the button and is shown beside it; `true` only disables it. */
  disabled?: string | boolean;
}

const reasonOf = (disabled?: string | boolean): string | undefined =>
  typeof disabled === 'string' && disabled ? disabled : undefined;

export function button(label: string, click: () => unknown, options: ButtonOptions = {}): Content {
  const { disabled, secondary = false } = options;
  const reason = reasonOf(disabled);
  return html`<vscode-button
      ?secondary=${secondary}
      ?disabled=${Boolean(disabled)}
      aria-disabled=${disabled ? 'true' : nothing}
      aria-description=${reason ?? nothing}
      icon=${options.icon ?? ''}
      @click=${() => disabled || click()}
      >${label}</vscode-button
    >${reason && html`<span class="reason">${icon('info')}<span>${reason}</span></span>`}`;
}

function clickAlone(click: () => unknown, disabled?: string | boolean): (event: Event) => void {
  return (event) => {
    // Inside a row or a summary, the click is the button's only.
    event.preventDefault();
    event.stopPropagation();
    if (!disabled) click();
  };
}

/** A toolbar or row action. The reason for a disabled one is in its tooltip. */
export function iconButton(
  name: string,
  label: string,
  click: () => unknown,
  { disabled }: Pick<ButtonOptions, 'disabled'> = {},
): Content {
  return html`<button
    type="button"
    class="icon-button"
    aria-label=${label}
    aria-disabled=${disabled ? 'true' : nothing}
    title=${reasonOf(disabled) ?? label}
    @click=${clickAlone(click, disabled)}
  >
    ${icon(name)}
  </button>`;
}

export const link = (label: string, click: () => unknown): Content =>
  html`<button type="button" class="link" @click=${clickAlone(click)}>${label}</button>`;

export interface FieldOptions {
  /** A sentence under the label. */
  hint?: Content;
  error?: string;
  /** Leaves the label to screen readers, as in a toolbar or a table. */
  bare?: boolean;
  disabled?: boolean;
}

export const fieldError = (text: string): Content =>
  html`<div class="field-error error" role="alert">${icon('error')}<span>${text}</span></div>`;

/** A labelled control, laid out as in the editor's settings. */
export function field(label: string, control: Content, options: FieldOptions = {}): Content {
  const { hint, error, bare } = options;
  return html`<div class="field ${bare ? 'bare' : ''}">
    ${bare ? nothing : html`<div class="field-label">${label}</div>`}
    ${hint ? html`<div class="field-hint">${hint}</div>` : nothing} ${control}
    ${error ? fieldError(error) : nothing}
  </div>`;
}

export interface TextOptions extends FieldOptions {
  placeholder?: string;
  /** More than one makes it a text area, in the editor's font. */
  rows?: number;
  onEnter?: () => unknown;
}

export function textField(
  label: string,
  value: string,
  change: (value: string) => unknown,
  options: TextOptions = {},
): Content {
  const { placeholder = '', rows = 1, disabled = false, error, onEnter } = options;
  const input = (event: Event): unknown => change((event.currentTarget as HTMLInputElement).value);
  const control =
    rows > 1
      ? html`<vscode-textarea
          monospace
          resize="vertical"
          .rows=${rows}
          .label=${label}
          .value=${live(value)}
          placeholder=${placeholder}
          ?disabled=${disabled}
          ?invalid=${Boolean(error)}
          @input=${input}
        ></vscode-textarea>`
      : html`<vscode-textfield
          .label=${label}
          .value=${live(value)}
          placeholder=${placeholder}
          ?disabled=${disabled}
          ?invalid=${Boolean(error)}
          @input=${input}
          @keydown=${(event: KeyboardEvent) => event.key === 'Enter' && onEnter?.()}
        ></vscode-textfield>`;
  return field(label, control, options);
}

export type Choice<Value extends string> = Value | { value: Value; label: string; group?: string };

/** The browser's own list, as in the editor: it copes with thousands of choices and type-ahead. */
export function select<Value extends string>(
  label: string,
  value: Value | undefined,
  choices: readonly Choice<Value>[],
  change: (value: Value) => unknown,
  options: FieldOptions & { placeholder?: string } = {},
): Content {
  const all = choices.map((each) =>
    typeof each === 'string' ? { value: each, label: each, group: undefined } : each,
  );
  const optionsIn = (group?: string): Content =>
    all
      .filter((each) => each.group === group)
      .map(
        (each) =>
          html`<option value=${each.value} .selected=${live(each.value === value)}>
            ${each.label}
          </option>`,
      );
  const groups = [...new Set(all.flatMap((each) => each.group ?? []))];
  const unset = html`<option value="" disabled .selected=${live(true)}>
    ${options.placeholder ?? 'Choose…'}
  </option>`;
  const control = html`<span class="select">
    <select
      aria-label=${label}
      aria-invalid=${options.error ? 'true' : nothing}
      ?disabled=${options.disabled}
      @change=${(event: Event) => change((event.target as HTMLSelectElement).value as Value)}
    >
      ${all.some((each) => each.value === value) ? nothing : unset} ${optionsIn(undefined)}
      ${groups.map((group) => html`<optgroup label=${group}>${optionsIn(group)}</optgroup>`)}
    </select>
    ${icon('chevron-down')}
  </span>`;
  return field(label, control, options);
}

export function checkbox(
  label: string,
  checked: boolean,
  change: (checked: boolean) => unknown,
  { disabled = false } = {},
): Content {
  return html`<vscode-checkbox
    .checked=${live(checked)}
    ?disabled=${disabled}
    @change=${(event: Event) => change((event.currentTarget as HTMLInputElement).checked)}
    >${label}</vscode-checkbox
  >`;
}

/** A row of tabs; the caller renders the chosen one's content beneath it. */
export function tabs<Value extends string>(
  label: string,
  value: Value,
  labels: Partial<Record<Value, string>>,
  change: (value: Value) => unknown,
): Content {
  const values = Object.keys(labels) as Value[];
  const move = (event: KeyboardEvent): void => {
    const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (!step) return;
    const next = (values.indexOf(value) + step + values.length) % values.length;
    (event.currentTarget as HTMLElement).querySelectorAll('button')[next].focus();
    change(values[next]);
  };
  return html`<div class="tabs" role="tablist" aria-label=${label} @keydown=${move}>
    ${values.map(
      (each) =>
        html`<button
          type="button"
          role="tab"
          aria-selected=${each === value}
          tabindex=${each === value ? 0 : -1}
          @click=${() => change(each)}
        >
          ${labels[each]}
        </button>`,
    )}
  </div>`;
}
