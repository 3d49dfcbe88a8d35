import type { Network } from '../../core/client';
import { describeError, WorkbenchError, type ErrorDescription } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { mediatorPruningStatus, type MediatorPruningStatus } from './mediator';
import { ordererPruningStatus, type OrdererPruningStatus } from './orderer';
import { participantPruningStatus, type ParticipantPruningStatus } from './participant';
import { getSchedule, type PrunedNode, type ScheduleView } from './schedules';
import { sequencerPruningStatus, type SequencerPruningStatus } from './sequencer';

/** One node that cannot be read does not hide the others: it has `error` in place of `status`. */
export interface NodeOverview<Status> {
  status?: Status;
  error?: ErrorDescription;
  schedule?: ScheduleView;
  /** Why no schedule can be read or set. */
  scheduleUnavailable?: string;
}

export interface SynchronizerOverview {
  alias: string;
  sequencer: NodeOverview<SequencerPruningStatus>;
  orderer: NodeOverview<OrdererPruningStatus>;
  mediator: NodeOverview<MediatorPruningStatus>;
}

export interface PruningOverview {
  participants: (NodeOverview<ParticipantPruningStatus> & { name: string })[];
  synchronizers: SynchronizerOverview[];
}

function refusal(error: unknown): ErrorDescription {
  if (error instanceof WorkbenchError) return describeError(error);
  throw error;
}

export async function pruningOverview(network: Network, task: Task = {}): Promise<PruningOverview> {
  async function overviewOf<Status>(
    node: PrunedNode,
    read: () => Promise<Status>,
  ): Promise<NodeOverview<Status>> {
    const [status, schedule] = await Promise.all([
      read().then(
        (status) => ({ status }),
        (error: unknown) => ({ error: refusal(error) }),
      ),
      getSchedule(network, node, task).then(
        (schedule) => ({ schedule }),
        (error: unknown) => ({ scheduleUnavailable: refusal(error).message }),
      ),
    ]);
    return { ...status, ...schedule };
  }

  const participants = network.participants.map(async (participant) => {
    const { name } = participant;
    const read = (): Promise<ParticipantPruningStatus> =>
      participantPruningStatus(participant, task);
    return { name, ...(await overviewOf({ role: 'participant', name }, read)) };
  });
  const synchronizers = network.synchronizers.map(async (synchronizer) => {
    const name = synchronizer.alias;
    const [sequencer, orderer, mediator] = await Promise.all([
      overviewOf({ role: 'sequencer', name }, () => sequencerPruningStatus(synchronizer, task)),
      overviewOf({ role: 'orderer', name }, async () => {
        network.require('bftOrderer');
        return ordererPruningStatus(synchronizer, task);
      }),
      overviewOf({ role: 'mediator', name }, () => mediatorPruningStatus(synchronizer, task)),
    ]);
    return { alias: name, sequencer, orderer, mediator };
  });
  const all = await Promise.all([Promise.all(participants), Promise.all(synchronizers)]);
  return { participants: all[0], synchronizers: all[1] };
}
