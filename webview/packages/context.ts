import type { ReactiveControllerHost } from 'lit';
import type { Requester } from '../shared/host';
import type { DarsProtocol } from './protocol';

/** What the parts of the panel need of it. */
export interface Context {
  host: ReactiveControllerHost;
  request: Requester<DarsProtocol['requests']>;
  /** False for a network that is not this user's to empty. */
  resettable(): boolean;
}
