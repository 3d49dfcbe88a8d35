import type { OracleSet } from '../../src/workflows/oracle';
import {
  actions,
  button,
  codeView,
  disclosure,
  html,
  Job,
  mount,
  noNetworkView,
  notice,
  Page,
  partyPicker,
  runCommand,
  section,
  select,
  tabs,
  textField,
  toolbar,
  type Content,
} from '../shared';
import type { Checked, OracleProtocol, Oracles } from './protocol';
import { reportView } from './report-view';

const TABS = { check: 'Check a report', sign: 'Local oracle' };

const SOURCES = [
  { value: 'none', label: 'Nothing: only decode it' },
  { value: 'list', label: 'Addresses or public keys' },
  { value: 'ledger', label: 'A VerifierConfig on the ledger' },
  { value: 'local', label: 'The local test oracles' },
] as const;

const INITIAL = {
  tab: 'check' as keyof typeof TABS,
  source: 'none' as (typeof SOURCES)[number]['value'],
  report: '',
  signers: '',
  f: '1',
  party: '',
  configCid: '',
  feed: 'TEST/USD',
  price: '',
  bid: '',
  ask: '',
};

type State = typeof INITIAL;

class OraclePage extends Page<OracleProtocol, State> {
  protected readonly heading = 'Oracle reports';
  protected override readonly lead =
    'Check a signed Chainlink Data Streams report, or make one to test with.';
  protected override readonly needsNetwork = false;

  private readonly checked = new Job<Checked>(this, 'Checking…');
  private readonly filling = new Job(this, 'Finding the Verifier…');
  private readonly signed = new Job<{ report: string; config: OracleSet }>(this, 'Signing…');

  constructor() {
    super(INITIAL);
  }

  protected override kept(state: State, sameNetwork: boolean): State {
    return { ...state, configCid: '', party: sameNetwork ? state.party : '' };
  }

  /** A result is shown only beside the input that it is for. */
  private edit(name: keyof State): (value: string) => void {
    return (value) => {
      this.setState({ [name]: value });
      for (const job of [this.checked, this.filling, this.signed]) job.reset();
    };
  }

  private get oracles(): Oracles {
    const { source, signers, f, party, configCid } = this.state;
    if (source === 'list') return { signers: signers.match(/[^\s,;"'[\]]+/g) ?? [], f: Number(f) };
    return source === 'ledger' ? { party, configCid: configCid.trim() } : source;
  }

  private check(): void {
    const { report } = this.state;
    this.checked.start((task) => this.request('check', { report, oracles: this.oracles }, task));
  }

  private fillIn(configCid: string): void {
    const { report, party: sender } = this.state;
    this.filling.start(async (task) => {
      const command = await this.request('command', { report, sender, configCid }, task);
      runCommand('canton.composeCommand', { ...command, actAs: [sender] });
    });
  }

  protected body(): Content {
    const { tab } = this.state;
    return html`${tabs('Task', tab, TABS, (tab) => this.setState({ tab }))}
    ${tab === 'check' ? this.checkView() : this.signView()}`;
  }

  private sourceFields(): Content {
    const { source, signers, f, party, configCid } = this.state;
    if (source === 'list') {
      return html`${textField('Oracles', signers, this.edit('signers'), { rows: 4, hint: 'In hex, one a line.' })}
      ${textField('Faulty oracles (f)', f, this.edit('f'), { hint: 'How many may be faulty. One more must sign.' })}`;
    }
    if (source !== 'ledger') return '';
    if (!this.network) return noNetworkView();
    return toolbar(
      partyPicker('As party', party, this.edit('party'), { none: 'Any party' }),
      textField('Contract id', configCid, this.edit('configCid'), {
        placeholder: 'One that fits the report',
      }),
    );
  }

  private checkView(): Content {
    const { report, source, party } = this.state;
    const checked = this.checked.value;
    const configCid = checked?.configCid;
    const fill = (cid: string): Content =>
      button('Fill in Verify', () => this.fillIn(cid), {
        secondary: true,
        disabled: !party && 'Choose the party that verifies.',
      });
    return html`${textField('Signed report', report, this.edit('report'), {
      rows: 5,
      hint: 'The fullReport in hex, or the JSON that holds it.',
    })}
    ${select('Check its signatures against', source, SOURCES, this.edit('source'))}
    ${this.sourceFields()}
    ${actions(
      button('Check', () => this.check(), { disabled: !report.trim() }),
      configCid && fill(configCid),
    )}
    ${this.checked.status()} ${this.filling.status()} ${checked && reportView(checked)}`;
  }

  private signView(): Content {
    const { feed, price, bid, ask } = this.state;
    const sign = (): void =>
      this.signed.start((task) => this.request('sign', { feed, price, bid, ask }, task));
    const signed = this.signed.value;
    return html`${notice('warning', 'The test keys are public: anyone can sign as these oracles.')}
    ${textField('Feed', feed, this.edit('feed'), { hint: 'A V3 feed id, or any name.' })}
    ${toolbar(
      textField('Price', price, this.edit('price'), { placeholder: '1234.56', onEnter: sign }),
      textField('Bid', bid, this.edit('bid'), { placeholder: 'The price' }),
      textField('Ask', ask, this.edit('ask'), { placeholder: 'The price' }),
    )}
    ${actions(button('Sign report', sign, { disabled: !price.trim() }))} ${this.signed.status()}
    ${signed && this.signedView(signed.report, signed.config)}`;
  }

  private signedView(report: string, config: OracleSet): Content {
    const check = (): void => {
      this.setState({ tab: 'check', report, source: 'local' });
      this.check();
    };
    return section(
      'Signed report',
      html`${codeView(report, 'signed report')}
      ${disclosure('The oracles, as the argument of SetViewConfig', codeView(JSON.stringify(config, null, 2), 'oracle set'))}`,
      { hint: 'Valid for a day.', actions: button('Check it', check, { secondary: true }) },
    );
  }
}

mount(OraclePage);
