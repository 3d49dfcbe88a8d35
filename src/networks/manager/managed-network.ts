import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { CredentialsFor } from '../../core/client';
import type { NetworkEndpoints } from '../../core/canton/endpoints';
import {
  describeError,
  isCancellation,
  isDiskFull,
  WorkbenchError,
  type ErrorDescription,
} from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import type { Host } from '../host/home';
import type { NetworkKind, Probe, NetworkInstance } from '../kinds/common/kind';
import { NetworkLock } from '../host/lock';
import type { KindName } from '../records/names';
import { processExists } from '../host/processes';
import type { NetworkSpec } from '../records/spec';
import { removeFolder, type NetworkRecord, type NetworkStore } from '../records/store';
import { markAsEndingStart } from './start-errors';

export type NetworkState = NetworkRecord['phase'] | 'unreachable';

export interface NetworkStatus {
  name: string;
  /** Absent, like `spec`, when the network's record cannot be read. */
  kind?: KindName;
  spec?: NetworkSpec;
  state: NetworkState;
  /** Why it failed or cannot be reached. */
  problem?: ErrorDescription;
  warnings: string[];
  /** While it runs. */
  endpoints?: NetworkEndpoints;
  startedAt?: string;
  dataReplacedAt?: string;
  /** The aliases of the synchronizers that are held. `withHolds` looks for them. */
  held?: string[];
  /** Someone else runs it. */
  attached?: boolean;
}

const wasCancelled = (error: unknown): boolean =>
  isCancellation(error) || (error instanceof WorkbenchError && error.code === 'CANCELLED');

function unlessDiskFull(error: unknown): void {
  if (!isDiskFull(error)) throw error;
}

/** A record with its kind. Methods that change it are for the holder of its lock. */
export class ManagedNetwork implements NetworkInstance {
  readonly folder: string;
  readonly dataFolder: string;
  private readonly lock: NetworkLock;
  /** Warnings of this command, which a start that is part of it must not clear. */
  readonly notices: string[] = [];

  constructor(
    public record: NetworkRecord,
    readonly kind: NetworkKind<object>,
    readonly host: Host,
    private readonly store: NetworkStore,
  ) {
    this.folder = store.folder(record.spec.name);
    this.dataFolder = join(this.folder, 'data');
    this.lock = new NetworkLock(host.home, record.spec.name);
  }

  get spec(): NetworkSpec {
    return this.record.spec;
  }

  get endpoints(): NetworkEndpoints | undefined {
    return this.record.endpoints;
  }

  get hasData(): boolean {
    return this.record.hasData;
  }

  get notes(): Record<string, unknown> {
    return this.record.notes;
  }

  get attached(): boolean {
    return this.kind.isAttached?.(this) ?? false;
  }

  note(changes: Record<string, unknown>): Promise<void> {
    return this.save({ notes: { ...this.notes, ...changes } });
  }

  /** Every connection that the manager or a kind opens asks here. */
  async credentials(): Promise<CredentialsFor | undefined> {
    const ofKind = await this.kind.credentials?.(this);
    if (!this.spec.auth) return ofKind;
    const { Issuer } = await import('../auth/issuer');
    const issued = (await Issuer.require(this)).credentials();
    return (node, api) => ({ ...ofKind?.(node, api), ...issued(node, api) });
  }

  warn(message: string): void {
    if (!this.record.warnings.includes(message)) this.record.warnings.push(message);
  }

  warnOfLoss(message: string): void {
    this.warn(message);
    this.record.dataReplacedAt = new Date().toISOString();
  }

  async save(changes: Partial<NetworkRecord> = {}): Promise<void> {
    this.lock.refuseIfLost();
    this.record = { ...this.record, ...changes };
    return this.store.write(this.record);
  }

  probe(): Promise<Probe> {
    return this.kind
      .probe(this)
      .catch((error) => ({ state: 'unreachable', detail: describeError(error).message }));
  }

  async isRunning(): Promise<boolean> {
    return this.record.phase === 'running' && (await this.probe()).state === 'running';
  }

