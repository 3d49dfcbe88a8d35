import type { Task } from '../../src/core/base/task';
import type {
  NodeOverview,
  PrunedNode,
  PruningOverview,
  Schedule,
  SequencerPrunePlan,
} from '../../src/workflows/pruning';
import {
  actions,
  button,
  emptyView,
  errorView,
  html,
  iconButton,
  Job,
  mount,
  notice,
  Page,
  participantPicker,
  partiesView,
  poll,
  section,
  synchronizerPicker,
  tabs,
  textField,
  timeView,
  toolbar,
  type Content,
} from '../shared';
import {
  hasSafeHistory,
  isSequencer,
  mediatorView,
  ordererView,
  participantView,
  sequencerView,
} from './node-views';
import type { Outcome, PruningProtocol } from './protocol';
import './pruning.css';
import { ScheduleSection } from './schedule-section';

type Role = PrunedNode['role'];

interface State {
  role: Role;
  participant?: string;
  synchronizer?: string;
  upTo: string;
  draft?: Schedule;
}

const REFRESH_MS = 3000;

const ROLE_LABELS: Record<Role, string> = {
  participant: 'Participant',
  sequencer: 'Sequencer',
  orderer: 'Orderer',
  mediator: 'Mediator',
};

const TIME_OR_AGE = 'time such as 2026-01-31T12:00:00Z, or an age such as 5m.';

const TARGETS: Record<Role, { label: string; hint: string; safePoint?: string }> = {
  participant: {
    label: 'Up to',
    hint: `An offset, a ${TIME_OR_AGE}`,
    safePoint: 'The safe offset',
  },
  sequencer: { label: 'Up to', hint: `A ${TIME_OR_AGE}`, safePoint: 'The safe point' },
  orderer: { label: 'History to keep', hint: 'Such as 1h. The latest 100 blocks always stay.' },
  mediator: { label: 'Up to', hint: `A ${TIME_OR_AGE}` },
};

const outcomeView = ({ done, account }: Outcome): Content =>
  notice('success', done, account && html`<div class="prewrap">${account.trim()}</div>`);

class PruningPage extends Page<PruningProtocol, State> {
  protected readonly heading = 'Pruning';
  protected override readonly lead = 'See what history each node can let go of, and remove it.';

  private readonly overview = new Job<PruningOverview>(this);
  private readonly change = new Job<Outcome>(this, 'Waiting for your confirmation…');
  private readonly plan = new Job<SequencerPrunePlan>(this);
  private readonly schedule = new ScheduleSection(this, {
    draft: () => this.state.draft,
    setDraft: (draft) => this.setState({ draft }),
    preview: (cron, task) => this.request('previewCron', { cron }, task),
    save: async (schedule, task) => {
      await this.request('schedule', { node: this.node, schedule }, task);
      this.setState({ draft: undefined });
      this.load();
    },
  });

  constructor() {
    super({ role: 'participant', upTo: '' });
    // The safe point moves by itself.
    poll(
      () => this.network && !this.overview.running && !this.overview.error && this.load(),
      REFRESH_MS,
    );
  }

  protected override kept(state: State, sameNetwork: boolean): Partial<State> {
    return sameNetwork ? { ...state, upTo: '' } : { role: state.role };
  }

  protected override async ledgerChanged(): Promise<void> {
    await this.overview.idle();
    this.load();
    await this.overview.idle();
  }

  protected override networkReady(): void {
    this.overview.reset();
    this.choose(this.state);
    if (this.state.draft) this.schedule.edit(this.state.draft);
    this.load();
  }

  private load(): void {
    this.overview.start((task) => this.request('overview', {}, task));
  }

  private get alias(): string {
    const aliases = this.network?.synchronizers.map(({ alias }) => alias) ?? [];
    return aliases.find((alias) => alias === this.state.synchronizer) ?? aliases[0] ?? '';
  }

  private get node(): PrunedNode {
    const { role, participant } = this.state;
    return { role, name: role === 'participant' ? this.participantOr(participant) : this.alias };
  }

  private choose(changes: Partial<State>): void {
    this.setState({ upTo: '', draft: undefined, ...changes });
    for (const each of [this.change, this.plan, this.schedule]) each.reset();
  }

