import type { Execution } from '../../src/workflows/transactions';
import {
  actions,
  button,
  facts,
  html,
  idView,
  Job,
  mount,
  noNetworkView,
  notice,
  Page,
  runCommand,
  section,
  steps,
  tabs,
  textField,
  transactionTree,
  type Content,
  type LedgerChanges,
} from '../shared';
import type { PanelContext } from '../shared/protocol';
import { Composer, type ComposerPage } from './composer';
import { BLANK_DRAFT, draftOnAnotherLedger, type Draft } from './draft';
import type { ComposeInput, Review, Source, TransactionProtocol } from './protocol';
import { Reviewer, type ReviewerPage } from './reviewer';
import './transaction.css';

interface State {
  tab: 'compose' | 'open';
  draft: Draft;
  /** What a command asked for while no network ran. */
  wanted?: ComposeInput;
  pasted: string;
  /** The transaction under review. */
  source?: Source;
  fromForm?: boolean;
  /** Signatures have been added to it that exist nowhere else. */
  unsaved?: boolean;
  outcome?: Execution;
}

const TABS = { compose: 'Compose a command', open: 'Inspect a prepared transaction' };

class TransactionPage
  extends Page<TransactionProtocol, State>
  implements ComposerPage, ReviewerPage
{
  protected readonly heading = 'Transaction';
  protected override readonly submits = true;
  protected override readonly lead = 'See what a command would do, then sign and send it.';
  protected override readonly needsNetwork = false;

  private readonly composer = new Composer(this);
  private readonly reviewer = new Reviewer(this);
  private readonly opening = new Job(this, 'Reading…');
  private readonly leaving = new Job(this);

  constructor() {
    super({ tab: 'compose', draft: BLANK_DRAFT, pasted: '' });
    this.reopen();
  }

  get draft(): Draft {
    return this.state.draft;
  }

  get participant(): string {
    return this.participantOr(this.draft.participant);
  }

  get currentNetwork(): PanelContext['network'] {
    return this.network;
  }

  get prepareAgain(): (() => void) | undefined {
    if (!this.state.fromForm) return undefined;
    return () => this.leave(() => this.composer.prepare());
  }

  edit(changes: Partial<Draft>): void {
    this.setState({ draft: { ...this.draft, ...changes } });
  }

  prepared(review: Review): void {
    this.show(review, true);
  }

  signed(source: Source): void {
    this.setState({ source, unsaved: true });
  }

  saved(): void {
    this.setState({ unsaved: false });
  }

  committed(outcome: Execution): void {
    this.turnTo({ outcome, unsaved: false });
    this.composer.load();
  }

  back(): void {
    this.leave();
  }

  /** A transaction under review stays, with its signatures: its own network may come back. */
  protected override kept(state: State, sameNetwork: boolean): Partial<State> {
    const { tab, pasted, wanted, draft, source, fromForm, unsaved, outcome } = state;
    const review = outcome
      ? {}
      : sameNetwork
        ? { source, unsaved, fromForm }
        : { source: source && { ...source, participant: undefined }, unsaved };
    return { tab, pasted, wanted, ...review, draft: draftOnAnotherLedger(draft, sameNetwork) };
  }

  protected override async ledgerChanged(changes: LedgerChanges): Promise<void> {
    const { source, outcome } = this.state;
    this.composer.ledgerChanged(changes);
    if (source && !outcome) await this.reviewer.ledgerChanged();
  }

  protected override networkReady(): void {
    const { participant, actAs } = this.state.wanted ?? {};
    if (participant && participant !== this.participant)
      this.edit({ participant, actAs: [], readAs: [] });
    if (actAs) this.edit({ actAs });
    this.composer.load(this.state.wanted);
    this.setState({ wanted: undefined });
    this.reopen();
  }

  protected override opened(input: TransactionProtocol['input']): void {
    if ('compose' in input) {
      // With nothing named, a review under way is more likely wanted than a blank form.
      const namesNothing = Object.keys(input.compose).length === 0;
      if (namesNothing && this.state.source && !this.state.outcome) return;
      this.leave(() => {
        this.setState({ tab: 'compose', wanted: input.compose });
        if (this.network) this.networkReady();
      });
    } else {
      const { open } = input;
      this.leave(() => {
        this.setState({ tab: 'open' });
        if (open) this.inspect(async () => open);
      });
    }
  }

  /** The only way out of a review, so that no signature is dropped unasked. */
  private leave(then?: () => void): void {
    const { source, unsaved } = this.state;
    const go = (): void => {
      this.turnTo({ source: undefined, outcome: undefined, unsaved: false });
      then?.();
    };
    if (source && unsaved)
      this.leaving.start((task) => this.request('leave', source, task).then(go));
    else go();
  }

  private reopen(): void {
    const { source, outcome } = this.state;
    if (source && !outcome) this.reviewer.open(source);
  }

  private turnTo(changes: Partial<State>): void {
    this.setState(changes);
    window.scrollTo(0, 0);
  }

  private show(review: Review, fromForm: boolean): void {
    this.turnTo({ source: review.source, fromForm, outcome: undefined });
    this.reviewer.open(review.source, review);
  }

  private inspect(source: () => Promise<Source>): void {
    this.opening.start(async (task) =>
      this.show(await this.request('inspect', await source(), task), false),
    );
  }

  private openView(): Content {
    const { pasted } = this.state;
    const inspectPasted = (): void =>
      this.inspect(async () => ({ content: pasted, name: 'The pasted text' }));
    return html`${textField(
      'Prepared transaction',
      pasted,
      (text) => this.setState({ pasted: text }),
      {
        hint: 'A prepare response or a bare transaction, as JSON, base64 or hex. No network is needed.',
        placeholder: '{ "preparedTransaction": "…", "preparedTransactionHash": "…" }',
        rows: 10,
      },
    )}
    ${this.opening.status()}
    ${actions(
      button('Inspect', inspectPasted, { icon: 'preview', disabled: !pasted.trim() }),
      button('Open a file…', () => this.inspect(() => this.request('pickFile')), {
        secondary: true,
        icon: 'folder-opened',
      }),
    )}`;
  }

  private outcomeView({ updateId, offset, participant, transaction }: Execution): Content {
    const where = facts([
      ['Update id', idView(updateId, 'update id')],
      ['Offset', `${offset} on ${participant}`],
    ]);
    return html`${notice('success', 'Committed', where)}
    ${actions(
      button(
        'Show its completion',
        () => runCommand('canton.showCompletions', { participant, updateId }),
        { icon: 'pulse' },
      ),
      button('New command', () => this.leave(() => this.setState({ tab: 'compose' })), {
        secondary: true,
      }),
    )}
    ${transaction && section('Transaction', transactionTree(transaction.roots))}`;
  }

  protected body(): Content {
    const { tab, source, fromForm, outcome } = this.state;
    if (source) {
      const names = [fromForm ? 'Prepare' : 'Open', 'Review and sign', 'Execute'];
      const step = outcome ? 3 : this.reviewer.isSigned ? 2 : 1;
      return html`${steps(names, step)} ${this.leaving.error && this.leaving.status()}
      ${outcome ? this.outcomeView(outcome) : this.reviewer.view()}`;
    }
    if (outcome) return this.outcomeView(outcome);
    return html`${tabs('Start from', tab, TABS, (chosen) => this.setState({ tab: chosen }))}
    ${tab === 'open' ? this.openView() : this.network ? this.composer.view() : noNetworkView()}`;
  }
}

mount(TransactionPage);
