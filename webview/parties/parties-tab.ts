import { isWholeId, hintOf } from '../../src/core/canton/ids';
import type {
  Hosting,
  HostingRequest,
  PartySummary,
  PartyTopology,
  SigningKeysView,
} from '../../src/workflows/parties';
import {
  actions,
  badge,
  button,
  checkbox,
  disclosure,
  emptyView,
  facts,
  hashView,
  html,
  icon,
  idView,
  Job,
  link,
  nothing,
  notice,
  partyView,
  section,
  table,
  textField,
  timeView,
  type Content,
} from '../shared';
import { keysPicker, keyView, thresholdPicker } from './key-pickers';
import { hostsTable } from './review';
import type { TabContext } from './tab';

const MAX_ROWS = 200;

interface KeyEdit {
  add: string[];
  remove: string[];
  threshold?: number;
}

const NO_EDIT: KeyEdit = { add: [], remove: [] };

export class PartiesTab {
  private readonly parties: Job<PartySummary[]>;
  private readonly requests: Job<HostingRequest[]>;
  private readonly topology: Job<PartyTopology[]>;
  private readonly action: Job<unknown>;
  /** By synchronizer. */
  private readonly edits = new Map<string, KeyEdit>();

  constructor(private readonly page: TabContext) {
    this.parties = new Job(page.host);
    this.requests = new Job(page.host);
    this.topology = new Job(page.host);
    this.action = new Job(page.host, 'Working…');
  }

  load(): void {
    const { request } = this.page;
    const { party } = this.page.state();
    if (party) return this.topology.start((task) => request('topology', party, task));
    this.parties.start((task) => request('parties', undefined, task));
    this.requests.start((task) => request('hostingRequests', undefined, task));
  }

  open(party?: string): void {
    this.topology.reset();
    this.action.reset();
    this.edits.clear();
    this.page.setState({ tab: 'parties', party });
    this.load();
  }

  view(): Content {
    const { party } = this.page.state();
    if (!party) return [this.requestsView(), this.parties.view((all) => this.listView(all))];
    return html`<div class="stack tight">
        <div class="row">
          ${link('All parties', () => this.open())} ${icon('chevron-right')}
          <span class="strong">${hintOf(party)}</span>
        </div>
        <div>${hashView(party, 'party id')}</div>
      </div>
      ${this.topology.view((topologies) => topologies.map((each) => this.topologyView(each)))}
      ${this.action.status()}`;
  }

  private requestsView(): Content {
    const requests = this.requests.value ?? [];
    if (requests.length === 0) return nothing;
    const rows = table<HostingRequest>(
      'Proposals',
      [
        { title: 'Party', cell: ({ party }) => partyView(party) },
        { title: 'Asked to host it', cell: ({ participant }) => participant },
        { title: 'On', cell: ({ synchronizer }) => synchronizer, optional: true },
        { title: '', cell: ({ party }) => link('Review', () => this.open(party)), align: 'end' },
      ],
      requests.slice(0, MAX_ROWS),
    );
    return notice('info', 'Waiting for your approval', rows);
  }

  private listView(parties: PartySummary[]): Content {
    const { filter = '' } = this.page.state();
    const text = filter.trim();
    const fitting = parties.filter(({ party }) => party.toLowerCase().includes(text.toLowerCase()));
    const kind = ({ external, canSign }: PartySummary): Content =>
      html`<span class="row"
        >${external ? 'External' : 'Local'} ${canSign ? badge('key here') : nothing}</span
      >`;
    const rows = table<PartySummary>(
      'Parties',
      [
        { title: 'Party', cell: ({ party }) => partyView(party) },
        { title: 'Kind', cell: kind },
        { title: 'Hosts', cell: ({ hosts }) => hosts.join(', '), optional: true },
        { title: '', cell: ({ party }) => link('Topology', () => this.open(party)), align: 'end' },
      ],
      fitting.slice(0, MAX_ROWS),
    );
    const isId = isWholeId(text);
    const next = isId
      ? button('Show its topology', () => this.open(text))
      : button('Onboard a party', () => this.page.setState({ tab: 'onboard' }));
    const setFilter = (typed: string): void => this.page.setState({ filter: typed });
    return html`${textField('Find a party', filter, setFilter, {
      bare: true,
      placeholder: "Filter, or paste any party's id",
      onEnter: () => isId && this.open(text),
    })}
    ${fitting.length > 0 ? rows : emptyView('organization', text ? 'No such party is hosted here' : 'No parties yet', undefined, next)}
    ${
      fitting.length > MAX_ROWS
        ? html`<p class="muted">
            The first ${MAX_ROWS} of ${fitting.length} are shown. Filter to see others.
          </p>`
        : nothing
    }`;
  }

