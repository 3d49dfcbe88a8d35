// From a launched JVM to a ready network. Each step looks first, so a cut-off start can be resumed.
import {
  NotInitialized_WaitingForExternalInput as Waiting,
  type Status,
} from '#proto/admin-health';
import { MediatorStatusService } from '#proto/admin-mediator';
import {
  ParticipantStatusService,
  SynchronizerConnectivityService,
} from '#proto/admin-participant';
import { SequencerConnectionValidation, SequencerStatusService } from '#proto/admin-sequencer';
import { StateService } from '#proto/ledger';
import { Enums_ParticipantFeatureFlag as Flag, Enums_TopologyChangeOp } from '#proto/protocol';
import { TopologyManagerReadService, TopologyManagerWriteService } from '#proto/topology-admin';
import {
  connect,
  type CallOptions,
  type Participant,
  type Synchronizer,
} from '../../../core/client';
import { isRpcError } from '../../../core/canton/rpc-error';
import type { NetworkEndpoints } from '../../../core/canton/endpoints';
import { inputError } from '../../../core/base/errors';
import type { Task } from '../../../core/base/task';
import { SECOND, toDuration } from '../../../core/base/time';
import type { NetworkInstance } from '../common/kind';
import { until } from '../../../core/base/wait';
import { foundingScript } from './console';
import { readDataFacts, saveDataFacts } from './data-facts';
import { foundMediator, foundSequencer, sequencerConnections } from './genesis';
import { whileAlive, type Launched } from './launched';
import { endpointsOf, nodesOf, storageOf, type Nodes } from './nodes';
import { fits, isWellKnown, minorOf, warnOfVersion } from './version';

const STATUS_TIMEOUT_MS = 10_000;
const SETUP_TIMEOUT_MS = 300_000;

/** A node that is still starting refuses connections and calls. */
function answer<Answer>(
  what: string,
  signal: AbortSignal,
  ask: (options: CallOptions) => Promise<Answer | undefined | false>,
): Promise<Answer> {
  const passing = ['UNAVAILABLE', 'UNIMPLEMENTED', 'DEADLINE_EXCEEDED', 'CANCELLED'];
  const tolerant = (): Promise<Answer | undefined | false> =>
    ask({ signal, timeoutMs: STATUS_TIMEOUT_MS }).catch((error: unknown) => {
      // Docker's proxy accepts a connection and resets it until the node listens.
      if (isRpcError(error, ...passing)) return undefined;
      if (isRpcError(error, 'INTERNAL') && error.message.includes('RST_STREAM')) return undefined;
      throw error;
    });
  return until(what, tolerant, { signal });
}

interface NodeState {
  /** Absent until the node is part of a synchronizer. */
  physicalId?: string;
}

type Node = 'sequencer' | 'mediator';

async function askState(
  { sequencer, mediator }: Synchronizer,
  node: Node,
  options: CallOptions,
): Promise<NodeState | undefined> {
  const { kind } = await (node === 'sequencer'
    ? sequencer.service(SequencerStatusService).sequencerStatus({}, options)
    : mediator.service(MediatorStatusService).mediatorStatus({}, options));
  if (kind.case === 'status') return { physicalId: kind.value.physicalSynchronizerId };
  return kind.value?.waitingForExternalInput === Waiting.INITIALIZATION ? {} : undefined;
}

class BringUp {
  constructor(
    private readonly launched: Launched,
    private readonly nodes: Nodes,
    private readonly signal: AbortSignal,
  ) {}

  private get options(): CallOptions {
    return { signal: this.signal, timeoutMs: SETUP_TIMEOUT_MS };
  }

  /** A node that restarts says for a moment that it waits to be founded, so `founded` waits on. */
  stateOf(synchronizer: Synchronizer, node: Node, founded: boolean): Promise<NodeState> {
    return answer(`the ${node} of ${synchronizer.alias}`, this.signal, async (options) => {
      const state = await askState(synchronizer, node, options);
      return founded && !state?.physicalId ? undefined : state;
    });
  }

