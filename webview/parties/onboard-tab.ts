import type { Task } from '../../src/core/base/task';
import { hintOf } from '../../src/core/canton/ids';
import { listed } from '../../src/core/base/words';
import type { ChangeReview, PendingChange } from '../../src/workflows/parties';
import {
  actionBar,
  actions,
  button,
  hashView,
  html,
  Job,
  link,
  nothing,
  notice,
  partyView,
  poll,
  runCommand,
  section,
  steps,
  table,
  timeView,
  type Content,
} from '../shared';
import type { PanelContext } from '../shared/protocol';
import { BLANK_FORM, fitted, formView, requestOf, routeObstacle, type Form } from './form';
import { awaitedOutside, reviewView, standingView, unapproved } from './review';
import type { TabContext } from './tab';

type Network = NonNullable<PanelContext['network']>;

const STEPS = ['Describe', 'Review and sign', 'Approve', 'In force'];
const STEP_OF_STAGE = { unsigned: 1, signed: 2, proposed: 2, done: STEPS.length };
const POLL_MS = 3000;

const composeButton = (party: string, participant?: string, secondary = false): Content =>
  button(
    'Compose a command',
    () => runCommand('canton.composeCommand', { actAs: [party], participant }),
    { secondary },
  );

const allocatedView = (party: string, participant?: string): Content =>
  notice(
    'success',
    `${hintOf(party)} is allocated.`,
    html`${hashView(party, 'party id')} ${actions(composeButton(party, participant, true))}`,
  );

export class OnboardTab {
  private readonly pending: Job<PendingChange[]>;
  private readonly review: Job<ChangeReview>;
  private readonly action: Job<unknown>;
  private allocated?: string;
  private pasted = '';

  constructor(private readonly page: TabContext) {
    this.pending = new Job(page.host);
    this.review = new Job(page.host);
    this.action = new Job(page.host, 'Working…');
    // Another operator's approval arrives without a word.
    poll(() => {
      const idle = !this.action.running && !this.review.running && !this.review.error;
      if (idle && this.review.value?.stage === 'proposed') this.load();
    }, POLL_MS);
  }

  load(): void {
    const { request } = this.page;
    const { change } = this.page.state();
    if (change) this.review.start((task) => request('review', change, task));
    else this.pending.start((task) => request('pending', undefined, task));
  }

  show(review: ChangeReview): void {
    this.review.reset();
    this.review.value = review;
    this.page.setState({ tab: 'onboard', change: review.id });
    window.scrollTo({ top: 0 });
  }

  /** Leaves the review; an unfinished change stays among those to resume. */
  open(change?: string): void {
    this.review.reset();
    this.action.reset();
    this.allocated = undefined;
    this.page.setState({ change });
    this.load();
  }

  /** A change of keys is reviewed here too, though it belongs to the Parties tab. */
  get showsKeyChange(): boolean {
    return this.review.value?.purpose === 'keys';
  }

  leaveIfDone(): void {
    if (this.review.value?.stage !== 'done') return;
    const { participant, synchronizer } = this.page.state().form;
    this.page.setState({ form: { ...BLANK_FORM, participant, synchronizer } });
    this.open();
  }

  view(network: Network): Content {
    const { change } = this.page.state();
    if (!change) return this.describeView(network);
    const waysOut = actions(
      link('Back to the form', () => this.open()),
      link('Discard it', () => this.discard(change)),
    );
    return html`${this.review.view((review) => this.changeView(review))}
    ${this.review.error ? waysOut : nothing}`;
  }

  private act(work: (task: Task) => Promise<ChangeReview>): void {
    this.action.start(async (task) => {
      try {
        this.show(await work(task));
      } catch (error) {
        // It may have got part of the way.
        this.load();
        throw error;
      }
    });
  }

  private discard(id: string): void {
    this.action.start(async (task) => {
      const review = this.review.value;
      await this.page.request('discard', id, task);
      if (review) this.leave(review);
      else this.open();
    });
  }

  private leave({ purpose, partyId }: ChangeReview): void {
    this.open();
    if (purpose === 'keys') this.page.showParty(partyId);
  }

  private changeForm(changes: Partial<Form>): void {
    this.allocated = this.action.error = undefined;
    this.page.setState({ form: { ...this.page.state().form, ...changes } });
  }

