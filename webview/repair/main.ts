import { listed, plural } from '../../src/core/base/words';
import { shortId } from '../../src/core/canton/ids';
import { aliasOf } from '../../src/workflows/contracts/browser';
import type { InFlight } from '../../src/workflows/reassignments';
import type {
  RepairPlan,
  RepairRequest,
  RepairResult,
  SavedExport,
} from '../../src/workflows/repair';
import { procedureOf } from '../../src/workflows/repair/browser';
import { askHost } from '../shared/host';
import { contractColumns } from '../contracts/columns';
import { contractsPicker } from '../contracts/picker';
import {
  actions,
  button,
  checkbox,
  copyable,
  emptyView,
  field,
  html,
  iconButton,
  Job,
  link,
  mount,
  nothing,
  notice,
  Page,
  participantPicker,
  partiesPicker,
  progressView,
  section,
  select,
  synchronizerPicker,
  table,
  textField,
  timeView,
  toolbar,
  type Content,
  type LedgerChanges,
} from '../shared';
import { BLANK_FORM, OPERATIONS, requestOf, VERBS, type Form, type Operation } from './operations';
import type { RepairProtocol, RepairStatus } from './protocol';
import './repair.css';

const CHOICES = Object.entries(OPERATIONS).map(([value, [label]]) => ({
  value: value as Operation,
  label,
}));
const ROWS_SHOWN = 10;

const pathView = (path: string): Content =>
  copyable(html`<span class="mono whole">${path}</span>`, path, 'path');

class RepairPage extends Page<RepairProtocol, Form> {
  protected readonly heading = 'Repair';
  protected override readonly lead =
    "Change one participant's contracts by hand, when no transaction can. You see the effect first.";

  private readonly status = new Job<RepairStatus>(this);
  private readonly inFlight = new Job<InFlight>(this);
  private readonly planning = new Job<{ request: RepairRequest; plan: RepairPlan }>(
    this,
    'Working out the effect…',
  );
  private readonly applying = new Job<RepairResult>(this);
  private readonly reconnecting = new Job(this, 'Reconnecting…');
  private readonly picking = new Job(this);
  private step = '';
  private onlyReads = false;
  private revision = 0;

  constructor() {
    super(BLANK_FORM);
  }

  private get participant(): string {
    return this.participantOr(this.state.participant);
  }

  protected override kept({ operation, participant }: Form, sameNetwork: boolean): Partial<Form> {
    return { operation, ...(sameNetwork && { participant }) };
  }

  /** A repair disconnects the participant on its way, and reads it again at its end. */
  protected override async ledgerChanged(changes: LedgerChanges): Promise<void> {
    if (this.applying.running || !(changes.has('history') || changes.has('packages'))) return;
    this.load();
    await Promise.all([this.status.idle(), this.inFlight.idle()]);
  }

  protected override networkReady(): void {
    this.planning.reset();
    this.status.reset();
    this.load();
  }

  protected override opened({
    participant,
    contracts = [],
    reassignmentId,
  }: RepairProtocol['input']): void {
    const operation = reassignmentId
      ? 'rollback'
      : contracts.length > 0
        ? 'purge'
        : this.state.operation;
    this.edit({ participant, operation, chosen: contracts, reassignmentId });
  }

  private load(): void {
    this.revision++;
    this.status.start((task) => this.request('status', this.participant, task));
    if (this.state.operation === 'rollback')
      this.inFlight.start((task) => this.request('inFlight', undefined, task));
  }

  private edit(changes: Partial<Form>): void {
    this.setState(changes);
    this.planning.reset();
    if (!this.applying.running) this.applying.reset();
    if (this.network && ('participant' in changes || 'operation' in changes)) this.load();
  }

  private get wanted(): RepairRequest | string {
    const { operation } = this.state;
    const lacks = this.network?.lacks;
    const unable =
      operation === 'export'
        ? undefined
        : (lacks?.repair ?? (operation.endsWith('ignore') ? lacks?.sequencedEvents : undefined));
    return unable ?? requestOf({ ...this.state, participant: this.participant });
  }