  participantStatus({ name, admin }: Participant): Promise<Status> {
    return answer(name, this.signal, async (options) => {
      const { kind } = await admin.service(ParticipantStatusService).participantStatus({}, options);
      return kind.case === 'status' && kind.value.commonStatus;
    });
  }

  async found(synchronizer: Synchronizer): Promise<void> {
    const ensure = (node: Node, found: () => Promise<void>): Promise<string> =>
      answer(`the ${node} of ${synchronizer.alias}`, this.signal, async (options) => {
        const state = await askState(synchronizer, node, options);
        if (state && !state.physicalId) await found();
        return state?.physicalId;
      });
    const { name } = this.namesOf(synchronizer);
    const id = await ensure('sequencer', () => foundSequencer(synchronizer, name, this.options));
    const port = this.sequencerPort(synchronizer);
    await ensure('mediator', () => foundMediator(synchronizer, id, port, this.options));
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

  private namesOf({ alias }: Synchronizer): Nodes['synchronizers'][number] {
    return this.nodes.synchronizers.find((each) => each.alias === alias)!;
  }

  private sequencerPort(synchronizer: Synchronizer): number {
    return this.launched.innerPorts[`${this.namesOf(synchronizer).sequencer}.public`];
  }
}

async function recordVersion(
  instance: NetworkInstance<object>,
  launched: Launched,
  version: string,
): Promise<void> {
  const { version: madeBy } = await readDataFacts(instance);
  if (!launched.version || fits(madeBy ?? '', launched.version))
    warnOfVersion(instance, madeBy, version);
  if (instance.spec.version && !fits(version, instance.spec.version)) {
    instance.warn(`Canton ${instance.spec.version} was asked for, but ${version} runs.`);
  }
  await saveDataFacts(instance, { version });
}

export async function bringUp(
  instance: NetworkInstance<object>,
  launched: Launched,
  task: Task,
): Promise<NetworkEndpoints> {
  const { spec } = instance;
  const endpoints = endpointsOf(spec, launched.ports);
  const network = connect(endpoints, await instance.credentials());
  const { participants, synchronizers } = network;
  if (storageOf(spec) !== spec.storage) {
    instance.warn("With static time Canton's data is kept in memory, and lost at each stop.");
  }
  const { version: madeBy, founded = false } = await readDataFacts(instance);
  warnOfVersion(instance, madeBy, launched.version);
  task.progress?.('Starting the nodes');

  const steps = async (signal: AbortSignal): Promise<void> => {
    const up = new BringUp(launched, nodesOf(spec), signal);
    if (launched.hasBound) await until('Canton to start', launched.hasBound, { signal });
    const nodes = ['sequencer', 'mediator'] as const;
    await Promise.all(
      synchronizers.flatMap((each) => nodes.map((node) => up.stateOf(each, node, founded))),
    );
    // On 3.4 a sequencer tells its version only once it is founded.
    const { version } = await up.participantStatus(participants[0]);
    await recordVersion(instance, launched, version);

    if (!founded) {
      task.progress?.('Founding the synchronizers');
      // The script alone knows the founding messages of other releases and protocol versions.
      if (isWellKnown(version) && !spec.protocolVersion) {
        await Promise.all(synchronizers.map((each) => up.found(each)));
      } else await launched.runScript(foundingScript(spec), { signal });
      await saveDataFacts(instance, { founded: true });
    }

    task.progress?.('Connecting the participants');
    const needsFlag = synchronizers.length > 1 && [5, 6].includes(minorOf(version));
    const joinAll = async (participant: Participant): Promise<void> => {
      const { uid } = await up.participantStatus(participant);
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
  } catch (error) {
    if (!spec.config || !isRpcError(error, 'UNAUTHENTICATED')) throw error;
    throw inputError(
      "Canton refuses the workbench's own calls, because the configuration sets up auth of its own.",
      'Take auth-services out of it, and give the same with --auth, --secret-env, --audience and --max-token-lifetime.',
    );
  } finally {
    network.close();
  }
}
