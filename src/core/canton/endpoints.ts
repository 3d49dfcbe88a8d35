export interface ParticipantEndpoints {
  name: string;
  /** `host:port` */
  ledgerApi: string;
  adminApi?: string;
  /** The base URL of the JSON Ledger API. */
  jsonApi?: string;
  /** The base URL of a Splice validator's API. */
  validatorApi?: string;
}

export interface SynchronizerEndpoints {
  alias: string;
  id: string;
  sequencerAdminApi?: string;
  mediatorAdminApi?: string;
}

export type Capability =
  | 'repair'
  | 'sequencedEvents'
  | 'bftOrderer'
  | 'setTime'
  | 'holdSynchronizer'
  | 'snapshots'
  | 'logs';

/** Where a running network listens. It holds no secret, so it may be shown and stored. */
export interface NetworkEndpoints {
  name: string;
  participants: ParticipantEndpoints[];
  synchronizers: SynchronizerEndpoints[];
  /** Where a network that was started here serves gRPC with TLS: whom to trust, and under which name. */
  tls?: { caFile: string; serverName?: string };
  /** What this network cannot do, each with a sentence that says why. */
  lacks?: Partial<Record<Capability, string>>;
  /** The base URL of Splice's Scan, which ends in `/api/scan`. */
  scanApi?: string;
  /** Other people rely on it: destructive work asks for its name, and keys are kept as secrets. */
  shared?: boolean;
}