  /** The status of a network that is known to be as its record says. */
  recordedStatus(): NetworkStatus {
    const { spec, phase, failure, warnings, endpoints, startedAt, dataReplacedAt } = this.record;
    return {
      name: spec.name,
      kind: spec.kind,
      spec,
      state: phase,
      problem: failure,
      warnings,
      attached: this.attached,
      ...(phase === 'running' && { endpoints, startedAt, dataReplacedAt }),
    };
  }

  async status(): Promise<NetworkStatus> {
    const { phase, actor } = this.record;
    const status = this.recordedStatus();
    if (phase === 'stopped' || phase === 'failed') return status;
    const wayOut = 'Start it again, or stop it. Its data is kept.';
    if (phase !== 'running') {
      if (actor && processExists(actor) && (await this.lock.isHeld())) return status;
      const message = `The process that was ${phase} it ended before it had finished.`;
      return { ...status, state: 'failed', problem: { message, wayOut, code: 'INTERRUPTED' } };
    }
    const { state, detail } = await this.probe();
    if (state === 'running') {
      return detail ? { ...status, warnings: [...status.warnings, detail] } : status;
    }
    const problem = { message: detail ?? 'It ended without being stopped.' };
    const gone = { ...status, endpoints: undefined, startedAt: undefined };
    if (state === 'unreachable') return { ...gone, state, problem };
    return { ...gone, state: 'failed', problem: { ...problem, wayOut } };
  }

  async start(task: Task): Promise<void> {
    const leftovers = this.record.phase !== 'stopped';
    await this.save({
      phase: 'starting',
      actor: process.pid,
      failure: undefined,
      warnings: [...this.notices],
      neverRan: undefined,
    });
    try {
      if (leftovers) await this.kind.stop(this, {});
      await mkdir(this.dataFolder, { recursive: true });
      const endpoints = await this.lock.interruptibly(task, (each) => this.kind.start(this, each));
      if (this.spec.auth) {
        const { grantOversight } = await import('../auth/admin-rights');
        await grantOversight(endpoints, await this.credentials(), task);
      }
      const hasData = this.spec.storage !== 'memory' && !this.attached;
      const startedAt = new Date().toISOString();
      // With a seed, a network in memory starts empty under the ids that it had before.
      if (this.spec.storage === 'memory') this.record.dataReplacedAt = startedAt;
      await this.save({ phase: 'running', actor: undefined, endpoints, hasData, startedAt });
    } catch (error) {
      this.lock.refuseIfLost();
      task.progress?.(`Cleaning up ${this.spec.name}`);
      // What cannot be cleaned now is cleaned by the next start or stop of a failed network.
      const cleaned = await this.kind.stop(this, {}).then(
        () => true,
        () => false,
      );
      const failure = cleaned && wasCancelled(error) ? undefined : describeError(error);
      await this.save({ phase: failure ? 'failed' : 'stopped', actor: undefined, failure });
      if (failure) markAsEndingStart(error);
      throw error;
    }
  }

  /** Runs to its end, whatever the signal says: half a stop helps nobody. */
  async stop({ progress }: Task): Promise<void> {
    const { phase, actor } = this.record;
    if (phase === 'stopped') return;
    await this.save({ phase: 'stopping', actor: process.pid }).catch(unlessDiskFull);
    try {
      await this.kind.stop(this, { progress });
    } catch (error) {
      await this.save({ phase, actor }).catch(unlessDiskFull);
      throw error;
    }
    await this.save({ phase: 'stopped', actor: undefined, failure: undefined }).catch((error) => {
      unlessDiskFull(error);
      this.notices.push('The disk is full, so its record could not be told that it has stopped.');
    });
  }

  async erase({ progress }: Task): Promise<void> {
    this.lock.refuseIfLost();
    this.notices.push(...((await this.kind.beforeReset?.(this)) ?? []));
    await this.kind.erase?.(this, { progress });
    await removeFolder(this.dataFolder);
    await this.save({
      hasData: false,
      warnings: [...this.notices],
      dataReplacedAt: new Date().toISOString(),
    });
  }
}
