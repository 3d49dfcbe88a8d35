import { plural } from '../../src/core/base/words';
import { Timeline } from '../../src/workflows/timeline/browser';
import type { EntryKind, TimelineEntry } from '../../src/workflows/timeline';
import {
  button,
  emptyView,
  html,
  icon,
  Job,
  mount,
  notice,
  Page,
  poll,
  progressView,
  runCommand,
  select,
  textField,
  toolbar,
  virtualTable,
  uniqueId,
  type Content,
} from '../shared';
import { entryColumns, entryDetail, KINDS, type Scene } from './entry-views';
import { HoldControls } from './hold';
import type { TimelineBatch, TimelineProtocol } from './protocol';
import './timeline.css';

interface State {
  kind: EntryKind | 'all';
  text: string;
  selected?: string;
}

const KIND_CHOICES = [
  { value: 'all' as const, label: 'Everything' },
  ...Object.entries(KINDS).map(([value, [title]]) => ({
    value: value as EntryKind,
    label: `${title}s`,
  })),
];

const searchable = ({ updateId, commandId, contractIds, lanes }: TimelineEntry): string =>
  [
    updateId,
    commandId,
    contractIds,
    Object.values(lanes).map((lane) => [lane?.summary, lane?.parties]),
  ]
    .join(' ')
    .toLowerCase();

class TimelinePage extends Page<TimelineProtocol, State> {
  protected readonly heading = 'Timeline';
  protected override readonly lead = 'What happened, by record time, and which participant saw it.';
  protected override readonly layout = 'fill';

  private readonly watching = new Job(this);
  private readonly hold = new HoldControls(this);
  private timeline = new Timeline();
  private watchId = 0;
  private latest?: Omit<TimelineBatch, 'sightings'>;
  /** Kept, so that it stays open when newer entries push it out. */
  private shown?: TimelineEntry;

  constructor() {
    super({ kind: 'all', text: '' });
    this.onEvent('batch', ({ sightings, ...batch }) => {
      if (batch.watchId !== this.watchId) return;
      this.timeline.add(sightings);
      this.latest = batch;
      this.shown ??= this.timeline.get(this.state.selected ?? '');
    });
    poll(() => this.hold.refresh(this.network), 500);
  }

  protected override kept({ kind, text }: State): Partial<State> {
    return { kind, text };
  }

  /** Its streams bring what is new. */
  protected override ledgerChanged(): void {}

  protected override networkReady(): void {
    void this.hold.refresh(this.network);
    this.watching.start((task) => {
      this.shown = undefined;
      this.timeline = new Timeline();
      this.latest = undefined;
      return this.request('watch', (this.watchId = uniqueId()), task);
    });
  }

  protected override opened({ updateId }: TimelineProtocol['input']): void {
    this.select(updateId);
  }

  private select(selected?: string): void {
    this.shown = this.timeline.get(selected ?? '');
    this.setState({ selected });
  }

  private matching(): TimelineEntry[] {
    const { kind, text } = this.state;
    const words = text.toLowerCase().split(/\s+/).filter(Boolean);
    const hasWords = (all: string): boolean => words.every((word) => all.includes(word));
    return this.timeline.entries
      .filter(
        (entry) =>
          (kind === 'all' || entry.kind === kind) &&
          (words.length === 0 || hasWords(searchable(entry))),
      )
      .reverse();
  }

  private list(scene: Scene, rows: TimelineEntry[]): Content {
    if (rows.length > 0) {
      return virtualTable({
        label: 'Timeline',
        columns: entryColumns(scene),
        rows,
        isSelected: ({ key }) => key === this.state.selected,
        select: ({ key }) => this.select(key),
      });
    }
    if (!this.latest?.caughtUp)
      return html`<div>${progressView({ message: 'Reading the history…' })}</div>`;
    if (this.timeline.entries.length > 0) {
      const clear = button('Clear the filter', () => this.setState({ kind: 'all', text: '' }), {
        secondary: true,
      });
      return emptyView('filter', 'Nothing matches the filter', undefined, clear);
    }
    const compose = button('Compose a command', () => runCommand('canton.composeCommand'), {
      secondary: true,
    });
    const text = 'Transactions, rejections, reassignments and topology changes appear here.';
    return emptyView('history', 'Nothing has happened yet', text, compose);
  }

  private footer(matching: number): Content {
    const { entries, overflowed } = this.timeline;
    const count = plural(entries.length, 'entry', 'entries');
    const partial = overflowed || Object.keys(this.latest?.horizons ?? {}).length > 0;
    return html`<p class="muted footer row">
      <span class="grow">
        ${matching < entries.length ? `${matching.toLocaleString('en-US')} of ${count}` : count},
        newest first ${partial ? '· Partial: there is earlier history' : ''}
      </span>
      <span>${icon('circle-large-filled')} submitted it</span>
      <span>${icon('circle-large')} saw it</span>
    </p>`;
  }

  protected body(): Content {
    if (this.watching.error) return this.watching.view(() => '');
    const { network, timeline, latest, shown } = this;
    const scene: Scene = {
      network,
      timeline,
      participants: network?.participants.map(({ name }) => name) ?? [],
      horizons: latest?.horizons ?? {},
      select: (key) => this.select(key),
    };
    const rows = this.matching();
    const bare = true;
    const notices = Object.values(latest?.notices ?? {}).flatMap((sentence) => sentence ?? []);
    const showDetail = this.state.selected && (shown || latest?.caughtUp);
    return html`${toolbar(
        select('Kind', this.state.kind, KIND_CHOICES, (kind) => this.setState({ kind }), { bare }),
        textField('Filter', this.state.text, (text) => this.setState({ text }), {
          placeholder: 'Party, template or id',
          bare,
        }),
        html`<div class="row">${this.hold.buttons(network)}</div>`,
      )}
      ${notices.length > 0 ? notice('info', notices.join(' ')) : ''} ${this.hold.view()}
      <div class="split">
        ${this.list(scene, rows)} ${showDetail ? entryDetail(scene, shown) : ''}
      </div>
      ${this.footer(rows.length)}`;
  }
}

mount(TimelinePage);
