import { StateService } from '#proto/ledger';
import { PartyManagementService, UserManagementService } from '#proto/ledger-admin';
import { isRpcError, type RpcError } from '../../core/canton/rpc-error';
import type { Network, Participant } from '../../core/client';
import { WorkbenchError } from '../../core/base/errors';
import { bareUid, shortId } from '../../core/canton/ids';
import type { Task } from '../../core/base/task';

/** For `.catch`, where one node's refusal or absence must not hide what the others say. */
export function unlessRefused(error: unknown): undefined {
  if (isRpcError(error)) return undefined;
  throw error;
}

export async function uidOf(participant: Participant, { signal }: Task = {}): Promise<string> {
  const { participantId } = await participant.ledger
    .service(PartyManagementService)
    .getParticipantId({}, { signal });
  return bareUid(participantId);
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

/** One that is down must not hide a host behind it. If no host is found, its failure is given. */
async function firstHost(
  candidates: Iterable<Participant>,
  parties: string[],
  task: Task,
): Promise<{ host?: Participant; failure?: RpcError }> {
  let failure: RpcError | undefined;
  for (const host of candidates) {
    try {
      if (await hostsAny(host, parties, task)) return { host };
    } catch (error) {
      if (!isRpcError(error)) throw error;
      failure ??= error;
    }
  }
  return { failure };
}

/** Where to send: the named participant; else the first that hosts one of the parties; else the first. */
export async function hostOf(
  network: Network,
  parties: string[],
  name?: string,
  task: Task = {},
): Promise<Participant> {
  const hasChoice = name === undefined && network.participants.length > 1;
  const { host } = await firstHost(hasChoice ? network.participants : [], parties, task);
  return host ?? network.participant(name);
}

/** Where to read as a party, which only a host of it can answer: `preferred`, if it is one. */
export async function requireHost(
  network: Network,
  party: string,
  { preferred, ...task }: Task & { preferred?: string },
): Promise<Participant> {
  const candidates = new Set([network.participant(preferred), ...network.participants]);
  const { host, failure } = await firstHost(candidates, [party], task);
  if (host) return host;
  throw (
    failure ??
    new WorkbenchError(`No participant of ${network.name} hosts ${shortId(party)}.`, {
      wayOut: 'Only its own participant knows what it sees; connect to that one.',
    })
  );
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
