// What the network kind tells the ledger's process, and what the process answers.
import type { NetworkEndpoints } from '../../core/canton/endpoints';
import type { NodeCounts } from '../../core/canton/ids';

export interface LedgerShape extends NodeCounts {
  staticTime: boolean;
}

export interface EmbeddedConfig extends LedgerShape {
  name: string;
  /** Holds the journal. Without it the ledger lives in memory. */
  dataFolder?: string;
  /**
   * Holds what outlives a reset: packages, snapshots, and the parties and users to start with.
   * It is locked while the ledger runs. Without it, and without `dataFolder`, no file is written.
   */
  keepFolder?: string;
  /** It has run before, so a journal that is not there has been lost. */
  hasData?: boolean;
  /** Wishes by listener, such as `participant1/ledger`. A port that is taken is replaced. */
  ports?: Record<string, number>;
  /** The start fails where one of `ports` is taken. */
  strictPorts?: boolean;
  /** Tried for the listeners that `ports` leaves out. */
  usualPorts?: Record<string, number>;
  /** The nodes' keys, and so all ids of nodes and their parties, follow from it. */
  seed?: string;
  /** The JSON Ledger API is served unless this is false. */
  jsonApi?: boolean;
  /** The origins of web pages, other than on loopback, that may call it. */
  allowedOrigins?: string[];
  /** The policy may hold a secret, so it is in a file and not on the command line. */
  auth?: { policyFile: string; adminApi?: boolean };
  /** The files of Splice's DARs. With them, the process also runs Splice's services. */
  spliceDars?: string[];
  /** gRPC is served with TLS. Both files are PEM. */
  tls?: { certificateFile: string; keyFile: string };
  /** Only there to be seen on the command line, which tells this process from a later one with its id. */
  runId?: string;
}

/** The one message that the process sends to its parent. */
export type StartReport =
  | { endpoints: NetworkEndpoints; ports: Record<string, number>; warnings: string[] }
  | { failure: { message: string; wayOut?: string; code?: string } };
