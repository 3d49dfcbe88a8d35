import type { ReactiveControllerHost } from 'lit';
import type { KeyInfo } from '../../src/workflows/keys';
import type { ChangeReview } from '../../src/workflows/parties';
import type { requester } from '../shared/host';
import type { Form } from './form';
import type { OnboardingProtocol, Tab } from './protocol';

export interface State {
  tab: Tab;
  form: Form;
  /** The id of the change under review. */
  change?: string;
  /** The party whose topology is shown. */
  party?: string;
  /** Of the list of parties. */
  filter?: string;
}

/** What the page gives each of its tabs. */
export interface TabContext {
  host: ReactiveControllerHost;
  request: ReturnType<typeof requester<OnboardingProtocol['requests']>>;
  state(): State;
  setState(changes: Partial<State>): void;
  keys(): KeyInfo[];
  showChange(review: ChangeReview): void;
  showParty(party: string): void;
}
