import { shortProse } from '../../src/core/canton/ids-in-prose';
import { hintOf } from '../../src/core/canton/ids';
import { plural } from '../../src/core/base/words';
import {
  badge,
  button,
  emptyView,
  html,
  icon,
  iconButton,
  Job,
  mount,
  notice,
  Page,
  participantPicker,
  partyPicker,
  progressView,
  runCommand,
  select,
  textField,
  timeView,
  toolbar,
  virtualTable,
  type Column,
  uniqueId,
  type Content,
} from '../shared';
import { CompletionList, type Entry, type Filter } from './completion-list';
import './detail';
import type { Selection } from './detail';
import type { Batch, CompletionsProtocol } from './protocol';

interface State extends Filter {
  participant?: string;
  party?: string;
  selection?: Selection;
}

// Each summary is a call to the participant, which may be busy.
const SUMMARY_PAUSE_MS = 700;

const OUTCOMES = [
  { value: 'all', label: 'Any outcome' },
  { value: 'succeeded', label: 'Committed' },
  { value: 'rejected', label: 'Rejected' },
] as const;

function commandView({ completion: { error, commandId }, summary }: Entry): Content {
  const cause = error && shortProse(error.message);
  return html`<span title=${[summary, cause].filter(Boolean).join('\n') || commandId}>
    ${summary || (!error && html`<span class="muted mono">${commandId}</span>`) || ''}
    ${cause && html`<span class=${summary ? 'muted' : ''}>${summary && '· '}${cause}</span>`}
  </span>`;
}

const COLUMNS: Column<Entry>[] = [
  {
    title: 'Time',
    width: '96px',
    cell: ({ completion: { error, time } }) =>
      html`<span class=${error ? 'error' : 'success'}
          >${error ? icon('error', 'Rejected') : icon('pass', 'Committed')}</span
        >
        ${time && timeView(time, { date: false })}`,
  },
  {
    title: 'Command',
    width: '3fr',
    cell: commandView,
  },
  {
    title: 'Acting as',
    width: '1fr',
    optional: true,
    cell: ({ completion }) => {
      const names = completion.actAs.map(hintOf).join(', ');
      return html`<span title=${names}>${names}</span>`;
    },
  },
  { title: 'User', width: '1fr', optional: true, cell: ({ completion }) => completion.userId },
  {
    title: 'Offset',
    width: '72px',
    align: 'end',
    optional: true,
    cell: ({ completion }) => completion.offset ?? html`<span class="muted">none</span>`,
  },
];

class CompletionsPage extends Page<CompletionsProtocol, State> {
  protected readonly heading = 'Completions';
  protected override readonly lead = 'How each command ended, as it happens.';
  protected override readonly layout = 'fill';

  private readonly watching = new Job(this);
  private list = new CompletionList();
  private watchId = 0;
  private latest?: Omit<Batch, 'completions'>;
  private inView: [start: number, end: number] = [0, 0];
  private summarizing = false;

  constructor() {
    super({ outcome: 'all', text: '' });
    this.onEvent('batch', ({ completions, ...batch }) => {
      if (batch.watchId !== this.watchId) return;
      this.list.add(completions, batch.skipped);
      this.latest = batch;
      // A command may have named the transaction before the list had it.
      const { updateId, commandId } = this.selection ?? {};
      const named =
        updateId && !commandId && completions.find((each) => each.updateId === updateId);
      if (named) this.select(named);
    });
  }

  private get participant(): string {
    return this.participantOr(this.state.participant);
  }

  private get selection(): Selection | undefined {
    return this.state.selection;
  }

  protected override kept(
    { outcome, text, participant, party }: State,
    sameNetwork: boolean,
  ): Partial<State> {
    return { outcome, text, ...(sameNetwork && { participant, party }) };
  }

  /** Its stream brings what is new. */
  protected override ledgerChanged(): void {}

  protected override networkReady(): void {
    this.watching.start((task) => {
      this.list = new CompletionList();
      this.latest = undefined;
      const scope = { watchId: (this.watchId = uniqueId()), participant: this.participant };
      return this.request('watch', { ...scope, party: this.state.party }, task);
    });
  }

  protected override opened(input: CompletionsProtocol['input']): void {
    const { participant = this.participant, party, updateId } = input;
    if (participant !== this.participant || party !== this.state.party) {
      this.rescope({ participant, party });
    }
    if (updateId) {
      // Neither a pause nor a filter may hide what was asked for.
      this.pause(false);
      this.setState({ outcome: 'all', text: '' });
      const listed = this.list.all.find(({ completion }) => completion.updateId === updateId);
      this.select(listed?.completion ?? { key: updateId, updateId });
    }
  }

