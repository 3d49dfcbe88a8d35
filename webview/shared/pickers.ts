import { html, nothing } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import type { KnownParty } from '../../src/core/client/known-parties';
import { field, iconButton, select, type FieldOptions } from './controls';
import { askHost, listen } from './host';
import { partyLabel, partyView } from './ids';
import { Job } from './job';
import { LightElement, type Content } from './light-element';
import type { PanelContext } from './protocol';

type Network = PanelContext['network'];

/** Nothing is shown where there is only one to pick. */
export function participantPicker(
  network: Network,
  value: string | undefined,
  change: (name: string) => unknown,
  options?: FieldOptions,
): Content {
  const names = network?.participants.map(({ name }) => name) ?? [];
  return names.length > 1
    ? select('Participant', value ?? names[0], names, change, options)
    : nothing;
}

/** By alias. Nothing is shown where there is only one to pick. */
export function synchronizerPicker(
  network: Network,
  value: string | undefined,
  change: (alias: string) => unknown,
  options?: FieldOptions,
): Content {
  const aliases = network?.synchronizers.map(({ alias }) => alias) ?? [];
  if (aliases.length < 2) return nothing;
  return select('Synchronizer', value ?? aliases[0], aliases, change, options);
}

export interface PartyPickerOptions extends FieldOptions {
  participant?: string;
  /** Leaves out the parties that the participant only knows of. */
  hostedOnly?: boolean;
  /** The label of a first choice whose value is '', such as "All parties". */
  none?: string;
  placeholder?: string;
}

// A form may hold dozens of pickers, which share one request.
const lists = new Map<string | undefined, Promise<KnownParty[]>>();
const pickers = new Set<PartyPicker>();

function reloadParties(): void {
  lists.clear();
  for (const picker of pickers) picker.load();
}

let isShared = false;

/** A user who may not read as any party is not told of new ones. A shared network has too many. */
function lookAgain(): void {
  if (!isShared) reloadParties();
}

listen((message) => {
  if (message.type === 'context') isShared = message.context.network?.shared ?? false;
  if (
    message.type === 'context' ||
    (message.type === 'changed' && message.topics.includes('parties'))
  )
    reloadParties();
  else if (message.type === 'open') lookAgain();
});
window.addEventListener('focus', lookAgain);

export function knownParties(participant: string | undefined): Promise<KnownParty[]> {
  let list = lists.get(participant);
  if (!list) {
    lists.set(participant, (list = askHost('knownParties', participant)));
    list.catch(() => lists.delete(participant));
  }
  return list;
}

@customElement('party-picker')
class PartyPicker extends LightElement {
  @property() label = '';
  @property() value = '';
  @property({ attribute: false }) options: PartyPickerOptions = {};
  @property({ attribute: false }) change?: (party: string) => unknown;
  private readonly parties = new Job<KnownParty[]>(this);
  private loadedFor?: { participant?: string };

  override connectedCallback(): void {
    super.connectedCallback();
    pickers.add(this);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    pickers.delete(this);
  }

  load(): void {
    const { participant } = this.options;
    this.loadedFor = { participant };
    this.parties.start(() => knownParties(participant));
  }

  protected override willUpdate(): void {
    if (!this.loadedFor || this.loadedFor.participant !== this.options.participant) this.load();
  }

  protected override render(): Content {
    const { value, options, parties } = this;
    const known = (parties.value ?? []).filter(({ hosted }) => hosted || !options.hostedOnly);
    const grouped = known.some(({ hosted }) => !hosted);
    const isUnknown = parties.value?.every(({ party }) => party !== value);
    const choices = [
      ...(options.none ? [{ value: '', label: options.none }] : []),
      ...(value && !known.some(({ party }) => party === value)
        ? [{ value, label: `${partyLabel(value)}${isUnknown ? ' (not known here)' : ''}` }]
        : []),
      ...known.map(({ party, hosted }) => ({
        value: party,
        label: partyLabel(party),
        group: grouped ? (hosted ? 'Hosted here' : 'Hosted elsewhere') : undefined,
      })),
    ];
    const waiting = parties.running ? 'Loading parties…' : 'No parties yet';
    return select(this.label, value, choices, (party) => this.change?.(party), {
      ...options,
      placeholder: known.length === 0 ? waiting : (options.placeholder ?? 'Choose a party…'),
      error: options.error ?? parties.error?.message,
    });
  }
}

/** Loads the parties itself, and again when one is added. */
export function partyPicker(
  label: string,
  value: string | undefined,
  change: (party: string) => unknown,
  options: PartyPickerOptions = {},
): Content {
  return html`<party-picker
    .label=${label}
    .value=${value ?? ''}
    .options=${options}
    .change=${change}
  ></party-picker>`;
}

export function partiesPicker(
  label: string,
  chosen: readonly string[],
  change: (parties: string[]) => unknown,
  { hint, error, bare, ...options }: PartyPickerOptions = {},
): Content {
  const remove = (party: string): unknown => change(chosen.filter((each) => each !== party));
  const control = html`<div class="row">
    ${chosen.map(
      (party) =>
        html`<span class="chip"
          >${partyView(party)}
          ${iconButton('close', `Remove ${partyLabel(party)}`, () => remove(party))}</span
        >`,
    )}
    ${partyPicker(label, '', (party) => change([...new Set([...chosen, party])]), {
      placeholder: chosen.length > 0 ? 'Add a party…' : undefined,
      ...options,
      bare: true,
    })}
  </div>`;
  return field(label, control, { hint, error, bare });
}