  private describeView(network: Network): Content {
    const { request } = this.page;
    const keys = this.page.keys();
    const form = fitted(this.page.state().form, network, keys);
    const external = form.kind === 'external';
    const disabled =
      (external && routeObstacle(form, network)) || !form.hint.trim() || this.action.running;
    const submit = (): void => {
      if (disabled) return;
      this.allocated = undefined;
      if (external) return this.act((task) => request('plan', requestOf(form, network), task));
      const { participant = '', synchronizer } = form;
      this.action.start(async (task) => {
        const hint = form.hint.trim();
        const party = await request('allocate', { hint, participant, synchronizer }, task);
        this.changeForm({ hint: '' });
        this.allocated = party;
      });
    };
    const importKey = (): void =>
      this.action.start(async (task) =>
        this.changeForm({ key: (await request('importKey', undefined, task)).fingerprint }),
      );
    return html`${external ? steps(STEPS, 0) : nothing}
    ${formView({ form, network, keys, submit, importKey, change: (changes) => this.changeForm(changes) })}
    ${actions(button(external ? 'Review topology' : 'Allocate', submit, { disabled }))}
    ${this.action.status()} ${this.allocated && allocatedView(this.allocated, form.participant)}
    ${this.pendingView()}`;
  }

  private pendingView(): Content {
    const changes = this.pending.value ?? [];
    if (changes.length === 0) return nothing;
    const rows = table<PendingChange>(
      'Unfinished changes',
      [
        { title: 'Party', cell: ({ partyId }) => partyView(partyId) },
        { title: 'Change', cell: ({ purpose }) => (purpose === 'keys' ? 'Keys' : 'Onboarding') },
        { title: 'Begun', cell: ({ createdAt }) => timeView(createdAt), optional: true },
        { title: '', cell: ({ id }) => link('Resume', () => this.open(id)), align: 'end' },
      ],
      changes,
    );
    return section('Unfinished', rows);
  }

  private changeView(review: ChangeReview): Content {
    const { request } = this.page;
    const { id } = review;
    const details = reviewView({
      review,
      busy: this.action.running,
      pasted: this.pasted,
      paste: (text) => {
        this.pasted = text;
        this.page.host.requestUpdate();
      },
      addSignature: (text) =>
        this.act(async (task) => {
          const signed = await request('addSignature', { id, text }, task);
          this.pasted = '';
          return signed;
        }),
      saveHash: (hash) => this.action.start((task) => request('saveHash', hash, task)),
      approve: (host) => this.act((task) => request('advance', { id, approvers: [host] }, task)),
    });
    const buttons = this.buttons(review);
    return html`${steps(STEPS, STEP_OF_STAGE[review.stage])} ${standingView(review)}
    ${
      review.stage === 'done'
        ? [actions(...buttons), details]
        : [details, actionBar(this.action.status(), ...buttons)]
    }`;
  }

  private buttons(review: ChangeReview): Content[] {
    const { request } = this.page;
    const { id, stage, partyId, purpose, hosts, signatures } = review;
    const secondary = { secondary: true, disabled: this.action.running };
    if (stage === 'done') {
      const participant = hosts.find(({ name }) => name)?.name;
      return [
        composeButton(partyId, participant),
        button('Show topology', () => this.page.showParty(partyId), secondary),
        purpose === 'keys'
          ? nothing
          : button('Onboard another', () => this.leaveIfDone(), secondary),
      ];
    }
    const send = purpose === 'keys' ? 'send' : 'allocate';
    const toSign = signatures.some(({ held, signed }) => held && !signed);
    const outside = awaitedOutside(review).length > 0;
    const askable = unapproved(review).flatMap(({ name }) => name ?? []);
    const [label, obstacle] = toSign
      ? [outside ? 'Sign with stored keys' : `Sign and ${send}`]
      : stage === 'proposed'
        ? [askable.length > 0 ? `Ask ${listed(askable)}` : 'Check again']
        : [purpose === 'keys' ? 'Send' : 'Allocate', outside && 'Signatures are missing.'];
    return [
      button(label, () => this.act((task) => request('advance', { id }, task)), {
        disabled: obstacle || this.action.running,
      }),
      button('Back', () => this.leave(review), secondary),
      button('Discard', () => this.discard(id), secondary),
    ];
  }
}
