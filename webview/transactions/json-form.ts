import { customElement, property } from 'lit/decorators.js';
import type { Json } from '../../src/daml/values/untyped';
import { html, LightElement, textField, type Content } from '../shared';
import { unreadableIn, valueOfText } from './json-text';
import type { Slot } from './value-form';

/** The value as Daml JSON. Text that is not JSON takes the value's place, and cannot be sent. */
@customElement('json-form')
export class JsonForm extends LightElement {
  @property({ attribute: false }) slotOf!: Slot;
  private text = '';
  private written?: Json;

  private edit(text: string): void {
    this.text = text;
    this.slotOf.change((this.written = valueOfText(text)));
  }

  protected override render(): Content {
    const { path, value } = this.slotOf;
    const unreadable = unreadableIn(value);
    if (JSON.stringify(value) !== JSON.stringify(this.written))
      this.text = unreadable?.text ?? JSON.stringify(value, null, 2);
    this.written = value;
    const rows = Math.min(24, Math.max(4, this.text.split('\n').length));
    const options = { rows, error: unreadable?.problem, bare: true };
    return textField(`${path} as JSON`, this.text, (text) => this.edit(text), options);
  }
}

export const jsonForm = (slot: Slot): Content => html`<json-form .slotOf=${slot}></json-form>`;
