import type { CredentialsFor } from '../../../core/client';
import type { NetworkEndpoints } from '../../../core/canton/endpoints';
import type { Task } from '../../../core/base/task';
import type { Host } from '../../host/home';
import type { NetworkSpec } from '../../records/spec';

/** One network's place on this machine. `Notes` is what its kind remembers between processes. */
export interface NetworkInstance<Notes = Record<string, unknown>> {
  readonly spec: NetworkSpec;
  readonly host: Host;
  /** For logs and generated files. It outlives a reset. */
  readonly folder: string;
  /** For the ledger's data. It exists at `start`, and a reset deletes it. */
  readonly dataFolder: string;
  /** It has run since its last reset, and has stored data. */
  readonly hasData: boolean;
  /** From the last start that succeeded. */
  readonly endpoints?: NetworkEndpoints;
  /** Plain JSON, and no secrets. Notes outlive a reset. */
  readonly notes: Readonly<Partial<Notes>>;
  /** Merges into `notes` and saves. Not for `probe`, `logs` or `credentials`, which hold no lock. */
  note(changes: Partial<Notes>): Promise<void>;
  /** How its APIs are reached. */
  credentials(): Promise<CredentialsFor | undefined>;
  /** Tells the user something that does not stop the start. It is kept until the next start. */
  warn(message: string): void;
  /** Warns that it starts without some of its data, so that what was shown of it no longer holds. */
  warnOfLoss(message: string): void;
}

export interface Probe {
  /** `unreachable`: it may be running, but cannot be asked or does not answer. */
  state: 'running' | 'stopped' | 'unreachable';
  /** A sentence on why it is not running, or on its restarts. */
  detail?: string;
}

export interface LogRequest {
  /** Wait for more lines until the signal aborts. */
  follow?: boolean;
  signal?: AbortSignal;
}

export interface SnapshotSupport<Notes> {
  /** The kind does both on a running network. Otherwise it is stopped first and started after. */
  whileRunning?: boolean;
  /** `folder` exists and is empty. */
  save(instance: NetworkInstance<Notes>, folder: string, task: Task): Promise<void>;
  /** Gives the endpoints of a running network, if the snapshot has brought other ids. */
  restore(
    instance: NetworkInstance<Notes>,
    folder: string,
    task: Task,
  ): Promise<NetworkEndpoints | void>;
  /** With `whileRunning`, for stored data, which may be too damaged for the network to start. */
  restoreStopped?(instance: NetworkInstance<Notes>, folder: string): Promise<void>;
}

/**
 * One way to run a network. The manager holds the network's lock around `start`, `stop`, `erase` and
 * snapshots, and any of them may be called in another process than the one that started it.
 */
export interface NetworkKind<Notes = Record<string, unknown>> {
  /**
   * Returns when every API answers, and leaves the network running after this process ends. Note a
   * process as soon as it exists: after a failure or a cancellation the manager calls `stop`.
   */
  start(instance: NetworkInstance<Notes>, task: Task): Promise<NetworkEndpoints>;
  /** Keeps the data. Does nothing when nothing runs. */
  stop(instance: NetworkInstance<Notes>, task: Task): Promise<void>;
  /** Looks at what really runs. It is called often, so it must be quick. */
  probe(instance: NetworkInstance<Notes>): Promise<Probe>;
  /** Sets aside what outlives a reset, before the data goes. Gives warnings of what could not be. */
  beforeReset?(instance: NetworkInstance<Notes>): Promise<string[]>;
  /** Deletes what a stopped network keeps outside `dataFolder`. */
  erase?(instance: NetworkInstance<Notes>, task: Task): Promise<void>;
  /** Raw lines, oldest first. Canton's JSON and text formats are made readable; others pass. */
  logs?(instance: NetworkInstance<Notes>, request: LogRequest): AsyncIterable<string>;
  /** Runs a Canton console on this process's terminal, or a script in one; returns its exit code. */
  console?(
    instance: NetworkInstance<Notes>,
    script: string | undefined,
    task: Task,
  ): Promise<number>;
  snapshots?: SnapshotSupport<Notes>;
  credentials?(instance: NetworkInstance<Notes>): Promise<CredentialsFor>;
  /** Called with the old settings, before they are replaced. */
  beforeRedefinition?(instance: NetworkInstance<Notes>): Promise<void>;
  /** Whether someone else runs it, so that it cannot be reset and `stop` only lets go of it. */
  isAttached?(instance: NetworkInstance<Notes>): boolean;
}