  private act(work: (task: Task) => Promise<Outcome>): void {
    this.change.reset();
    this.plan.reset();
    void this.change.run(work).then(() => this.load());
  }

  protected override headerActions(): Content {
    return iconButton('refresh', 'Refresh', () => this.load());
  }

  protected body(): Content {
    const { role, participant } = this.state;
    const picker =
      role === 'participant'
        ? participantPicker(this.network, participant, (name) => this.choose({ participant: name }))
        : synchronizerPicker(this.network, this.alias, (name) =>
            this.choose({ synchronizer: name }),
          );
    return html`${tabs('Kind of node', role, ROLE_LABELS, (role) => this.choose({ role }))}
    ${toolbar(picker)} ${this.overview.view((overview) => this.chosenNode(overview))}`;
  }

  private chosenNode({ participants, synchronizers }: PruningOverview): Content {
    const { role, name } = this.node;
    if (role === 'participant') {
      const node = participants.find((each) => each.name === name) ?? {};
      return this.nodeView(node, participantView, (status) => hasSafeHistory(status));
    }
    const synchronizer = synchronizers.find(({ alias }) => alias === name);
    if (!synchronizer) {
      return emptyView('debug-disconnect', 'No synchronizer', 'This network is connected to none.');
    }
    if (role === 'orderer') return this.nodeView(synchronizer.orderer, ordererView);
    if (role === 'mediator') return this.nodeView(synchronizer.mediator, mediatorView);
    const disable = (member: string): void =>
      this.act((task) => this.request('disable', { synchronizer: this.alias, member }, task));
    return this.nodeView(
      synchronizer.sequencer,
      (status) => sequencerView(status, disable),
      () => true,
    );
  }

  private nodeView<Status>(
    node: NodeOverview<Status>,
    statusView: (status: Status) => Content,
    hasSafePoint: (status: Status) => boolean = () => false,
  ): Content {
    const { status, error } = node;
    if (error?.code === 'NOT_SUPPORTED' || error?.code === 'NO_ADMIN_API') {
      return emptyView('circle-slash', 'Not on this network', error.message);
    }
    if (!status) return error && errorView(error);
    return html`${section('History', statusView(status))}
    ${section('Prune', this.pruneForm(hasSafePoint(status)))} ${this.schedule.view(node)}`;
  }

  private pruneForm(hasSafePoint: boolean): Content {
    const { role, upTo } = this.state;
    const { label, hint, safePoint } = TARGETS[role];
    const placeholder = hasSafePoint ? safePoint : undefined;
    const disabled = this.change.running || (!upTo.trim() && !hasSafePoint && 'Say how far.');
    const prune = (): void =>
      this.act((task) => this.request('prune', { node: this.node, upTo }, task));
    const dryRun = (): void => {
      this.change.reset();
      this.plan.start((task) => this.request('plan', { synchronizer: this.alias, upTo }, task));
    };
    const edit = (upTo: string): void => {
      this.setState({ upTo });
      this.plan.reset();
    };
    return html`${textField(label, upTo, edit, { hint, placeholder, onEnter: () => disabled || prune() })}
    ${actions(
      button('Prune…', prune, { icon: 'trash', disabled }),
      role === 'sequencer' ? button('Dry run', dryRun, { secondary: true }) : '',
    )}
    ${this.plan.status()} ${this.plan.value && this.planView(this.plan.value)}
    ${this.change.status()} ${this.change.value && outcomeView(this.change.value)}`;
  }

  private planView(plan: SequencerPrunePlan): Content {
    const time = timeView(plan.upTo);
    if (plan.wouldDisable.length === 0) {
      return notice('success', html`Pruning up to ${time} disables no member.`);
    }
    if (plan.wouldDisable.some(isSequencer)) {
      return notice(
        'warning',
        html`The sequencer itself has not acknowledged events up to ${time}`,
        'It cannot disable itself. Name an earlier time, or wait.',
      );
    }
    const force = (): void => this.act((task) => this.request('force', { plan }, task));
    return notice(
      'warning',
      html`Pruning up to ${time} would disable these members for good`,
      html`${partiesView(plan.wouldDisable)}
      ${actions(button('Force prune…', force, { secondary: true }))}`,
    );
  }
}

mount(PruningPage);
