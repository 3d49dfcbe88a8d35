import type { PartyToParticipant } from '#proto/protocol';
import { toHex } from '../../core/base/bytes';
import type { Network, Participant } from '../../core/client';
import { inputError, WorkbenchError } from '../../core/base/errors';
import { namespaceOf, hintOf } from '../../core/canton/ids';
import type { Task } from '../../core/base/task';
import { listed } from '../../core/base/words';
import { formatTimestamp } from '../../core/base/time';
import { participantsByUid, uidOf } from './hosts';
import type { PartyContext } from './party-keys';
import { authorize } from './send-change';
import { readersOf, TopologyReader, type Stored } from './topology-reader';
import { EVERY_MAPPING, hostingView, keyView, scopeOf } from './topology-view';
import type { Hosting, PartyTopology } from './views';

interface Sighting {
  reader: TopologyReader;
  synchronizerId: string;
  hosting?: Stored<PartyToParticipant>;
  proposals: Stored<PartyToParticipant>[];
}

async function sight(reader: TopologyReader, party: string): Promise<Sighting> {
  const [hosting, proposals] = await Promise.all([reader.hosting(party), reader.proposals(party)]);
  return { reader, synchronizerId: reader.synchronizerId, hosting, proposals };
}

/** The synchronizers on which the party is in force or proposed. */
async function sightings(
  network: Network,
  party: string,
  synchronizer: string | undefined,
  task: Task,
): Promise<Sighting[]> {
  const found: Sighting[] = [];
  for (const { id } of synchronizer
    ? [network.synchronizer(synchronizer)]
    : network.synchronizers) {
    const readers = readersOf(network, id, task);
    // With no Admin API, asking the first participant raises the error that says so.
    if (readers.length === 0) readers.push(new TopologyReader(network.participant(), id, task));
    const sighting = await Promise.any(readers.map((reader) => sight(reader, party))).catch(
      (failure: AggregateError) => Promise.reject(failure.errors[0]),
    );
    if (sighting.hosting || sighting.proposals.length > 0) found.push(sighting);
  }
  if (found.length > 0) return found;
  throw new WorkbenchError(`${party} is not known on ${synchronizer ?? network.name}.`, {
    code: 'NO_PARTY',
    wayOut: 'Check the id. After a reset, onboard the party again.',
  });
}

/** The one synchronizer on which to change a party. */
export async function locateParty(
  network: Network,
  party: string,
  synchronizer: string | undefined,
  task: Task,
): Promise<Sighting & Required<Pick<Sighting, 'hosting'>>> {
  const [first, ...others] = (await sightings(network, party, synchronizer, task)).flatMap(
    ({ hosting, ...rest }) => (hosting ? { ...rest, hosting } : []),
  );
  if (!first) {
    throw new WorkbenchError(`${hintOf(party)} is only proposed.`, {
      wayOut: 'Finish onboarding it.',
    });
  }
  if (others.length === 0) return first;
  const aliases = [first, ...others].map((each) => network.synchronizer(each.synchronizerId).alias);
  throw inputError(
    `${hintOf(party)} is on ${listed(aliases)}, and each has its own topology.`,
    'Name a synchronizer, and repeat the change on the others.',
  );
}

function hostingOf(
  { item, context }: Stored<PartyToParticipant>,
  participants: Map<string, Participant>,
  inForce: Stored<PartyToParticipant> | undefined,
): Hosting {
  const { threshold, hosts, signingKeys } = hostingView(item);
  const hostsNow = (uid: string): boolean =>
    inForce?.item.participants.some(({ participantUid }) => participantUid === uid) ?? false;
  return {
    serial: context.serial,
    hash: toHex(context.transactionHash),
    validFrom: formatTimestamp(context.validFrom),
    threshold,
    signingKeys,
    hosts: hosts.map((host) => ({
      ...host,
      name: participants.get(host.uid)?.name,
      approved: hostsNow(host.uid) || context.signedByFingerprints.includes(namespaceOf(host.uid)),
    })),
  };
}

/** Any party's topology in force, and what is proposed for it, by synchronizer. */
export async function partyTopology(
  { network, keys }: PartyContext,
  party: string,
  { synchronizer, ...task }: Task & { synchronizer?: string } = {},
): Promise<PartyTopology[]> {
  const participants = await participantsByUid(network, task);
  const describe = async (sighting: Sighting): Promise<PartyTopology> => {
    const { reader, hosting, proposals } = sighting;
    const signingKeys = hosting && (await reader.signingKeys(hosting.item));
    const namespaceKeys = (await reader.delegations(party)).flatMap(({ item }) =>
      item.targetKey ? { ...keyView(item.targetKey), scope: scopeOf(item) } : [],
    );
    const own = signingKeys?.keys.find(({ fingerprint }) => fingerprint === namespaceOf(party));
    if (own && namespaceKeys.length === 0) namespaceKeys.push({ ...own, scope: EVERY_MAPPING });
    const keyNames: Record<string, string> = {};
    for (const { fingerprint } of [...namespaceKeys, ...(signingKeys?.keys ?? [])]) {
      const stored = await keys.find(fingerprint);
      if (stored) keyNames[fingerprint] = stored.name;
    }
    return {
      party,
      synchronizer: network.synchronizer(sighting.synchronizerId).alias,
      hosting: hosting && hostingOf(hosting, participants, hosting),
      signingKeys,
      namespaceKeys,
      proposals: proposals.map((proposal) => hostingOf(proposal, participants, hosting)),
      keyNames,
    };
  };
  return Promise.all((await sightings(network, party, synchronizer, task)).map(describe));
}

/** For a host's operator: approves a proposal that someone else sent. `hash` picks one of several. */
export async function approveHosting(
  network: Network,
  participant: Participant,
  party: string,
  { synchronizer, hash = '', ...task }: Task & { synchronizer?: string; hash?: string } = {},
): Promise<void> {
  const uid = await uidOf(participant, task);
  const waiting = (await sightings(network, party, synchronizer, task)).flatMap((sighting) =>
    sighting.proposals
      .filter(({ item }) => item.participants.some((host) => host.participantUid === uid))
      .filter(({ context }) => !context.signedByFingerprints.includes(namespaceOf(uid)))
      .filter(({ context }) => toHex(context.transactionHash).startsWith(hash))
      .map(({ context }) => ({ ...sighting, hash: context.transactionHash })),
  );
  if (waiting.length !== 1) {
    throw new WorkbenchError(
      `${waiting.length === 0 ? 'No proposal waits' : 'Several proposals wait'} for ${participant.name} to host ${hintOf(party)}.`,
      {
        wayOut:
          "See the party's topology, and name the host, the synchronizer or the proposal's hash.",
      },
    );
  }
  task.progress?.(`Approving on ${participant.name}`);
  await authorize(participant, waiting[0].synchronizerId, waiting[0].hash, task);
}
