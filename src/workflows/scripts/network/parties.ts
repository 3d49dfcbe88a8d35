import { StateService } from '#proto/ledger';
import { PartyManagementService } from '#proto/ledger-admin';
import { Enums_ParticipantPermission, Enums_TopologyChangeOp } from '#proto/protocol';
import { TopologyManagerWriteService } from '#proto/topology-admin';
import { WorkbenchError } from '../../../core/base/errors';
import type { Task } from '../../../core/base/task';
import { until } from '../../../core/base/wait';
import { listed } from '../../../core/base/words';
import { namespaceOf } from '../../../core/canton/ids';
import type { Participant } from '../../../core/client';
import {
  allocateLocalParty,
  checkHint,
  grantActAs,
  hostsAny,
  hostsOn,
  uidOf,
  unlessRefused,
} from '../../parties';

const SPREAD_MS = 30_000;

async function synchronizersOf(participant: Participant, { signal }: Task): Promise<string[]> {
  const service = participant.ledger.service(StateService);
  const { connectedSynchronizers } = await service.getConnectedSynchronizers({}, { signal });
  return connectedSynchronizers.map(({ synchronizerId }) => synchronizerId);
}

/** Each host proposes the same mapping, which holds once all have. */
async function hostOnAll(party: string, hosts: readonly Participant[], task: Task): Promise<void> {
  const { signal } = task;
  const participants = await Promise.all(
    hosts.map(async (host) => ({
      participantUid: await uidOf(host, task),
      permission: Enums_ParticipantPermission.SUBMISSION,
    })),
  );
  const [first, ...others] = await Promise.all(hosts.map((host) => synchronizersOf(host, task)));
  const shared = first.filter((id) => others.every((ids) => ids.includes(id)));
  if (shared.length === 0) {
    throw new WorkbenchError(`${listed(hosts.map(({ name }) => name))} share no synchronizer.`);
  }
  const mapping = {
    mapping: { case: 'partyToParticipant', value: { party, threshold: 1, participants } },
  } as const;
  const value = { change: Enums_TopologyChangeOp.ADD_REPLACE, serial: 1, mapping };
  for (const synchronizerId of shared) {
    const store = {
      store: { case: 'synchronizer', value: { kind: { case: 'id', value: synchronizerId } } },
    } as const;
    for (const host of hosts) {
      await host.admin
        .service(TopologyManagerWriteService)
        .authorize({ type: { case: 'proposal', value }, store }, { signal });
    }
    for (const host of hosts) {
      const isHosted = (): Promise<boolean> =>
        hostsOn(host, { partyId: party, synchronizerId }, task);
      await until(`${host.name} to host ${party}`, isHosted, { signal, timeoutMs: SPREAD_MS });
    }
  }
  for (const host of hosts) await grantActAs(host, party, task);
}

/** The script's next line may name the party on any participant that shares a synchronizer. */
async function untilKnown(party: string, host: Participant, task: Task): Promise<void> {
  const { signal } = task;
  const own = await synchronizersOf(host, task);
  await Promise.all(
    host.network.participants.map(async (other) => {
      const ids = await synchronizersOf(other, task).catch(unlessRefused);
      if (!ids?.some((id) => own.includes(id))) return;
      const service = other.ledger.service(PartyManagementService);
      const knows = async (): Promise<boolean> =>
        (await service.getParties({ parties: [party] }, { signal }).catch(unlessRefused))
          ?.partyDetails.length !== 0;
      await until(`${other.name} to learn of ${party}`, knows, { signal, timeoutMs: SPREAD_MS });
    }),
  );
}

/** The first host owns it. */
export async function allocateOn(
  hosts: readonly Participant[],
  hint: string,
  task: Task,
  mayExist = false,
): Promise<string> {
  const [owner] = hosts;
  checkHint(hint);
  const party = `${hint}::${namespaceOf(await uidOf(owner, task))}`;
  if (await hostsAny(owner, [party], task)) {
    if (mayExist) return party;
    throw new WorkbenchError(`The party ${hint} has been allocated on ${owner.name} already.`, {
      wayOut: 'Reset the network, or allocate it by name and not by hint.',
    });
  }
  await (hosts.length > 1 ? hostOnAll(party, hosts, task) : allocateLocalParty(owner, hint, task));
  await untilKnown(party, owner, task);
  return party;
}
