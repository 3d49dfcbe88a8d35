import type { Task } from '../../src/core/base/task';
import { listed, plural } from '../../src/core/base/words';
import { aliasOf, entityOf } from '../../src/workflows/contracts/browser';
import type { InFlight, Move, Unassignment } from '../../src/workflows/reassignments';
import { contractsPicker } from '../contracts/picker';
import type { Picked, Picks } from '../contracts/protocol';
import {
  actions,
  button,
  emptyView,
  facts,
  html,
  idView,
  Job,
  link,
  mount,
  nothing,
  notice,
  Page,
  participantPicker,
  partyPicker,
  partyView,
  runCommand,
  section,
  select,
  timeView,
  toolbar,
  type Content,
  type LedgerChanges,
} from '../shared';
import type { ReassignmentsProtocol } from './protocol';

interface State {
  participant?: string;
  chosen: Picked[];
  target?: string;
  submitter?: string;
}

const MAX_CARDS = 50;
const CONTRACTS_IN_CARD = 3;

const NONE_IN_FLIGHT = 'None. A contract that is unassigned waits here for its assignment.';
const ABOUT_FLIGHT =
  "No command can use a contract in flight. On real Canton, a participant assigns it by itself once the submitter's time is up.";

class ReassignmentsPage extends Page<ReassignmentsProtocol, State> {
  protected readonly heading = 'Reassignments';
  protected override readonly lead = 'Move contracts from one synchronizer to another.';
  protected override readonly submits = true;

  private readonly inFlight = new Job<InFlight>(this);
  private readonly moving = new Job<Move[]>(this, 'Looking up the contracts…');
  private readonly completing = new Job<Move[]>(this, 'Assigning…');
  private revision = 0;

  constructor() {
    super({ chosen: [] });
  }

  private get participant(): string {
    return this.participantOr(this.state.participant);
  }

  /** The one chosen; else the first that none of the contracts is on. */
  private get target(): string {
    const { chosen, target } = this.state;
    const all = this.network?.synchronizers ?? [];
    const free = all.filter(
      ({ id }) => !chosen.some(({ synchronizerId }) => synchronizerId === id),
    );
    const usual = chosen.length > 0 ? free[0] : all[1];
    return (all.find(({ alias }) => alias === target) ?? usual ?? all[0])?.alias ?? '';
  }

  protected override kept({ participant, target }: State, sameNetwork: boolean): Partial<State> {
    return sameNetwork ? { participant, target } : {};
  }

  protected override networkReady(): void {
    void this.load();
  }

  protected override async ledgerChanged(changes: LedgerChanges): Promise<void> {
    if (changes.has('history')) await this.load();
  }

  protected override opened({ participant, contracts = [] }: Picks): void {
    this.setState({ participant, chosen: contracts, target: undefined, submitter: undefined });
  }

  private async load(): Promise<void> {
    this.revision++;
    await this.inFlight.run((task) => this.request('inFlight', undefined, task));
  }

  private send(job: Job<Move[]>, work: (task: Task) => Promise<Move[]>): void {
    this.moving.reset();
    this.completing.reset();
    job.start((task) => work(task).finally(() => this.load()));
  }

  private move(unassignOnly: boolean): void {
    const { participant, target } = this;
    const { chosen, submitter } = this.state;
    const contractIds = chosen.map(({ contractId }) => contractId);
    this.send(this.moving, async (task) => {
      const moves = await this.request(
        'reassign',
        { participant, contractIds, target, submitter, unassignOnly },
        task,
      );
      this.setState({ chosen: [], target: undefined });
      return moves;
    });
  }

  private outcome(job: Job<Move[]>): Content {
    const line = ({
      contracts,
      source,
      target,
      reassignmentId,
      assignUpdateId,
      unassignUpdateId,
    }: Move): Content => {
      const what = `${plural(contracts.length, 'contract')} from ${aliasOf(this.network, source)}`;
      const flights = this.inFlight.value;
      const landed =
        flights &&
        !flights.partial &&
        !flights.reassignments.some((each) => each.reassignmentId === reassignmentId);
      const since = landed ? ' That reassignment is no longer in flight.' : '';
      const updateId = assignUpdateId ?? unassignUpdateId;
      return notice(
        'success',
        html`${assignUpdateId ? `Moved ${what} to ${aliasOf(this.network, target)}.` : `Unassigned ${what}.${since}`}
        ${link('Show in the timeline', () => runCommand('canton.showTimeline', { updateId }))}`,
      );
    };
    return html`${job.status()} ${job.value?.map(line)}`;
  }