  private showEffect(): void {
    const request = this.wanted;
    if (typeof request === 'string') return;
    this.applying.reset();
    this.planning.start(async (task) => ({
      request,
      plan: await this.request('plan', request, task),
    }));
  }

  private apply(agreed: { request: RepairRequest; plan: RepairPlan }): void {
    this.step = 'Waiting for your answer…';
    this.onlyReads = agreed.request.operation === 'export';
    const progress = (message: string): void => {
      this.step = `${message}…`;
      this.requestUpdate();
    };
    this.applying.start(async ({ signal }) => {
      const result = await this.request('apply', agreed, { signal, progress }).finally(() =>
        this.load(),
      );
      this.edit({ chosen: [], reassignmentId: undefined, file: '' });
      return result;
    });
  }

  private fields(): Content {
    const { network, participant, revision } = this;
    const { operation, chosen, parties, synchronizer, file, offset, from, to, force } = this.state;
    const aliases = network?.synchronizers.map(({ alias }) => alias) ?? [];
    const setSynchronizer = (alias: string): void =>
      this.edit({ synchronizer: alias || undefined });
    const picker = (): Content =>
      contractsPicker({
        network,
        participant,
        chosen,
        revision,
        change: (picked) => this.edit({ chosen: picked }),
      });
    switch (operation) {
      case 'export':
        return html`${partiesPicker(
          'Parties',
          parties,
          (picked) => this.edit({ parties: picked }),
          {
            participant,
            hint: 'With none, every contract is exported.',
          },
        )}
        ${toolbar(
          select(
            'Synchronizer',
            synchronizer ?? '',
            [{ value: '', label: 'All' }, ...aliases],
            setSynchronizer,
          ),
          textField('At offset', offset, (text) => this.edit({ offset: text }), {
            placeholder: 'The ledger end',
          }),
        )}`;
      case 'import': {
        const pick = (): void =>
          this.picking.start(async () => this.edit({ file: await this.request('pickFile') }));
        const choose = button('Choose a file…', pick, { secondary: true, icon: 'folder-opened' });
        return field(
          'File',
          html`${file && html`<div>${pathView(file)}</div>`} ${actions(choose)}`,
        );
      }
      case 'purge':
        return picker();
      case 'change-assignation':
        return html`${picker()} ${select('To', synchronizer, aliases, setSynchronizer)}`;
      case 'rollback':
        return this.inFlight.view((value) => this.reassignmentPicker(value));
      default:
        return html`${toolbar(
          synchronizerPicker(network, synchronizer, setSynchronizer),
          textField('First sequencer counter', from, (text) => this.edit({ from: text })),
          textField('Last sequencer counter', to, (text) => this.edit({ to: text }), {
            placeholder: 'The same',
          }),
        )}
        ${checkbox('Force it, for events that have been processed', force, (on) => this.edit({ force: on }))}`;
    }
  }

  private reassignmentPicker({ reassignments }: InFlight): Content {
    const choices = reassignments
      .filter(({ participants }) => participants.includes(this.participant))
      .map(({ reassignmentId, contracts, target }) => ({
        value: reassignmentId,
        label: `${shortId(reassignmentId)}: ${plural(contracts.length, 'contract')} to ${aliasOf(this.network, target)}`,
      }));
    const placeholder = choices.length === 0 ? 'None is in flight' : undefined;
    return select(
      'Reassignment',
      this.state.reassignmentId,
      choices,
      (id) => this.edit({ reassignmentId: id }),
      { placeholder },
    );
  }