  private topologyView(topology: PartyTopology): Content {
    const { synchronizer, hosting, signingKeys, namespaceKeys, keyNames, proposals } = topology;
    const named = (key: { fingerprint: string }): Content =>
      keyView(key, keyNames[key.fingerprint]);
    const stack = (items: Content[]): Content =>
      items.length > 0 && html`<div class="stack tight">${items}</div>`;
    const confirming = hosting?.hosts.filter(
      ({ permission }) => permission !== 'observation',
    ).length;
    const inForce =
      hosting &&
      html`${hostsTable(hosting.hosts)}
      ${facts([
        ['Hosts that must confirm', `${hosting.threshold} of ${confirming}`],
        [
          'Signing keys',
          signingKeys ? stack(signingKeys.keys.map(named)) : 'None: its participant signs for it.',
        ],
        [
          'Keys that must sign',
          signingKeys &&
            html`${signingKeys.threshold} of ${signingKeys.keys.length}
              <span class="muted">(${signingKeys.from})</span>`,
        ],
        [
          'Namespace keys',
          stack(
            namespaceKeys.map(
              (key) =>
                html`<span class="row"
                  >${named(key)} <span class="muted">signs ${key.scope}</span></span
                >`,
            ),
          ),
        ],
        [
          'Hosting in force since',
          hosting.validFrom && html`${timeView(hosting.validFrom)}, serial ${hosting.serial}`,
        ],
      ])}`;
    return section(
      `On ${synchronizer}`,
      html`${inForce ?? html`<p class="muted">It is proposed, and not yet in force.</p>`}
      ${proposals.map((proposal) => this.proposalView(topology, proposal))}
      ${signingKeys ? disclosure('Change its keys', this.keyEditor(topology, signingKeys)) : nothing}`,
    );
  }

  private proposalView(
    { party, synchronizer }: PartyTopology,
    { hash, hosts, serial, threshold }: Hosting,
  ): Content {
    const approve = (participant: string): Content =>
      link(`Approve on ${participant}`, () =>
        this.action.start((task) =>
          this.page.request('approve', { party, participant, synchronizer, hash }, task),
        ),
      );
    return html`<div class="card stack tight">
      <div class="row">
        <span class="strong">Proposal</span>
        <span class="muted">threshold ${threshold}, serial ${serial}</span>
        ${idView(hash, 'transaction hash')}
      </div>
      ${hostsTable(hosts, approve)}
    </div>`;
  }

  private keyEditor(
    { party, synchronizer, keyNames }: PartyTopology,
    current: SigningKeysView,
  ): Content {
    const edit = this.edits.get(synchronizer) ?? NO_EDIT;
    const change = (changes: Partial<KeyEdit>): void => {
      this.edits.set(synchronizer, { ...edit, ...changes });
      this.page.host.requestUpdate();
    };
    const plan = (request: Partial<KeyEdit>) => (): void =>
      this.action.start(async (task) =>
        this.page.showChange(
          await this.page.request('planKeys', { party, synchronizer, ...request }, task),
        ),
      );
    const fingerprints = current.keys.map(({ fingerprint }) => fingerprint);
    const count = fingerprints.length - edit.remove.length + edit.add.length;
    const threshold = Math.min(edit.threshold ?? current.threshold, count);
    const unchanged = edit.add.length + edit.remove.length === 0 && threshold === current.threshold;
    const keep = (fingerprint: string): Content =>
      checkbox(
        `Keep the key ${keyNames[fingerprint] ?? fingerprint.slice(0, 12)}`,
        !edit.remove.includes(fingerprint),
        (kept) =>
          change({
            remove: kept
              ? edit.remove.filter((each) => each !== fingerprint)
              : [...edit.remove, fingerprint],
          }),
      );
    const addable = this.page
      .keys()
      .filter(({ fingerprint }) => !fingerprints.includes(fingerprint));
    return html`<div class="stack">
      <p class="muted">
        The id of ${hintOf(party)} stays. Its namespace key and each new key sign the change.
      </p>
      <div class="stack tight">${fingerprints.map(keep)}</div>
      ${keysPicker('Keys to add', edit.add, addable, (add) => change({ add }))}
      ${thresholdPicker('Keys that must sign', threshold, count, (chosen) => change({ threshold: chosen }))}
      ${actions(
        button('Review change', plan({ ...edit, threshold }), {
          disabled: count === 0 ? 'It needs at least one key.' : unchanged,
        }),
        fingerprints.length === 1
          ? button('Swap for a new key', plan({}), { secondary: true })
          : nothing,
      )}
    </div>`;
  }
}
