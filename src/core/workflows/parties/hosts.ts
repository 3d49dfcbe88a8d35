import { StateService } from '#proto/ledger';
import { PartyManagementService, UserManagementService } from '#proto/ledger-admin';
import { isRpcError, type Network, type Participant } from '../../client';
import type { Task } from '../../task';

/** For `.catch`, where one node's refusal or absence must not hide what the others say. */
export function unlessRefused(error: unknown): undefined {
  if (isRpcError(error)) return undefined;
  throw error;
}

export async function uidOf(participant: Participant, { signal }: Task = {}): Promise<string> {
  const { participantId } = await participant.ledger
    .service(PartyManagementService)
    .getParticipantId({}, { signal });
  return participantId.replace(/^PAR::/, '');
}

/** The participants that answer now, by uid. */
export async function participantsByUid(
  network: Network,
  task: Task = {},
): Promise<Map<string, Participant>> {
  const entries = await Promise.all(
    network.participants.map(async (participant) => {
      const uid = await uidOf(participant, task).catch(unlessRefused);
      return uid ? [[uid, participant] as const] : [];
    }),
  );
  return new Map(entries.flat());
}

export async function hostsAny(
  participant: Participant,
  parties: string[],
  { signal }: Task = {},
): Promise<boolean> {
  const { partyDetails } = await participant.ledger
    .service(PartyManagementService)
    .getParties({ parties }, { signal });
  return partyDetails.some(({ isLocal }) => isLocal);
}

/** The named participant; else the first that hosts one of the parties; else the first. */
export async function hostOf(
  network: Network,
  parties: string[],
  name?: string,
  task: Task = {},
): Promise<Participant> {
  if (name === undefined && network.participants.length > 1) {
    for (const participant of network.participants) {
      if (await hostsAny(participant, parties, task).catch(unlessRefused)) return participant;
    }
  }
  return network.participant(name);
}

export async function hostsOn(
  participant: Participant,
  { partyId: party, synchronizerId }: { partyId: string; synchronizerId: string },
  { signal }: Task,
): Promise<boolean> {
  const { connectedSynchronizers } = await participant.ledger
    .service(StateService)
    .getConnectedSynchronizers({ party }, { signal });
  return connectedSynchronizers.some((each) => each.synchronizerId === synchronizerId);
}

/** On a network with tokens, lets the connection's user act as the party, if it may grant that. */
export async function grantActAs(
  host: Participant,
  party: string,
  { signal }: Task,
): Promise<void> {
  if (!host.ledger.credentials.tokens) return;
  const rights = [{ kind: { case: 'canActAs' as const, value: { party } } }];
  await host.ledger
    .service(UserManagementService)
    .grantUserRights({ userId: host.userId, rights }, { signal })
    .catch(unlessRefused);
}
