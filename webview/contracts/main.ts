import type {
  ContractLife,
  ContractRow,
  HistoryRange,
  KeyHistory,
} from '../../src/workflows/contracts';
import {
  badge,
  button,
  debounced,
  emptyView,
  html,
  Job,
  link,
  mount,
  nothing,
  Page,
  participantPicker,
  partyPicker,
  runCommand,
  select,
  tabs,
  textField,
  toolbar,
  virtualTable,
  type Content,
  type LedgerChanges,
} from '../shared';
import { actionColumn, changeColumns, contractColumns } from './columns';
import './contracts.css';
import { contractDetail } from './detail';
import { Listing, request } from './listing';
import { clamp, offsetSlider } from './offset-slider';
import { PagedRows } from './paged-rows';
import type { ContractRef, ContractsProtocol, Query, TypeChoice } from './protocol';

interface State {
  tab: 'active' | 'changes';
  participant?: string;
  viewAs?: string;
  party?: string;
  type?: Pick<TypeChoice, 'id' | 'kind'>;
  text: string;
  from?: bigint;
  /** The ledger end, as it moves, unless given. */
  offset?: bigint;
  selected?: string;
}

const NO_FILTER = { party: undefined, type: undefined, text: '' };
const NO_PLACE = { from: undefined, offset: undefined, selected: undefined };

class ContractsPage extends Page<ContractsProtocol, State> {
  protected readonly heading = 'Contracts';
  protected override readonly lead = 'What is active, now or at any earlier offset.';
  protected override readonly layout = 'fill';

  private readonly range = new Job<HistoryRange>(this);
  private readonly types = new Job<TypeChoice[]>(this);
  private readonly life = new Job<ContractLife>(this, 'Reading the contract…');
  private readonly key = new Job<KeyHistory>(this, 'Reading the history…');
  private readonly acting = new Job(this);
  private readonly listing = new Listing(this);
  private readonly readSoon = debounced(() => this.read(), 150);

  constructor() {
    super({ tab: 'active', text: '' });
    this.onEvent('scanned', (progress) => this.listing.onScanned(progress));
  }

  private get participant(): string {
    return this.participantOr(this.state.participant);
  }

  private get query(): Query {
    const { viewAs, party, type, text } = this.state;
    const filter = { viewAs, party, text, ...(type && { [type.kind]: type.id }) };
    return { participant: this.participant, filter };
  }

  private refTo(contractId: string): ContractRef {
    const { participant, filter } = this.query;
    return { participant, contractId, viewAs: filter.viewAs, interface: filter.interface };
  }

  private offsets(range: HistoryRange): { from: bigint; to: bigint } {
    const to = clamp(this.state.offset ?? range.end, range);
    return { from: clamp(this.state.from ?? range.first, { ...range, end: to }), to };
  }

  protected override kept(state: State, sameNetwork: boolean): Partial<State> {
    const { tab, text } = state;
    return sameNetwork ? { ...state, ...NO_PLACE } : { tab, text };
  }

  protected override networkReady(): void {
    this.load();
  }

  protected override async ledgerChanged(changes: LedgerChanges): Promise<void> {
    if (changes.has('packages')) this.loadTypes();
    if (changes.has('history')) await this.follow();
  }

  protected override opened({
    participant,
    viewAs,
    contractId: selected,
    offset,
  }: ContractsProtocol['input']): void {
    this.setState({
      ...NO_FILTER,
      ...NO_PLACE,
      tab: 'active',
      participant,
      viewAs,
      selected,
      offset,
    });
    if (this.network) this.load();
  }

  private load(): void {
    this.listing.reading.reset();
    this.listing.shown = undefined;
    this.range.reset();
    this.range.start(async (task) => {
      const { viewAs } = this.state;
      const scope = { participant: this.participant };
      const host = viewAs
        ? await this.request('hostOf', { ...scope, viewAs }, task)
        : scope.participant;
      // Offsets are each participant's own.
      if (host !== scope.participant)
        this.setState({ participant: host, from: undefined, offset: undefined });
      const range = await this.request('range', host, task);
      void this.read(range);
      this.loadTypes();
      this.select(this.state.selected);
      return range;
    });
  }

  private loadTypes(): void {
    this.types.start((task) => this.request('types', this.participant, task));
  }

  private async read(range = this.range.value, quiet = false): Promise<void> {
    if (!range) return;
    const { from, to } = this.offsets(range);
    await this.listing.read(this.query, this.state.tab === 'changes' ? from : undefined, to, quiet);
  }

  private async follow(): Promise<void> {
    await this.range.idle();
    await this.listing.reading.idle();
    const known = this.range.value;
    if (!known) return this.load();
    const range = await this.request('range', this.participant);
    if (known !== this.range.value || (range.end === known.end && range.first === known.first))
      return;
    this.range.value = range;
    this.requestUpdate();
    const { selected, offset } = this.state;
    await Promise.all([
      offset === undefined && this.read(range, true),
      selected &&
        this.life.value &&
        this.life.run((task) => request('life', this.refTo(selected), task)),
    ]);
  }

  private change(changes: Partial<State>): void {
    this.setState(changes);
    this.readSoon();
  }

  private select(selected?: string): void {
    this.setState({ selected });
    for (const job of [this.life, this.key, this.acting]) job.reset();
    if (selected) this.life.start((task) => this.request('life', this.refTo(selected), task));
  }

  private act(name: 'exercise' | 'copyDisclosure', contractId: string): void {
    this.acting.start((task) => this.request(name, this.refTo(contractId), task));
  }

