import { setTimeout as sleep } from 'node:timers/promises';
import {
  ListRegisteredSynchronizersResponse_Status as Status,
  SynchronizerConnectivityService,
} from '#proto/admin-participant';
import { isOutcomeUnknown } from '../../core/canton/lost-reply';
import type { Participant } from '../../core/client';
import { messageOf, WorkbenchError } from '../../core/base/errors';
import { logicalId, hintOf } from '../../core/canton/ids';
import type { Task } from '../../core/base/task';
import { listed } from '../../core/base/words';

const RECONNECT_ATTEMPTS = 4;
const RETRY_MS = 500;

export interface Connection {
  /** The participant's own name for the synchronizer. */
  alias: string;
  id: string;
  physicalId: string;
  connected: boolean;
}

export async function connectionsOf(
  participant: Participant,
  { signal }: Task = {},
): Promise<Connection[]> {
  const { results } = await participant.admin
    .service(SynchronizerConnectivityService)
    .listRegisteredSynchronizers({}, { signal });
  return results
    .filter(({ status }) => status === Status.ACTIVE || status === Status.UNSPECIFIED)
    .map(({ config, connected, physicalSynchronizerId: physicalId = '' }) => ({
      alias: config?.synchronizerAlias ?? '',
      id: logicalId(physicalId),
      physicalId,
      connected,
    }))
    .sort((a, b) => a.alias.localeCompare(b.alias));
}

export function connectionTo(
  connections: Connection[],
  id: string,
  participant: Participant,
): Connection {
  const found = connections.find((each) => each.id === id);
  if (found) return found;
  throw new WorkbenchError(`${participant.name} does not know the synchronizer ${hintOf(id)}.`, {
    wayOut: 'Connect it to that synchronizer once, or choose another participant.',
  });
}

async function reconnectOne(participant: Participant, synchronizerAlias: string): Promise<void> {
  const connectivity = participant.admin.service(SynchronizerConnectivityService);
  for (let attempt = 1; ; attempt++) {
    try {
      const { connectedSuccessfully } = await connectivity.reconnectSynchronizer({
        synchronizerAlias,
      });
      if (connectedSuccessfully) return;
      throw new Error('It did not answer.');
    } catch (error) {
      if (attempt === RECONNECT_ATTEMPTS) throw error;
      await sleep(attempt * RETRY_MS);
    }
  }
}

/** Tries every one, whatever happens to the others. It cannot be cancelled. */
export async function reconnect(
  participant: Participant,
  aliases: readonly string[],
  { progress, after = '' }: Pick<Task, 'progress'> & { after?: string } = {},
): Promise<void> {
  const failures = new Map<string, unknown>();
  for (const alias of aliases) {
    progress?.(`Reconnecting ${participant.name} to ${alias}`);
    await reconnectOne(participant, alias).catch((error: unknown) => failures.set(alias, error));
  }
  if (failures.size === 0) return;
  const [cause] = failures.values();
  const which = listed([...failures.keys()]);
  throw new WorkbenchError(
    `${after}${participant.name} could not reconnect to ${which}: ${messageOf(cause)}`,
    {
      code: 'STILL_DISCONNECTED',
      wayOut:
        'When the cause is gone, choose Reconnect in the Repair panel, or run `repair reconnect`.',
      cause,
    },
  );
}

/** Connects to each synchronizer that the participant knows and has left; returns their aliases. */
export async function reconnectAll(participant: Participant, task: Task = {}): Promise<string[]> {
  const connections = await connectionsOf(participant, task);
  const left = connections.filter(({ connected }) => !connected).map(({ alias }) => alias);
  await reconnect(participant, left, task);
  return left;
}

/** Runs `work` off every synchronizer, and then connects to `aliases`, after a failure too. */
export async function whileDisconnected(
  participant: Participant,
  aliases: readonly string[],
  work: () => Promise<unknown>,
  { progress }: Pick<Task, 'progress'> = {},
): Promise<void> {
  let after = 'The repair was made, but ';
  try {
    progress?.(`Disconnecting ${participant.name}`);
    await participant.admin.service(SynchronizerConnectivityService).disconnectAllSynchronizers({});
    progress?.('Repairing');
    await work();
  } catch (error) {
    const verdict = isOutcomeUnknown(error) ? 'may have been made' : 'failed';
    after = `The repair ${verdict}. ${messageOf(error)} Then `;
    throw error;
  } finally {
    await reconnect(participant, aliases, { progress, after });
  }
}