  private form(): Content {
    const { network, participant, target } = this;
    const { chosen, submitter } = this.state;
    const aliases = network?.synchronizers.map(({ alias }) => alias) ?? [];
    const disabled = chosen.length === 0 || this.moving.running;
    return html`${participantPicker(network, participant, (name) =>
      this.setState({ participant: name, chosen: [], submitter: undefined }),
    )}
    ${contractsPicker({ network, participant, chosen, revision: this.revision, change: (picked) => this.setState({ chosen: picked }) })}
    ${toolbar(
      select('To', target, aliases, (alias) => this.setState({ target: alias })),
      partyPicker(
        'Submit as',
        submitter,
        (party) => this.setState({ submitter: party || undefined }),
        {
          participant,
          hostedOnly: true,
          none: 'Any stakeholder',
        },
      ),
    )}
    ${actions(
      button('Reassign', () => this.move(false), { icon: 'arrow-swap', disabled }),
      button('Unassign only', () => this.move(true), {
        secondary: true,
        disabled: chosen.length === 0 ? 'Choose a contract.' : disabled,
      }),
    )}
    ${this.outcome(this.moving)}`;
  }

  private card(each: Unassignment): Content {
    const { reassignmentId, source, target, submitter, exclusiveUntil, contracts, participants } =
      each;
    const [participant] = participants;
    const more = contracts.length - CONTRACTS_IN_CARD;
    const complete = (): void =>
      this.send(this.completing, async (task) => [
        await this.request('complete', reassignmentId, task),
      ]);
    const rollBack = (): void => runCommand('canton.showRepair', { participant, reassignmentId });
    return html`<div class="card">
      <h3>
        ${plural(contracts.length, 'contract')} from ${aliasOf(this.network, source)} to
        ${aliasOf(this.network, target)}
      </h3>
      <div class="stack tight">
        ${contracts.slice(0, CONTRACTS_IN_CARD).map(
          ({ contractId, template, summary }) =>
            html`<div class="truncate">
              ${link(entityOf(template), () => runCommand('canton.showContracts', { participant, contractId }))}
              <span class="muted">${summary}</span>
            </div>`,
        )}
        ${more > 0 ? html`<div class="muted">and ${more} more</div>` : nothing}
      </div>
      ${facts([
        ['Unassigned by', partyView(submitter)],
        ['Exclusive until', exclusiveUntil && timeView(exclusiveUntil)],
        ['Seen on', listed(participants)],
        ['Reassignment id', idView(reassignmentId, 'reassignment id')],
      ])}
      ${actions(
        button('Complete', complete, {
          secondary: true,
          icon: 'sign-in',
          disabled: this.completing.running,
        }),
        button('Roll back…', rollBack, { secondary: true, disabled: this.network?.lacks?.repair }),
      )}
    </div>`;
  }

  private flights({ reassignments, partial, failures }: InFlight): Content {
    const cut = partial || reassignments.length > MAX_CARDS;
    return html`${failures.map(({ participant, error }) => notice('warning', `${participant} is left out. ${error.message}`))}
      <p class="muted">${reassignments.length === 0 ? NONE_IN_FLIGHT : ABOUT_FLIGHT}</p>
      ${reassignments.slice(0, MAX_CARDS).map((each) => this.card(each))}
      ${cut ? html`<p class="muted">Partial: more are in flight than are listed.</p>` : nothing}`;
  }

  protected body(): Content {
    if ((this.network?.synchronizers.length ?? 0) < 2) {
      const create = button('New network…', () => runCommand('canton.newNetwork'));
      return emptyView(
        'arrow-swap',
        'This network has one synchronizer',
        'A reassignment needs two.',
        create,
      );
    }
    return html`${section('Move contracts', this.form())}
    ${section(
      'In flight',
      html`${this.outcome(this.completing)} ${this.inFlight.view((value) => this.flights(value))}`,
    )}`;
  }
}

mount(ReassignmentsPage);
