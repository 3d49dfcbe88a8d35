import type { Instrument } from '../../src/workflows/token-standard';
import type { Committed } from '../../src/workflows/wallet';
import { AMOUNT_RULE, isAmount } from '../../src/workflows/wallet/browser';
import {
  actions,
  badge,
  button,
  emptyView,
  html,
  Job,
  link,
  mount,
  nothing,
  notice,
  Page,
  partyLabel,
  partyPicker,
  runCommand,
  section,
  select,
  tabs,
  textField,
  timeView,
  toolbar,
  type Content,
} from '../shared';
import type { Account, Step, WalletProtocol, WalletReading } from './protocol';
import { balancesView, historyView, offersView } from './tables';
import './wallet.css';

interface State {
  party?: string;
  tab: 'pay' | 'tap' | 'preapproval';
  to?: string;
  /** As `keyOf` writes it. */
  instrument?: string;
  amount: string;
  reason: string;
  tapAmount: string;
}

interface Reading {
  accounts: Account[];
  wallet: WalletReading | null;
}

const TABS = { pay: 'Pay', tap: 'Tap', preapproval: 'Preapproval' };

const DONE: Partial<Record<Step['kind'], string>> = {
  tap: 'Tapped.',
  preapprove: 'Proposed a preapproval.',
  endPreapproval: 'The preapproval has ended.',
};

const keyOf = ({ admin, id }: Instrument): string => JSON.stringify([admin, id]);

const amountError = (text: string): string | undefined =>
  text.trim() && !isAmount(text.trim()) ? AMOUNT_RULE : undefined;

class WalletPage extends Page<WalletProtocol, State> {
  protected readonly heading = 'Wallet';
  protected override readonly lead = 'Hold and pay Canton Coin and other standard tokens.';
  protected override readonly submits = true;

  private readonly reading = new Job<Reading>(this);
  private readonly sending = new Job<{ step: Step; committed: Committed | null }>(this, 'Sending…');

  constructor() {
    super({ tab: 'pay', amount: '', reason: '', tapAmount: '100' });
  }

  protected override kept({ tab, tapAmount }: State): Partial<State> {
    return { tab, tapAmount };
  }

  protected override networkReady(): void {
    void this.load();
  }

  protected override ledgerChanged(): Promise<void> {
    return this.load();
  }

  private async load(): Promise<void> {
    const reading = await this.reading.run(async (task) => {
      const accounts = await this.request('accounts', undefined, task);
      const account = accounts.find(({ party }) => party === this.state.party) ?? accounts.at(0);
      return { accounts, wallet: account ? await this.request('read', account.party, task) : null };
    });
    // A party that is added later must not take the place of the one that is shown.
    if (reading?.wallet) this.setState({ party: reading.wallet.party });
  }

  private choose(party: string): void {
    this.setState({ party, to: undefined, instrument: undefined });
    this.reading.reset();
    if (!this.sending.running) this.sending.reset();
    void this.load();
  }

  private send({ party }: Account, step: Step): void {
    if (this.sending.running) return;
    this.sending.reset();
    this.sending.start(async (task) => {
      const committed = await this.request('send', { party, step }, task).finally(() =>
        this.load(),
      );
      if (committed && step.kind === 'transfer') this.setState({ amount: '', reason: '' });
      return { step, committed };
    });
  }

  private outcome(): Content {
    const { value } = this.sending;
    if (!value) return this.sending.status();
    const { step, committed } = value;
    if (!committed)
      return notice('info', 'It was opened in the Transaction panel, to be reviewed and signed.');
    const { updateId, summary = DONE[step.kind] ?? 'Done.' } = committed;
    const show = link('Show in the timeline', () =>
      runCommand('canton.showTimeline', { updateId }),
    );
    return notice('success', html`${summary} ${show}`);
  }

  /** An external party's button leads to the review. */
  private sendButton(wallet: Account, label: string, step: Step | undefined): Content {
    const disabled = !step || this.sending.running;
    return actions(
      button(wallet.external ? `${label}…` : label, () => step && this.send(wallet, step), {
        disabled,
      }),
    );
  }

