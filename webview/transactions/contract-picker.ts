import { customElement, property, state } from 'lit/decorators.js';
import type { TemplateSummary } from '../../src/daml/values/description';
import { shortId } from '../../src/core/canton/ids';
import type { ContractChoices } from '../../src/workflows/transactions';
import {
  batched,
  html,
  iconButton,
  Job,
  LightElement,
  link,
  select,
  textField,
  type Content,
} from '../shared';
import type { Disclosed } from './draft';
import { request } from './requests';

export interface ContractPickerOptions {
  label: string;
  participant: string;
  /** Without one, the id can only be typed. */
  template?: TemplateSummary;
  /** Whose contracts to offer; everyone's when empty. */
  parties: string[];
  disclosed: Disclosed[];
  /** Changes when the ledger has. */
  revision: number;
  value: string;
  error?: string;
  change(contractId: string): unknown;
}

@customElement('contract-picker')
export class ContractPicker extends LightElement {
  @property({ attribute: false }) options!: ContractPickerOptions;
  @state() private typing = false;
  private readonly found = new Job<ContractChoices>(this);
  private loadedFor = '';
  private revision = 0;
  private readonly loadAgain = batched(async () => {
    await this.found.idle();
    this.load();
    await this.found.idle();
  });

  protected override willUpdate(): void {
    const { participant, template, parties, revision } = this.options;
    const wanted = JSON.stringify([participant, template?.id, parties]);
    const isBehind = revision !== this.revision;
    this.revision = revision;
    if (wanted === this.loadedFor) return this.loadAgain(isBehind ? [revision] : []);
    this.loadedFor = wanted;
    this.found.reset();
    this.load();
  }

  private load(): void {
    const { participant, template, parties } = this.options;
    if (!template) return;
    this.found.start((task) => request('contracts', { participant, template, parties }, task));
  }

  protected override render(): Content {
    const { label, template, value, change } = this.options;
    const error = this.found.error?.message ?? this.options.error;
    if (!template || this.typing) {
      return html`<div class="form-line">
        ${textField(label, value, change, { placeholder: 'Contract id', error: this.options.error, bare: true })}
        ${template && link('Choose from a list', () => (this.typing = false))}
      </div>`;
    }
    const { contracts = [], partial = false } = this.found.value ?? {};
    const choices = contracts.map(({ contractId, summary }) => ({
      value: contractId,
      label: `${summary} (${shortId(contractId)})`,
      group: partial ? `The first ${contracts.length}; paste the id of any other` : undefined,
    }));
    for (const { contractId, templateId } of this.options.disclosed) {
      const fits = template.kind === 'interface' || templateId.endsWith(`:${template.name}`);
      if (!fits || choices.some((each) => each.value === contractId)) continue;
      const label = `${templateId.split(':').at(-1)}, disclosed (${shortId(contractId)})`;
      choices.unshift({ value: contractId, label, group: undefined });
    }
    if (value && !choices.some((each) => each.value === value)) {
      const absent = this.found.value && !partial ? ' (not active for these parties)' : '';
      choices.unshift({ value, label: `${shortId(value)}${absent}`, group: undefined });
    }
    const placeholder =
      this.found.running && !this.found.value
        ? 'Loading contracts…'
        : choices.length === 0
          ? 'No active contracts'
          : 'Choose a contract…';
    return html`<div class="form-line">
      ${select(label, value, choices, change, { placeholder, error, bare: true })}
      ${iconButton('refresh', `Refresh ${label}`, () => this.load())}
      ${link('Paste an id', () => (this.typing = true))}
    </div>`;
  }
}

export const contractPicker = (options: ContractPickerOptions): Content =>
  html`<contract-picker .options=${options}></contract-picker>`;
