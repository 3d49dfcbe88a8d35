// From a launched JVM to a ready network. Each step looks first, so a cut-off start can be resumed.
import { NotInitialized_WaitingForExternalInput as Waiting } from '#proto/admin-health';
import { MediatorStatusService } from '#proto/admin-mediator';
import {
  ParticipantStatusService,
  SynchronizerConnectivityService,
} from '#proto/admin-participant';
import { SequencerConnectionValidation, SequencerStatusService } from '#proto/admin-sequencer';
import type { MediatorStatusResponse } from '#proto/admin-mediator';
import type { SequencerStatusResponse } from '#proto/admin-sequencer';
import { StateService } from '#proto/ledger';
import { Enums_ParticipantFeatureFlag as Flag, Enums_TopologyChangeOp } from '#proto/protocol';
import { TopologyManagerReadService, TopologyManagerWriteService } from '#proto/topology-admin';
import { connect, isRpcError } from '../../core/client';
import type { NetworkEndpoints, Participant, Synchronizer } from '../../core/client';
import { WorkbenchError } from '../../core/errors';
import type { Task } from '../../core/task';
import { SECOND, toDuration } from '../../core/time';
import type { Site } from '../kind';
import { readEntries } from '../logs/entries';
import { until } from '../wait';
import { foundingScript } from './console';
import { readDataFacts, saveDataFacts } from './data-facts';
import { foundMediator, foundSequencer, sequencerConnections } from './genesis';
import { endpointsOf, storageOf, type Ports } from './nodes';
import { fits, minorOf, warnOfVersion } from './version';

const STATUS_TIMEOUT_MS = 10_000;
const SETUP_TIMEOUT_MS = 300_000;
const WATCH_MS = 500;

/** A Canton that a kind has launched. */
export interface Launched {
  /** As this process reaches them. */
  ports: Ports;
  /** As the nodes reach each other. */
  innerPorts: Ports;
  /** The version, where it was known before the launch. */
  version?: string;
  /** Whether the ports are its own yet, where another Canton could have taken them. */
  hasBound?(): Promise<boolean>;
  /** A sentence on how it ended, once it has. */
  ended(): Promise<string | undefined>;
  lines(): AsyncIterable<string>;
  /** Runs a script in a console, and throws if that fails. */
  runScript(script: string, task: Task): Promise<void>;
}

/** Names the first error of this start, which the later ones follow from. */
async function failureOf(launched: Launched, ending: string): Promise<WorkbenchError> {
  const errors: string[] = [];
  let last = '';
  for await (const { level, message } of readEntries(launched.lines())) {
    if (message.startsWith('Starting Canton version')) errors.length = 0;
    if (level === 'ERROR' && errors.length < 20) errors.push(message);
    last = message;
  }
  const taken = errors.some((each) => /Address already in use|Failed to bind/i.test(each));
  const quoted = (errors[0] ?? last).split('\n').slice(0, 8).join('\n').slice(0, 1200);
  return new WorkbenchError(`${ending} ${quoted && `Its log says: ${quoted}`}`.trim(), {
    code: taken ? 'PORT_TAKEN' : 'CANTON_ENDED',
    wayOut: 'See `logs --level warn`.',
  });
}

/** Runs `work`, and ends it with the log's reason as soon as Canton has ended. */
async function whileAlive<Result>(
  launched: Launched,
  task: Task,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const over = new AbortController();
  const signal = task.signal ? AbortSignal.any([task.signal, over.signal]) : over.signal;
  const watch = until('Canton', () => launched.ended(), {
    signal,
    timeoutMs: Infinity,
    everyMs: WATCH_MS,
  });
  // An engine that has gone away fails the watch, and its error is the cause.
  watch.then(
    () => over.abort(),
    (error: unknown) => over.abort(error),
  );
  try {
    return await work(signal);
  } catch (error) {
    task.signal?.throwIfAborted();
    const ending = await launched.ended();
    throw ending ? await failureOf(launched, ending) : error;
  } finally {
    over.abort();
  }
}

