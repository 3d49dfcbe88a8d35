import type { Dispatcher } from '../../api/dispatcher';
import type { Participant } from '../../node/participant';

/** What one participant's JSON API works with. */
export interface JsonApi {
  /** Its packages give Daml values their types. */
  node: Participant;
  /** The Ledger API, which answers every call. */
  dispatcher: Dispatcher;
  /** Web pages that may call it, beside those on loopback. */
  allowedOrigins: string[];
}
