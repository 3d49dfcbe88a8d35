import type { PropertyValues } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import { shortId } from '../../src/core/canton/ids';
import { aliasOf, entityOf } from '../../src/workflows/contracts/browser';
import type { Named } from '../../src/workflows/contracts';
import {
  batched,
  checkbox,
  debounced,
  field,
  html,
  Job,
  LightElement,
  nothing,
  textField,
  type Content,
} from '../shared';
import { requester } from '../shared/host';
import './picker.css';
import type { Picked, SearchRequests } from './protocol';

export interface PickerOptions {
  network: Named;
  participant: string;
  /** A new value makes it search again. */
  revision: unknown;
  chosen: readonly Picked[];
  change(chosen: Picked[]): void;
}

const request = requester<SearchRequests>();

@customElement('contracts-picker')
export class ContractsPicker extends LightElement {
  @property({ attribute: false }) options!: PickerOptions;
  @state() private text = '';
  private readonly found = new Job<ReturnType<SearchRequests['searchContracts']>>(
    this,
    'Searching…',
  );
  private readonly searchAgain = batched(async () => {
    await this.found.idle();
    this.search();
    await this.found.idle();
  });
  private readonly searchSoon = debounced(() => this.search());

  protected override willUpdate(changed: PropertyValues<this>): void {
    if (!changed.has('options')) return;
    const { participant, revision } = changed.get('options') ?? {};
    if (participant !== this.options.participant) this.found.reset();
    else if (revision === this.options.revision) return;
    else return this.searchAgain([revision]);
    this.search();
  }

  private search(): void {
    const query = { participant: this.options.participant, text: this.text };
    this.found.start((task) => request('searchContracts', query, task));
  }

  private rowView({ contractId, template, synchronizerId, summary }: Picked): Content {
    const { chosen, change, network } = this.options;
    const others = chosen.filter((each) => each.contractId !== contractId);
    const toggle = (on: boolean): void =>
      change(on ? [...others, { contractId, template, synchronizerId, summary }] : others);
    return html`<li>
      ${checkbox(`${entityOf(template)} ${shortId(contractId)}`, others.length < chosen.length, toggle)}
      <span class="truncate muted" title=${summary}>${summary}</span>
      <span class="muted">${aliasOf(network, synchronizerId)}</span>
    </li>`;
  }

  protected override render(): Content {
    const { chosen, participant } = this.options;
    const { rows = [], partial } = this.found.value ?? {};
    const unlisted = chosen.filter(
      ({ contractId }) => !rows.some((row) => row.contractId === contractId),
    );
    const type = (text: string): void => {
      this.text = text;
      this.searchSoon();
    };
    const note = partial
      ? `Only the first ${rows.length} are listed; search for others.`
      : rows.length === 0 &&
        (this.text ? 'No active contract matches.' : `${participant} has no active contracts.`);
    return field(
      'Contracts',
      html`${textField('Search the contracts', this.text, type, { bare: true, placeholder: 'Search by id, template or value' })}
        <ul class="picks">
          ${[...unlisted, ...rows].map((row) => this.rowView(row))}
        </ul>
        ${this.found.view(() => (note ? html`<p class="muted">${note}</p>` : nothing))}`,
    );
  }
}

/** Picks among a participant's active contracts. Its panel answers `SearchRequests`. */
export const contractsPicker = (options: PickerOptions): Content =>
  html`<contracts-picker .options=${options}></contracts-picker>`;
