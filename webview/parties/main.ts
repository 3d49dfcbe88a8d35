import {
  html,
  iconButton,
  mount,
  noNetworkView,
  Page,
  tabs,
  type Content,
  type LedgerChanges,
} from '../shared';
import { BLANK_FORM, withoutHosts } from './form';
import { KeysTab } from './keys-tab';
import { OnboardTab } from './onboard-tab';
import { PartiesTab } from './parties-tab';
import type { OnboardingProtocol, Tab } from './protocol';
import type { State, TabContext } from './tab';

const TABS: Record<Tab, string> = { onboard: 'Onboard', parties: 'Parties', keys: 'Keys' };

class OnboardingPage extends Page<OnboardingProtocol, State> {
  protected readonly heading = 'Parties';
  protected override readonly lead = 'Onboard a party, and read what its key signs before it does.';
  protected override readonly needsNetwork = false;

  private readonly shared: TabContext = {
    host: this,
    request: this.request,
    state: () => this.state,
    setState: (changes) => this.setState(changes),
    keys: () => this.keys.stored.value?.keys ?? [],
    showChange: (review) => this.onboard.show(review),
    showParty: (party) => this.parties.open(party),
  };
  private readonly onboard: OnboardTab = new OnboardTab(this.shared);
  private readonly parties: PartiesTab = new PartiesTab(this.shared);
  private readonly keys: KeysTab = new KeysTab(this.shared);

  constructor() {
    super({ tab: 'onboard', form: BLANK_FORM });
    this.onEvent('changed', () => this.load());
  }

  /** A change under review is stored, and stays among those that its own network can resume. */
  protected override kept({ tab, form, filter }: State, sameNetwork: boolean): Partial<State> {
    return { tab, filter, form: sameNetwork ? form : withoutHosts(form) };
  }

  protected override contextChanged(): void {
    this.load();
  }

  protected override ledgerChanged(changes: LedgerChanges): void {
    if (changes.has('parties')) this.load();
  }

  protected override opened({ tab, party }: OnboardingProtocol['input']): void {
    if (party) return this.parties.open(party);
    if (tab === 'onboard') this.onboard.leaveIfDone();
    this.turnTo(tab);
  }

  protected override headerActions(): Content {
    return iconButton('refresh', 'Refresh', () => this.load());
  }

  private turnTo(tab: Tab): void {
    if (tab === 'onboard' && this.onboard.showsKeyChange) this.onboard.open();
    this.setState({ tab });
    this.load();
  }

  private load(): void {
    this.keys.load();
    if (this.network && this.state.tab === 'onboard') this.onboard.load();
    if (this.network && this.state.tab === 'parties') this.parties.load();
  }

  private tabView(): Content {
    const { network } = this;
    if (this.state.tab === 'keys')
      return this.keys.view(network?.shared ? network.name : undefined);
    if (!network) return noNetworkView();
    return this.state.tab === 'onboard' ? this.onboard.view(network) : this.parties.view();
  }

  protected body(): Content {
    const { tab } = this.state;
    const marked = tab === 'onboard' && this.onboard.showsKeyChange ? 'parties' : tab;
    return html`${tabs('View', marked, TABS, (chosen) => this.turnTo(chosen))} ${this.tabView()}`;
  }
}

mount(OnboardingPage);
