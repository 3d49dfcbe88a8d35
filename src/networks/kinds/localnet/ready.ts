// Waits until LocalNet's APIs answer. Its containers' own checks are not relied on.
import { StateService } from '#proto/ledger';
import { connect } from '../../../core/client';
import { isRpcError } from '../../../core/canton/rpc-error';
import type {
  NetworkEndpoints,
  ParticipantEndpoints,
  SynchronizerEndpoints,
} from '../../../core/canton/endpoints';
import { describeError, WorkbenchError } from '../../../core/base/errors';
import type { Task } from '../../../core/base/task';
import { listed } from '../../../core/base/words';
import { changeRights } from '../../../workflows/users';
import { until } from '../../../core/base/wait';
import { credentialsOf } from './auth';
import { FailureWatch } from './health';
import { Layout } from './layout';
import { CORE_SERVICES, type Project } from './project';
import { notRunning, type LocalNetInstance } from './instance';

/** A first start founds a whole Canton Network. */
export const START_TIMEOUT_MS = 20 * 60_000;
const ANSWER_TIMEOUT_MS = 15_000;

const LACKS: NetworkEndpoints['lacks'] = {
  snapshots: 'LocalNet has no snapshots: its mining rounds go on with the clock.',
  setTime: 'LocalNet runs on the wall clock.',
  holdSynchronizer: 'Only the embedded simulator can hold its synchronizer.',
};

async function validatorIsReady({ validatorApi }: ParticipantEndpoints): Promise<boolean> {
  if (!validatorApi) return false;
  const signal = AbortSignal.timeout(ANSWER_TIMEOUT_MS);
  const response = await fetch(`${validatorApi}/readyz`, { signal, redirect: 'error' }).catch(
    () => undefined,
  );
  await response?.body?.cancel();
  return response?.ok ?? false;
}

/** `undefined` until every participant is connected to one. */
async function synchronizersOf(
  instance: LocalNetInstance,
  layout: Layout,
  signal?: AbortSignal,
): Promise<SynchronizerEndpoints[] | undefined> {
  const endpoints = {
    name: instance.spec.name,
    participants: layout.participants,
    synchronizers: [],
  };
  const network = connect(endpoints, credentialsOf(layout));
  const options = { signal, timeoutMs: ANSWER_TIMEOUT_MS };
  const found = new Map<string, SynchronizerEndpoints>();
  try {
    for (const { ledger } of network.participants) {
      const answer = await ledger.service(StateService).getConnectedSynchronizers({}, options);
      if (answer.connectedSynchronizers.length === 0) return undefined;
      for (const { synchronizerAlias: alias, synchronizerId: id } of answer.connectedSynchronizers)
        found.set(id, { alias, id });
    }
    // The operator may read only its own party, and the panels show every party's work.
    for (const participant of network.participants) {
      const rights = [{ kind: 'readAsAny' as const }, { kind: 'executeAsAny' as const }];
      await changeRights(participant, participant.userId, 'grant', rights, { signal }).catch(
        (error: unknown) => {
          signal?.throwIfAborted();
          const { message } = describeError(error);
          instance.warn(
            `${participant.userId} may not read as every party of ${participant.name}: ${message}`,
          );
        },
      );
    }
  } catch (error) {
    if (isRpcError(error, 'UNAVAILABLE') || isRpcError(error, 'DEADLINE_EXCEEDED'))
      return undefined;
    throw error;
  } finally {
    network.close();
  }
  // Canton Coin lives on the global one, so it comes first and is the default.
  const order = ({ alias }: SynchronizerEndpoints): string => (alias === 'global' ? '' : alias);
  return [...found.values()].sort((a, b) => order(a).localeCompare(order(b)));
}

function requirePublished(layout: Layout): void {
  const serves = (name: string): boolean => {
    const state = layout.service(name)?.info.State;
    return state?.Status === 'running' && !state.Restarting;
  };
  if (!serves('canton') || !serves('splice')) return;
  const { participants } = layout;
  if (participants.length > 0 && participants.every(({ validatorApi }) => validatorApi)) return;
  throw new WorkbenchError('This LocalNet does not publish its Ledger and validator APIs.', {
    wayOut: 'Publish the ports x901 and x903, or connect with the kind remote.',
  });
}

export function whenReady(
  instance: LocalNetInstance,
  project: Project,
  task: Task,
): Promise<NetworkEndpoints> {
  const watch = new FailureWatch();
  const look = async (): Promise<NetworkEndpoints | undefined> => {
    const services = await project.services();
    const layout = new Layout(services);
    if (!layout.service('canton') || !layout.service('splice')) throw notRunning(instance);
    await watch.check(services.filter(({ name }) => CORE_SERVICES.includes(name)));
    requirePublished(layout);
    const { participants } = layout;
    const ready = await Promise.all(participants.map(validatorIsReady));
    const late = participants.filter((_, index) => !ready[index]).map(({ name }) => name);
    if (late.length > 0) task.progress?.(`Waiting for the validator of ${listed(late)}`);
    if (late.length > 0 || participants.length === 0) return undefined;
    task.progress?.('Connecting to the participants');
    const synchronizers = await synchronizersOf(instance, layout, task.signal);
    return synchronizers && { name: instance.spec.name, participants, synchronizers, lacks: LACKS };
  };
  return until('LocalNet', look, {
    signal: task.signal,
    timeoutMs: START_TIMEOUT_MS,
    everyMs: 1000,
  });
}
