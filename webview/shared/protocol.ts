// The messages between a panel and its host. Both sides import this file.
import type { NetworkEndpoints } from '../../src/core/canton/endpoints';
import type { ErrorDescription } from '../../src/core/base/errors';
import type { KnownParty } from '../../src/core/client/known-parties';
import type { LedgerTopic } from '../../src/workflows/ledger-changes';
import type { NetworkStatus } from '../../src/networks/manager/manager';
import type { CommandId } from './commands';

/** What a panel declares. Each request is written as a method of at most one parameter. */
export interface Protocol {
  requests: object;
  /** Payloads by name, sent by the host. */
  events?: object;
  /** What a command may open the panel on. */
  input?: unknown;
}

export type ParamsOf<Request> = Request extends (...args: infer Args) => unknown
  ? Args extends []
    ? undefined
    : Args[0]
  : never;

export type ResultOf<Request> = Request extends (...args: never[]) => infer Result
  ? Awaited<Result>
  : never;

/** Requests that every panel may make. */
export interface CommonRequests {
  copyText(text: string): void;
  /** Runs one of the extension's own commands. */
  runCommand(call: { command: CommandId; args?: unknown[] }): void;
  knownParties(participant: string | undefined): KnownParty[];
  /** Runs a rejected command again; empty unless it fails in the same way. */
  damlStack(of: {
    participant: string;
    commandId: string;
    submissionId?: string;
    code?: string;
  }): string;
}

export interface LedgerIdentity {
  /** Differs whenever an offset, a contract id or an update id may have come to mean another thing. */
  id: string;
  /** The same over a restore, where the nodes are the same and parties may well be. */
  network: string;
}

export interface PanelContext {
  ledger?: LedgerIdentity;
  /** The current network, while it runs. */
  network?: NetworkEndpoints & { kind: string };
}

/** How the current network stands. It changes more often than the context, and reloads nothing. */
export type NetworkStanding = Pick<NetworkStatus, 'name' | 'state' | 'problem' | 'held'>;

export type ToHost =
  | { type: 'ready' }
  | { type: 'request'; id: number; name: string; params?: unknown; ledger?: string }
  | { type: 'cancel'; id: number };

export type ToPanel =
  | { type: 'context'; context: PanelContext }
  | { type: 'standing'; standing?: NetworkStanding }
  | { type: 'open'; input: unknown }
  | { type: 'changed'; topics: LedgerTopic[] }
  | { type: 'event'; name: string; payload?: unknown }
  | { type: 'progress'; id: number; message: string; fraction?: number }
  | { type: 'result'; id: number; result?: unknown }
  | { type: 'error'; id: number; error: ErrorDescription };