/** A node that is still starting refuses connections and calls. */
function answer<Answer>(
  what: string,
  signal: AbortSignal,
  ask: (options: { signal: AbortSignal; timeoutMs: number }) => Promise<Answer | undefined | false>,
): Promise<Answer> {
  const passing = ['UNAVAILABLE', 'UNIMPLEMENTED', 'DEADLINE_EXCEEDED', 'INTERNAL', 'CANCELLED'];
  const tolerant = (): Promise<Answer | undefined | false> =>
    ask({ signal, timeoutMs: STATUS_TIMEOUT_MS }).catch((error: unknown) => {
      if (isRpcError(error, ...passing)) return undefined;
      throw error;
    });
  return until(what, tolerant, { signal });
}

interface NodeState {
  version: string;
  /** Absent until the node is part of a synchronizer. */
  physicalId?: string;
}

function stateOf({
  kind,
}: SequencerStatusResponse | MediatorStatusResponse): NodeState | undefined {
  if (kind.case === 'status') {
    const { commonStatus, physicalSynchronizerId } = kind.value;
    return { version: commonStatus?.version ?? '', physicalId: physicalSynchronizerId };
  }
  const waits = kind.value?.waitingForExternalInput === Waiting.INITIALIZATION;
  return waits ? { version: kind.value?.version ?? '' } : undefined;
}

class BringUp {
  constructor(
    private readonly launched: Launched,
    private readonly signal: AbortSignal,
  ) {}

  private get options(): { signal: AbortSignal; timeoutMs: number } {
    return { signal: this.signal, timeoutMs: SETUP_TIMEOUT_MS };
  }

  sequencerState({ alias, sequencer }: Synchronizer, founded = false): Promise<NodeState> {
    return answer(`the sequencer of ${alias}`, this.signal, async (options) => {
      const state = stateOf(
        await sequencer.service(SequencerStatusService).sequencerStatus({}, options),
      );
      return founded && !state?.physicalId ? undefined : state;
    });
  }

  mediatorState({ alias, mediator }: Synchronizer): Promise<NodeState> {
    return answer(`the mediator of ${alias}`, this.signal, async (options) =>
      stateOf(await mediator.service(MediatorStatusService).mediatorStatus({}, options)),
    );
  }

  participantUid({ name, admin }: Participant): Promise<string> {
    return answer(name, this.signal, async (options) => {
      const { kind } = await admin.service(ParticipantStatusService).participantStatus({}, options);
      return kind.case === 'status' && kind.value.commonStatus?.uid;
    });
  }

  async found(
    synchronizer: Synchronizer,
    sequencer: NodeState,
    mediator: NodeState,
  ): Promise<void> {
    if (!sequencer.physicalId) await foundSequencer(synchronizer, this.options);
    if (mediator.physicalId) return;
    const { physicalId = '' } = await this.sequencerState(synchronizer, true);
    await foundMediator(synchronizer, physicalId, this.sequencerPort(synchronizer), this.options);
  }

  /** Returns the synchronizer's id. A registered one is reconnected by Canton itself. */
  async join(participant: Participant, synchronizer: Synchronizer): Promise<string> {
    const { alias } = synchronizer;
    const connectivity = participant.admin.service(SynchronizerConnectivityService);
    const { results } = await connectivity.listRegisteredSynchronizers({}, this.options);
    if (!results.some(({ config }) => config?.synchronizerAlias === alias)) {
      const config = {
        synchronizerAlias: alias,
        sequencerConnections: sequencerConnections(this.sequencerPort(synchronizer)),
        // An idle participant learns the time from the sequencer, and can prune only behind it.
        timeTracker: {
          observationLatency: toDuration(SECOND / 4n),
          patienceDuration: toDuration(SECOND / 2n),
          minObservationDuration: toDuration(10n * SECOND),
          timeProofRequest: {
            initialRetryDelay: toDuration(SECOND / 5n),
            maxRetryDelay: toDuration(5n * SECOND),
            maxSequencingDelay: toDuration(10n * SECOND),
          },
        },
      };
      const sequencerConnectionValidation = SequencerConnectionValidation.DISABLED;
      await connectivity.connectSynchronizer(
        { config, sequencerConnectionValidation },
        this.options,
      );
    }
    return answer(`${participant.name} to connect to ${alias}`, this.signal, async (options) => {
      const { connectedSynchronizers } = await participant.ledger
        .service(StateService)
        .getConnectedSynchronizers({}, options);
      return connectedSynchronizers.find((each) => each.synchronizerAlias === alias)
        ?.synchronizerId;
    });
  }