  private rescope(scope: Pick<State, 'participant' | 'party'>): void {
    this.setState({ ...scope, selection: undefined });
    if (this.network) this.networkReady();
  }

  private select(selection?: Selection): void {
    this.setState({ selection });
  }

  protected override updated(): void {
    if (!this.summarizing && !document.hidden) void this.summarizeRowsInView();
  }

  private async summarizeRowsInView(): Promise<void> {
    const { list, participant } = this;
    const unknown = list
      .matching(this.state)
      .slice(...this.inView)
      .filter(({ summary, completion }) => summary === undefined && completion.updateId);
    if (unknown.length === 0) return;
    this.summarizing = true;
    const updateIds = unknown.map(({ completion }) => completion.updateId ?? '');
    // The row then shows its command id; a node that is away is reported by the watch.
    const summaries = await this.request('summaries', { participant, updateIds }).catch(() => []);
    unknown.forEach((entry, index) => list.summarize(entry, summaries[index] ?? ''));
    this.requestUpdate();
    setTimeout(() => {
      this.summarizing = false;
      this.requestUpdate();
    }, SUMMARY_PAUSE_MS);
  }

  private pause(paused: boolean): void {
    this.list.paused = paused;
    this.requestUpdate();
  }

  protected override headerActions(): Content {
    return this.list.paused
      ? html`${badge('paused', 'warning')} ${iconButton('play', 'Resume', () => this.pause(false))}`
      : iconButton('debug-pause', 'Pause', () => this.pause(true));
  }

  private controls(): Content {
    const { participant } = this;
    const { party, outcome, text } = this.state;
    const bare = true;
    return toolbar(
      participantPicker(
        this.network,
        participant,
        (name) => this.rescope({ participant: name, party: undefined }),
        { bare },
      ),
      partyPicker('Acting party', party, (id) => this.rescope({ party: id || undefined }), {
        participant,
        hostedOnly: true,
        none: 'Any party',
        bare,
      }),
      select('Outcome', outcome, OUTCOMES, (value) => this.setState({ outcome: value }), { bare }),
      textField('Filter', text, (value) => this.setState({ text: value }), {
        placeholder: 'Filter by id, user or error',
        bare,
      }),
    );
  }

  private listView(rows: readonly Entry[]): Content {
    if (!this.latest) return html`<div>${progressView({ message: 'Connecting…' })}</div>`;
    if (this.list.all.length === 0) {
      const compose = button('Compose a command', () => runCommand('canton.composeCommand'));
      const text = 'Commands appear here as they end, from this editor or from your own app.';
      return emptyView('pulse', 'No completions yet', text, compose);
    }
    if (rows.length === 0) {
      const clear = (): void => this.setState({ text: '', outcome: 'all' });
      const next = button('Clear the filter', clear, { secondary: true });
      return emptyView('filter', 'Nothing matches the filter', undefined, next);
    }
    const { key, updateId } = this.selection ?? {};
    return virtualTable({
      label: 'Completions',
      columns: COLUMNS,
      rows,
      isSelected: ({ completion }) =>
        updateId ? completion.updateId === updateId : completion.key === key,
      select: ({ completion }) => this.select(completion),
      onRange: (start, end) => {
        this.inView = [start, end];
        this.updated();
      },
    });
  }

  private footer(matching: number): Content {
    const { list } = this;
    const count = plural(list.all.length, 'completion');
    const parts = [
      list.paused ? `Paused, ${list.arrivedWhilePaused.toLocaleString('en-US')} new` : 'Live',
      matching < list.all.length ? `${matching.toLocaleString('en-US')} of ${count}` : count,
      list.isPartial
        ? 'older ones are not kept'
        : this.latest?.after
          ? `since offset ${this.latest.after}`
          : '',
    ];
    return html`<p class="muted footer">${parts.filter(Boolean).join(' · ')}</p>`;
  }

  protected body(): Content {
    if (this.watching.error) return html`${this.controls()} ${this.watching.view(() => '')}`;
    const rows = this.list.matching(this.state);
    const { selection } = this;
    const notices = Object.entries(this.latest?.notices ?? {}).map(([topic, sentence]) =>
      notice(topic === 'connection' ? 'warning' : 'info', sentence),
    );
    return html`${this.controls()} ${notices}
      <div class="split">
        ${this.listView(rows)}
        ${
          selection &&
          html`<completion-detail
            class="detail"
            .selection=${selection}
            .participant=${this.participant}
            .close=${() => this.select(undefined)}
          ></completion-detail>`
        }
      </div>
      ${this.footer(rows.length)}`;
  }
}

mount(CompletionsPage);