  private effect(agreed: { request: RepairRequest; plan: RepairPlan }): Content {
    const { plan } = agreed;
    const rows = plan.contracts.slice(0, ROWS_SHOWN);
    const more = plan.count - rows.length;
    const disabled = this.applying.running;
    return html`<div class="card">
      <h2>${plan.effect}</h2>
      ${rows.length > 0 ? table('Contracts', contractColumns(this.network), rows) : nothing}
      ${more > 0 ? html`<p class="muted">and ${more.toLocaleString('en-US')} more</p>` : nothing}
      ${plan.cautions.map((caution) => notice('warning', caution))}
      <p class="muted">${procedureOf(plan).join(' ')}</p>
      ${actions(
        button(`${VERBS[plan.operation]}…`, () => this.apply(agreed), { disabled }),
        button('Cancel', () => this.edit({}), { secondary: true, disabled }),
      )}
    </div>`;
  }

  /** Only an export can be cancelled: a repair under way must get as far as reconnecting. */
  private outcome(): Content {
    const { running, value } = this.applying;
    const cancel = this.onlyReads ? () => this.applying.cancel() : undefined;
    if (running) return progressView({ message: this.step }, cancel);
    if (!value) return this.applying.status();
    const { outcome, reconnected, savedTo } = value;
    const more = [
      savedTo && 'The contracts as they were are saved below.',
      reconnected.length > 0 && `It has reconnected to ${listed(reconnected)}.`,
    ].filter(Boolean);
    return notice('success', outcome, more.join(' '));
  }

  private disconnection(): Content {
    const { participant, applying, reconnecting } = this;
    const left = this.status.value?.disconnected ?? [];
    if (left.length === 0 || applying.running) return nothing;
    const reconnect = (): void =>
      reconnecting.start((task) =>
        this.request('reconnect', participant, task).finally(() => this.load()),
      );
    return notice(
      'warning',
      `${participant} is not connected to ${listed(left)}.`,
      html`${actions(button('Reconnect', reconnect, { secondary: true, disabled: reconnecting.running }))}
      ${reconnecting.status()}`,
    );
  }

  private savedView({ saved: { exports, notes } }: RepairStatus): Content {
    const restore = ({ file, participant }: SavedExport): void => {
      this.edit({ operation: 'import', file, participant });
      this.showEffect();
      window.scrollTo(0, 0);
    };
    const list = table(
      'Saved exports',
      [
        {
          title: 'Saved before',
          cell: ({ effect, savedAt }) =>
            html`${effect}
              <div class="muted">${timeView(savedAt)}</div>`,
        },
        {
          title: '',
          align: 'end',
          cell: (each) => [
            link('Import…', () => restore(each)),
            iconButton('copy', "Copy the file's path", () => askHost('copyText', each.file)),
          ],
        },
      ],
      exports,
    );
    return html`${exports.length > 0 ? list : html`<p class="muted">None yet. A repair saves what it removes here.</p>`}
    ${notes.map((note) => html`<p class="muted">${note}</p>`)}`;
  }

  private participantField(): Content {
    return participantPicker(this.network, this.participant, (participant) =>
      this.edit({ participant, chosen: [], reassignmentId: undefined }),
    );
  }

  protected body(): Content {
    const { planning, wanted } = this;
    const { operation } = this.state;
    const { error } = this.status;
    if (error?.code === 'NO_ADMIN_API') {
      return html`${toolbar(this.participantField())}
      ${emptyView('circle-slash', 'Not on this participant', `${error.message} ${error.wayOut}`)}`;
    }
    const show = button('Show the effect', () => this.showEffect(), {
      disabled: typeof wanted === 'string' ? wanted : planning.running,
    });
    return html`${this.disconnection()}
      <div class="stack">
        ${toolbar(
          this.participantField(),
          select('Operation', operation, CHOICES, (chosen) => this.edit({ operation: chosen })),
        )}
        <p class="muted">${OPERATIONS[operation][1]}</p>
        ${this.fields()} ${planning.value ? this.effect(planning.value) : actions(show)}
        ${planning.status()} ${this.outcome()}
      </div>
      ${section(
        'Saved exports',
        this.status.view((status) => this.savedView(status)),
      )}`;
  }
}

mount(RepairPage);
