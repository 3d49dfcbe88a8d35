import { isDeepStrictEqual } from 'node:util';
import { connect, type Network } from '../../core/client';
import { describeError, inputError, WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { endLedgersIn } from '../kinds/embedded/holders';
import { thisHost, type Host } from '../host/home';
import { KINDS, loadKind, type KindLoaders } from '../kinds/load';
import { NetworkLock } from '../host/lock';
import { ManagedNetwork, type NetworkStatus } from './managed-network';
import { refuseIdleSettings } from '../records/idle-settings';
import { checkName, DEFAULT_NETWORK } from '../records/names';
import { merged, settingsOf, SHAPE_FIELDS, shownSetting, toSpec } from '../records/spec';
import type { NetworkSettings, NetworkSpec } from '../records/spec';
import { withSpliceSettings } from '../records/splice-settings';
import { NetworkStore, removeFolder, type NetworkRecord } from '../records/store';

export type { NetworkState, NetworkStatus } from './managed-network';

export interface UpOptions extends Task {
  /** Deletes the data first, so that any setting may change. */
  reset?: boolean;
  /** The settings are the whole definition, not changes to the stored one. */
  replace?: boolean;
  /** The user named no network, so the settings of a false start under this name are forgotten. */
  unnamed?: boolean;
}

const differences = (a: NetworkSpec, b: NetworkSpec): (keyof NetworkSpec)[] =>
  ([...new Set([...Object.keys(a), ...Object.keys(b)])] as (keyof NetworkSpec)[]).filter(
    (field) => !isDeepStrictEqual(a[field], b[field]),
  );

/** The networks of one state folder. Any number of processes may have a manager on it. */
export class NetworkManager {
  readonly host: Host;
  readonly store: NetworkStore;

  constructor(
    host: Partial<Host> = {},
    private readonly kinds: KindLoaders = KINDS,
  ) {
    this.host = thisHost(host);
    this.store = new NetworkStore(this.host.home);
  }

  /** Every network as it is now. One that cannot be read is listed as failed. */
  async list(): Promise<NetworkStatus[]> {
    const statuses = (await this.store.names()).map(
      async (name): Promise<NetworkStatus | undefined> => {
        try {
          return await this.statusIfAny(name);
        } catch (error) {
          return { name, state: 'failed', problem: describeError(error), warnings: [] };
        }
      },
    );
    return (await Promise.all(statuses)).filter((status) => status !== undefined);
  }

  async status(name: string): Promise<NetworkStatus> {
    const status = await this.statusIfAny(name);
    if (!status) throw await this.noSuch(name);
    return status;
  }

  /** Makes the network if it is new, starts it if it is not running, and returns when it is ready. */
  up(
    name: string,
    settings: NetworkSettings = {},
    options: UpOptions = {},
  ): Promise<NetworkStatus> {
    return this.lockOf(name).hold(options, async () => {
      const before = await this.store.read(name);
      const replace = options.replace || (options.unnamed && before?.neverRan);
      const network = await this.redefine(name, settings, { ...options, replace });
      try {
        if (!(await network.isRunning())) await network.start(options);
      } catch (error) {
        const isMistyped = error instanceof WorkbenchError && error.kind === 'input';
        if (!before && isMistyped && network.attached) await removeFolder(this.store.folder(name));
        else if (!before || before.neverRan) await network.save({ neverRan: true });
        throw error;
      }
      return network.recordedStatus();
    });
  }

  /** Makes or changes a network without starting it. */
  define(name: string, settings: NetworkSettings, options: UpOptions = {}): Promise<NetworkStatus> {
    return this.lockOf(name).hold(options, async () => {
      const network = await this.redefine(name, settings, options);
      if (network.record.neverRan) await network.save({ neverRan: undefined });
      return network.recordedStatus();
    });
  }

  /** Stops it and keeps its data. A start under way is cancelled, in whichever process. */
  down(name: string, task: Task = {}): Promise<NetworkStatus> {
    const stop = async (): Promise<NetworkStatus> => {
      const network = await this.mended(name).catch(async (error: unknown) => {
        if (describeError(error).code === 'NEWER_FORMAT') throw error;
        if (!(await endLedgersIn(this.store.folder(name)))) throw error;
        const { message, ...rest } = describeError(error);
        throw new WorkbenchError(`${name} has stopped, but its record is lost. ${message}`, rest);
      });
      await network.stop(task);
      await endLedgersIn(network.folder);
      return { ...network.recordedStatus(), warnings: network.notices };
    };
    return this.lockOf(name).hold(task, stop, true);
  }

  /** Deletes the ledger's data, and starts the network again if it was running. See `resetEffect`. */
  reset(name: string, task: Task = {}): Promise<NetworkStatus> {
    return this.lockOf(name).hold(task, async () => {
      const network = await this.mended(name);
      const wasRunning = network.record.phase === 'running';
      await this.empty(network, task);
      if (wasRunning) await network.start(task);
      return network.recordedStatus();
    });
  }

  /**
   * Deletes the network with its data and snapshots. Keys are kept. `force` forgets what cannot be
   * reached. Gives warnings of what may be left.
   */
  remove(name: string, { force, ...task }: Task & { force?: boolean } = {}): Promise<string[]> {
    const remove = async (): Promise<string[]> => {
      if (!(await this.store.names()).includes(name)) throw await this.noSuch(name);
      const folder = this.store.folder(name);
      await this.store.mend(name);
      const [record] = await this.readable([name]);
      const warnings: string[] = [];
      try {
        const network = record && (await this.manage(record));
        await network?.stop(task);
        await network?.kind.erase?.(network, { progress: task.progress });
      } catch (error) {
        if (!force) throw error;
        warnings.push(`What it started may be left. ${describeError(error).message}`);
      }
      if (!(await endLedgersIn(folder)) && !record) {
        warnings.push('Its record could not be read, so a process or container of it may be left.');
      }
      await removeFolder(folder);
      return warnings;
    };
    return this.lockOf(name).hold(task, remove, true);
  }

  /** Connects to the running network of that name, or to the only one that runs. Close it after use. */
  async open(name?: string): Promise<Network> {
    const network = await this.get(name ?? (await this.onlyRunning()));
    const { endpoints, problem, state } = network.attached
      ? network.recordedStatus()
      : await network.status();
    if (endpoints) return connect(endpoints, await network.credentials());
    const cause = problem ? `not running. ${problem.message}` : `${state}.`;
    throw new WorkbenchError(`The network ${network.spec.name} is ${cause}`, {
      code: 'NOT_RUNNING',
      wayOut: `Start it with \`up ${network.spec.name}\`.`,
    });
  }

  /** The network that is meant when none is named: the one that runs, the only one, or the default. */
  async implied(): Promise<string | undefined> {
    const all = await this.list();
    const active = all.filter(({ state }) => state !== 'stopped' && state !== 'failed');
    if (active.length > 1) throw ambiguous(active.map(({ name }) => name));
    if (active.length === 1 || all.length <= 1) return (active[0] ?? all[0])?.name;
    if (all.some(({ name }) => name === DEFAULT_NETWORK)) return DEFAULT_NETWORK;
    throw ambiguous(all.map(({ name }) => name));
  }

  /** The names that a plain `up` may mean: one that never ran is kept only for its log and a retry. */
  async established(): Promise<string[]> {
    const names = await this.store.names();
    const records = await this.readable(names);
    return names.filter((_name, index) => !records[index]?.neverRan);
  }

  /** Its settings, also when only the spare of its record can be read. */
  specOf(name: string): Promise<NetworkSpec> {
    return this.get(name).then(
      ({ spec }) => spec,
      async (error: unknown) => {
        const spare = await this.store.readSpare(name);
        if (!spare || describeError(error).code === 'NEWER_FORMAT') throw error;
        return spare.spec;
      },
    );
  }

  /** For reading only; `change` is for the rest. */
  async get(name: string): Promise<ManagedNetwork> {
    const record = await this.store.read(name);
    if (!record) throw await this.noSuch(name);
    return this.manage(record);
  }

  /** Runs `work` while no other process may change the network. */
  change<Result>(
    name: string,
    task: Task,
    work: (network: ManagedNetwork) => Promise<Result>,
  ): Promise<Result> {
    return this.lockOf(name).hold(task, async () => work(await this.get(name)));
  }

  /** For the commands that must work on a damaged network. */
  private async mended(name: string): Promise<ManagedNetwork> {
    const warnings = await this.store.mend(name);
    const network = await this.get(name);
    network.notices.push(...warnings);
    return network;
  }

  private async statusIfAny(name: string): Promise<NetworkStatus | undefined> {
    for (let record = await this.store.read(name); record;) {
      const status = await (await this.manage(record)).status();
      if (status.state === record.phase) return status;
      // Another process may have stopped or started it between the reading and the probe.
      const latest = await this.store.read(name);
      if (isDeepStrictEqual(latest, record)) return status;
      record = latest;
    }
    return undefined;
  }

  private readable(names: string[]): Promise<(NetworkRecord | undefined)[]> {
    return Promise.all(names.map((name) => this.store.read(name).catch(() => undefined)));
  }

  private async onlyRunning(): Promise<string> {
    const records = await this.readable(await this.store.names());
    let names = records.flatMap((record) => (record?.phase === 'running' ? record.spec.name : []));
    if (names.length > 1) {
      const running = (await this.list()).filter(({ state }) => state === 'running');
      names = running.map(({ name }) => name);
    }
    if (names.length > 1) throw ambiguous(names);
    if (names.length === 1) return names[0];
    throw new WorkbenchError('No network is running.', {
      code: 'NO_NETWORK',
      wayOut: 'Start one with `up`.',
    });
  }

  private async redefine(
    name: string,
    given: NetworkSettings,
    options: UpOptions,
  ): Promise<ManagedNetwork> {
    const record = await this.store.read(name);
    const sameKind = record && (given.kind ?? record.spec.kind) === record.spec.kind;
    const kept = sameKind && !options.replace ? settingsOf(record.spec) : {};
    const settings = withSpliceSettings(kept, given);
    const spec = toSpec(name, merged(kept, settings));
    refuseIdleSettings(spec);
    const secret =
      spec.auth && settings.auth
        ? await (
            await import('../auth/given-secret')
          ).takeSecret(spec.auth, this.store.folder(name), this.host.env)
        : undefined;
    if (record) {
      const network = await this.manage(record);
      const changed = differences(record.spec, spec);
      if (secret?.differs && !changed.includes('auth')) changed.push('auth');
      if (options.reset) await this.empty(network, options);
      if (changed.length === 0) return network;
      await refuseChange(network, spec, changed);
      await network.kind.beforeRedefinition?.(network);
      await network.stop(options);
      // A start that failed may have left files of the old shape.
      if (SHAPE_FIELDS.some((field) => changed.includes(field))) await network.erase(options);
      if (spec.kind === record.spec.kind) {
        await secret?.keep();
        await network.save({ spec });
        return network;
      }
    }
    const fresh = await this.manage({
      spec,
      phase: 'stopped',
      hasData: false,
      warnings: [],
      notes: {},
    });
    await fresh.save();
    await secret?.keep();
    return fresh;
  }

  private async empty(network: ManagedNetwork, task: Task): Promise<void> {
    if (network.attached) {
      throw new WorkbenchError(
        `${network.spec.name} is not run from here, so it cannot be reset.`,
        {
          code: 'NOT_SUPPORTED',
          wayOut: 'Reset it where it runs.',
        },
      );
    }
    await network.stop(task);
    task.progress?.(`Deleting the data of ${network.spec.name}`);
    await network.erase(task);
  }

  private async manage(record: NetworkRecord): Promise<ManagedNetwork> {
    const kind = await loadKind(this.kinds, record.spec.kind);
    return new ManagedNetwork(record, kind, this.host, this.store);
  }

  private lockOf(name: string): NetworkLock {
    return new NetworkLock(this.host.home, checkName(name, 'network'));
  }

  private async noSuch(name: string): Promise<WorkbenchError> {
    const names = await this.store.names();
    return inputError(
      `There is no network named "${name}".`,
      names.length > 0 ? `Choose one of: ${names.join(', ')}.` : `Make it with \`up ${name}\`.`,
    );
  }
}

const ambiguous = (names: string[]): WorkbenchError =>
  inputError(`Several networks could be meant: ${names.join(', ')}.`, 'Name one with --network.');

async function refuseChange(
  network: ManagedNetwork,
  wanted: NetworkSpec,
  changed: (keyof NetworkSpec)[],
): Promise<void> {
  const { spec, hasData } = network.record;
  const reshaped = SHAPE_FIELDS.filter((field) => changed.includes(field));
  if (hasData && reshaped.length > 0) {
    const facts = reshaped.map(
      (field) => `${field} ${shownSetting(spec[field])}, not ${shownSetting(wanted[field])}`,
    );
    throw new WorkbenchError(`The data of ${spec.name} was made with ${facts.join('; ')}.`, {
      code: 'SHAPE_DIFFERS',
      wayOut: 'Start a network of another name, or add --reset to delete that data.',
    });
  }
  if (!network.attached && (await network.isRunning())) {
    throw new WorkbenchError(
      `${spec.name} is running with other settings: ${changed.join(', ')}.`,
      {
        code: 'SETTINGS_DIFFER',
        wayOut: `Stop it first, with \`down ${spec.name}\`.`,
      },
    );
  }
}