  async allowReassignment({ admin }: Participant, uid: string, id: string): Promise<void> {
    const kind = { case: 'id' as const, value: id };
    const store = { store: { case: 'synchronizer' as const, value: { kind } } };
    const baseQuery = { store, timeQuery: { case: 'headState' as const, value: {} } };
    const certificate = await answer('a trust certificate', this.signal, async (options) => {
      const { results } = await admin
        .service(TopologyManagerReadService)
        .listSynchronizerTrustCertificate({ baseQuery, filterUid: uid }, options);
      return results.at(0)?.item;
    });
    if (certificate.featureFlags.includes(Flag.ENABLE_MULTI_SYNCHRONIZER)) return;
    certificate.featureFlags.push(Flag.ENABLE_MULTI_SYNCHRONIZER);
    const mapping = {
      mapping: { case: 'synchronizerTrustCertificate' as const, value: certificate },
    };
    await admin.service(TopologyManagerWriteService).authorize(
      {
        type: { case: 'proposal', value: { change: Enums_TopologyChangeOp.ADD_REPLACE, mapping } },
        store,
        mustFullyAuthorize: true,
        waitToBecomeEffective: toDuration(120n * SECOND),
      },
      this.options,
    );
  }

  private sequencerPort({ alias }: Synchronizer): number {
    return this.launched.innerPorts[`${alias.replace('synchronizer', 'sequencer')}.public`];
  }
}

async function recordVersion(
  site: Site<object>,
  launched: Launched,
  version: string,
): Promise<void> {
  const { version: madeBy } = await readDataFacts(site);
  if (!launched.version || fits(madeBy ?? '', launched.version))
    warnOfVersion(site, madeBy, version);
  if (site.spec.version && !fits(version, site.spec.version)) {
    site.warn(`Canton ${site.spec.version} was asked for, but ${version} runs.`);
  }
  await saveDataFacts(site, { version });
}

export async function bringUp(
  site: Site<object>,
  launched: Launched,
  task: Task,
): Promise<NetworkEndpoints> {
  const { spec } = site;
  const endpoints = endpointsOf(spec, launched.ports);
  const network = connect(endpoints, await site.credentials());
  const { participants, synchronizers } = network;
  if (storageOf(spec) !== spec.storage) {
    site.warn("With static time Canton's data is kept in memory, and lost at each stop.");
  }
  warnOfVersion(site, (await readDataFacts(site)).version, launched.version);
  task.progress?.('Starting the nodes');

  const steps = async (signal: AbortSignal): Promise<void> => {
    const up = new BringUp(launched, signal);
    if (launched.hasBound) await until('Canton to start', launched.hasBound, { signal });
    const states = await Promise.all(
      synchronizers.map((each) => Promise.all([up.sequencerState(each), up.mediatorState(each)])),
    );
    const { version } = states[0][0];
    await recordVersion(site, launched, version);

    if (states.flat().some(({ physicalId }) => !physicalId)) {
      task.progress?.('Founding the synchronizers');
      // The script alone knows the founding messages of other releases and protocol versions.
      if (minorOf(version) === 5 && !spec.protocolVersion) {
        await Promise.all(synchronizers.map((each, index) => up.found(each, ...states[index])));
      } else await launched.runScript(foundingScript(spec), { signal });
    }

    task.progress?.('Connecting the participants');
    const needsFlag = synchronizers.length > 1 && [5, 6].includes(minorOf(version));
    const joinAll = async (participant: Participant): Promise<void> => {
      const uid = await up.participantUid(participant);
      for (const [index, synchronizer] of synchronizers.entries()) {
        const id = await up.join(participant, synchronizer);
        endpoints.synchronizers[index].id = id;
        if (needsFlag) await up.allowReassignment(participant, uid, id);
      }
    };
    await Promise.all(participants.map(joinAll));
  };

  try {
    await whileAlive(launched, task, steps);
    return endpoints;
  } finally {
    network.close();
  }
}

export function scriptFailure(output: string): WorkbenchError {
  const last = output.trim().split('\n').slice(-12).join('\n').slice(-1500);
  return new WorkbenchError(`Canton's console could not found the synchronizers:\n${last}`, {
    wayOut: 'Choose another Canton version, or reset the network.',
  });
}