  private payForm(wallet: WalletReading): Content {
    const held = wallet.balances.map(({ instrument }) => instrument);
    const instrument = held.find((each) => keyOf(each) === this.state.instrument) ?? held.at(0);
    if (!instrument) {
      return html`<p class="muted">
        There is nothing to pay with. ${link('Tap some coin', () => this.setState({ tab: 'tap' }))}
      </p>`;
    }
    const { to, reason } = this.state;
    const amount = this.state.amount.trim();
    const { id, admin } = instrument;
    const step: Step | undefined =
      to && isAmount(amount)
        ? { kind: 'transfer', to, amount, instrument: id, admin, reason }
        : undefined;
    const choices = held.map((each) => ({
      value: keyOf(each),
      label: `${each.id} of ${partyLabel(each.admin)}`,
    }));
    return html`${toolbar(
      partyPicker('To', to, (party) => this.setState({ to: party }), {
        participant: wallet.participant,
      }),
      textField('Amount', this.state.amount, (text) => this.setState({ amount: text }), {
        placeholder: id,
        error: amountError(amount),
      }),
      held.length > 1
        ? select('Instrument', keyOf(instrument), choices, (key) =>
            this.setState({ instrument: key }),
          )
        : nothing,
      textField('Reason', reason, (text) => this.setState({ reason: text }), {
        placeholder: 'Optional',
      }),
    )}
    ${this.sendButton(wallet, 'Pay', step)}`;
  }

  private tapForm(wallet: WalletReading): Content {
    const amount = this.state.tapAmount.trim();
    return html`${textField(
      'Coins',
      this.state.tapAmount,
      (tapAmount) => this.setState({ tapAmount }),
      {
        hint: 'A development network mints Canton Coin for anyone who asks.',
        error: amountError(amount),
      },
    )}
    ${this.sendButton(wallet, 'Tap', isAmount(amount) ? { kind: 'tap', amount } : undefined)}`;
  }

  private preapprovalForm(wallet: WalletReading): Content {
    const { preapproval } = wallet;
    if (!preapproval) return html`<p class="muted">This party's participant has no validator.</p>`;
    if (preapproval.state === 'active') {
      return html`<p>
          Anyone can pay this party Canton Coin in one step, until
          ${timeView(preapproval.expiresAt)}.
        </p>
        ${this.sendButton(wallet, 'End preapproval', { kind: 'endPreapproval' })}`;
    }
    if (preapproval.state === 'proposed')
      return html`<p>A preapproval is proposed, and waits for the validator.</p>`;
    return html`<p>
        A payment to this party waits as an offer. With a preapproval, it arrives at once.
      </p>
      ${this.sendButton(wallet, 'Preapprove', { kind: 'preapprove' })}`;
  }

  private walletView({ accounts, wallet }: Reading): Content {
    if (!wallet) {
      const start = button('Start with Canton Coin', () => runCommand('canton.startCoinNetwork'), {
        icon: 'play',
      });
      return emptyView(
        'credit-card',
        'This network has no tokens',
        "A wallet needs a party, and the token standard's packages.",
        start,
      );
    }
    const { party, participant, external, balances, offers, history } = wallet;
    const { tab } = this.state;
    const choices = accounts.map((each) => ({
      value: each.party,
      label: partyLabel(each.party),
      group: each.participant,
    }));
    const forms = { pay: this.payForm, tap: this.tapForm, preapproval: this.preapprovalForm };
    const pending = offersView(offers, party, (answer, { contractId: offer }) =>
      this.send(wallet, { kind: 'answer', answer, offer }),
    );
    return html`${select('Party', party, choices, (chosen) => this.choose(chosen))}
      ${section('Holdings', balancesView(balances), {
        actions: external
          ? badge('external party', 'neutral', 'Each step is reviewed and signed.')
          : undefined,
      })}
      ${offers.length > 0 ? section('Pending offers', pending) : nothing}
      ${tabs('What to do', tab, TABS, (chosen) => this.setState({ tab: chosen }))}
      <div class="stack">${forms[tab].call(this, wallet)} ${this.outcome()}</div>
      ${section('History', historyView(history, participant))}`;
  }

  protected body(): Content {
    const { error, value } = this.reading;
    const first = link('Show the first party', () => this.choose(''));
    return html`${this.reading.view((reading) => this.walletView(reading))}
    ${error && (value || this.state.party) ? html`<p>${first}</p>` : nothing}`;
  }
}

mount(WalletPage);