  private filters(): Content {
    const { participant } = this;
    const { viewAs, party, type, text } = this.state;
    const rescope = (changes: Partial<State>): void => {
      this.setState(changes);
      this.load();
    };
    const known = this.types.value ?? [];
    const types = [
      { value: '', label: 'Any' },
      ...known.map(({ id, name, kind, packageName }) => ({
        value: id,
        label: kind === 'interface' ? `${name} (interface)` : name,
        group: packageName,
      })),
    ];
    const chooseType = (chosen: string): void =>
      this.change({ type: known.find(({ id }) => id === chosen), selected: undefined });
    return toolbar(
      participantPicker(this.network, participant, (name) =>
        rescope({ ...NO_PLACE, participant: name, viewAs: undefined }),
      ),
      partyPicker(
        'View as',
        viewAs,
        (id) => rescope({ viewAs: id || undefined, selected: undefined }),
        {
          participant,
          none: 'Every party here',
        },
      ),
      partyPicker('Stakeholder', party, (id) => this.change({ party: id || undefined }), {
        participant,
        none: 'Any',
      }),
      select('Template or interface', type?.id ?? '', types, chooseType, {
        error: this.types.error?.message,
      }),
      textField('Text', text, (value) => this.change({ text: value }), {
        placeholder: 'An id or a value',
      }),
    );
  }

  private sliders(range: HistoryRange): Content {
    const { from, to } = this.offsets(range);
    const slider = (
      label: string,
      value: bigint,
      change: (offset: bigint) => void,
      after?: Content,
    ): Content => {
      const step = (direction: 'earlier' | 'later'): void =>
        this.acting.start(async (task) =>
          change(await this.request('adjacent', { ...this.query, from: value, direction }, task)),
        );
      return offsetSlider({ label, range, value, change, step, after });
    };
    const moveTo = (offset: bigint): void =>
      this.change({ offset: offset < range.end ? offset : undefined });
    const latest =
      this.state.offset === undefined
        ? badge('latest', 'success', 'It follows the ledger end')
        : link('Latest', () => moveTo(range.end));
    if (this.state.tab === 'active') return slider('At offset', to, moveTo, latest);
    return html`${slider('From offset', from, (offset) => this.change({ from: offset < to ? offset : to }))}
    ${slider('To offset', to, moveTo, latest)}`;
  }

  private emptyList(): Content {
    const { party, type, text, offset, tab } = this.state;
    if (party || type || text) {
      const clear = button('Clear the filter', () => this.change(NO_FILTER), { secondary: true });
      return emptyView('filter', 'Nothing matches the filter', undefined, clear);
    }
    if (tab === 'changes') return emptyView('diff', 'Nothing changed between these offsets');
    if (offset !== undefined) return emptyView('history', 'No contract was active at this offset');
    const create = button('Create a contract', () => runCommand('canton.composeCommand'));
    return emptyView(
      'files',
      'No active contracts',
      'They appear here as they are created.',
      create,
    );
  }

  private list(): Content {
    const { listing, network } = this;
    const { shown, reading } = listing;
    if (reading.error || !shown) return html`<div>${reading.view(() => nothing)}</div>`;
    const isSelected = ({ contractId }: ContractRow): boolean => contractId === this.state.selected;
    if (!(shown instanceof PagedRows)) {
      if (shown.changes.length === 0) return this.emptyList();
      return virtualTable({
        label: 'Changes',
        columns: changeColumns(network),
        rows: shown.changes,
        isSelected: ({ contract }) => isSelected(contract),
        select: ({ contract }) => this.select(contract.contractId),
      });
    }
    if (shown.count === 0)
      return shown.state === 'counting' ? html`<div>${reading.status()}</div>` : this.emptyList();
    return virtualTable({
      label: 'Contracts',
      columns: [...contractColumns(network), actionColumn((name, id) => this.act(name, id))],
      rows: shown.rows,
      count: shown.count,
      isSelected,
      select: ({ contractId }) => this.select(contractId),
      onRange: (start, end) => listing.showRows(start, end),
    });
  }

  private detail(contractId: string): Content {
    return contractDetail({
      network: this.network,
      participant: this.participant,
      life: this.life,
      key: this.key,
      select: (id) => {
        const ofKey = id && this.key.value;
        this.select(id);
        if (ofKey) this.key.value = ofKey;
      },
      goTo: (offset) => this.change({ tab: 'active', offset }),
      exercise: () => this.act('exercise', contractId),
      copyDisclosure: () => this.act('copyDisclosure', contractId),
      showKeyHistory: () =>
        this.key.start((task) => this.request('keyHistory', this.refTo(contractId), task)),
    });
  }

  protected body(): Content {
    const { listing, acting } = this;
    const { tab, selected } = this.state;
    const content = (range: HistoryRange): Content =>
      html`<div class="sliders">${this.sliders(range)}</div>
        ${[acting, listing.paging].map((job) => job.error && job.status())}
        <div class="split ${listing.stale ? 'stale' : ''}">
          ${this.list()} ${selected && this.detail(selected)}
        </div>
        <p class="muted footer" role="status">
          ${listing.stale && listing.shown ? 'Reading…' : listing.summary()}
        </p>`;
    return html`${this.filters()}
    ${tabs('Show', tab, { active: 'Active', changes: 'Changes' }, (chosen) => this.change({ tab: chosen }))}
    ${this.range.view(content)}`;
  }
}

mount(ContractsPage);
