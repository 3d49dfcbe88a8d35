import { toHex } from '../../core/base/bytes';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Network } from '../../core/client';
import { namespaceOf } from '../../core/canton/ids';
import type { Task } from '../../core/base/task';
import { uidOf } from './hosts';
import { readersOf, type TopologyReader } from './topology-reader';
import type { HostingRequest } from './views';

async function waitingFor(
  reader: TopologyReader,
  synchronizer: string,
  task: Task,
): Promise<HostingRequest[]> {
  const uid = await uidOf(reader.participant, task);
  const isHost = ({ participantUid }: { participantUid: string }): boolean =>
    participantUid === uid;
  const requests: HostingRequest[] = [];
  for (const { item, context } of await reader.proposals()) {
    if (!item.participants.some(isHost)) continue;
    if (context.signedByFingerprints.includes(namespaceOf(uid))) continue;
    // A host is not asked again when the party's keys or other hosts change.
    if ((await reader.hosting(item.party))?.item.participants.some(isHost)) continue;
    const [participant, hash] = [reader.participant.name, toHex(context.transactionHash)];
    requests.push({ party: item.party, participant, synchronizer, hash });
  }
  return requests;
}

/** The proposals that wait for the network's participants, of those whose Admin API answers. */
export async function hostingRequests(
  network: Network,
  task: Task = {},
): Promise<HostingRequest[]> {
  const lists = network.synchronizers.flatMap(({ id, alias }) =>
    readersOf(network, id, task).map((reader) =>
      waitingFor(reader, alias, task).catch((error: unknown) => {
        if (!isRpcError(error)) throw error;
        return [];
      }),
    ),
  );
  return (await Promise.all(lists)).flat();
}
