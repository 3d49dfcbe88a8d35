// The life of a saved topology change: review it, collect its signatures, find it again.
import { equalBytes, toBase64, toHex } from '../../core/base/bytes';
import type { Network, Participant } from '../../core/client';
import { decodeTopology, multiHash, type PublicKey } from '../../core/crypto';
import { inputError } from '../../core/base/errors';
import { namespaceOf, hintOf } from '../../core/canton/ids';
import type { Task } from '../../core/base/task';
import { slotsOf, withHeldSignatures, withImportedSignature } from './change-signatures';
import { changeId, changesOf, newestFirst, transactionsOf, type Change } from './change-store';
import { refuseOtherSetup } from './existing-party';
import { grantActAs, hostsOn, participantsByUid, unlessRefused } from './hosts';
import { type Setup } from './intent';
import { signingKeysIn, type PartyContext } from './party-keys';
import { readersOf, type TopologyReader } from './topology-reader';
import { topologyView } from './topology-view';
import type { ChangeReview, HostView, NeededSignature, PendingChange } from './views';

type ChangeDetails = Pick<
  Change,
  'purpose' | 'route' | 'signing' | 'partyId' | 'synchronizerId' | 'origin' | 'nodeMultiHash'
>;

/** The namespace key signs every transaction, and each other key those that name it. */
export function newChange(
  details: ChangeDetails,
  bytes: Uint8Array[],
  signingKeys: PublicKey[],
): Change {
  const mappings = bytes.map((each) => topologyView(decodeTopology(each)).mapping);
  const distinct = new Map(signingKeys.map((key) => [key.fingerprint, key]));
  const signers = [...distinct.values()].map(({ fingerprint, der }) => ({
    publicKey: toBase64(der),
    transactions: mappings.flatMap((mapping, index) => {
      const named = 'signingKeys' in mapping ? mapping.signingKeys?.keys : undefined;
      const owns = fingerprint === namespaceOf(details.partyId);
      return owns || named?.some((key) => key.fingerprint === fingerprint) ? index : [];
    }),
  }));
  const transactions = bytes.map(toBase64);
  const id = changeId({ ...details, transactions });
  const progress = { signatures: [], sentTo: [], done: false, createdAt: new Date().toISOString() };
  return { id, ...details, transactions, signers, ...progress };
}

/** Saves it, with the signatures that an earlier attempt at the same change has collected. */
export async function beginChange(
  context: PartyContext,
  change: Change,
  task: Task,
): Promise<ChangeReview> {
  const earlier = await changesOf(context.keys).read(change.id);
  await saveChange(context, { ...change, signatures: earlier?.signatures ?? [] });
  return reviewChange(context, change.id, task);
}

// A reset gives a synchronizer a new id, which leaves the changes made before it behind.
const isOn = (network: Network, change: Change): boolean =>
  network.synchronizers.some(({ id }) => id === change.synchronizerId);

async function changesOn({ network, keys }: PartyContext): Promise<Change[]> {
  return newestFirst(await changesOf(keys).readAll()).filter((change) => isOn(network, change));
}

/** By its id, or the newest for a party id or hint, unfinished ones first. */
export async function loadChange(context: PartyContext, reference: string): Promise<Change> {
  const byId = await changesOf(context.keys).read(reference);
  if (byId && isOn(context.network, byId)) return byId;
  const fitting = (await changesOn(context)).filter(({ partyId }) =>
    [partyId, hintOf(partyId)].includes(reference),
  );
  const found = fitting.find(({ done }) => !done) ?? fitting[0];
  if (found) return found;
  throw inputError(
    `No onboarding or key change on ${context.network.name} goes by "${reference}".`,
    'See `party pending`. After a reset, onboard the party again: its key is kept.',
  );
}

export const saveChange = ({ keys }: PartyContext, change: Change): Promise<void> =>
  changesOf(keys).write(change.id, change);

export async function pendingChanges(context: PartyContext): Promise<PendingChange[]> {
  return (await changesOn(context))
    .filter(({ done }) => !done)
    .map(({ id, purpose, partyId, synchronizerId, createdAt }) => {
      const synchronizer = context.network.synchronizer(synchronizerId).alias;
      return { id, purpose, partyId, synchronizer, createdAt };
    });
}

/** Forgets the change here. Its keys stay, and so does a proposal that was sent. */
export async function discardChange(context: PartyContext, reference: string): Promise<void> {
  await changesOf(context.keys).remove((await loadChange(context, reference)).id);
}

function setupIn(change: Change): Setup {
  const hosting = transactionsOf(change)
    .map((transaction) => topologyView(transaction).mapping)
    .find((mapping) => mapping.kind === 'PartyToParticipant');
  const { keys: signingKeys = [], threshold: keyThreshold = 0 } = signingKeysIn(change) ?? {};
  const { hosts = [], threshold: confirmationThreshold = 0 } = hosting ?? {};
  return { signingKeys, keyThreshold, hosts, confirmationThreshold };
}

/** The hosts whose approval it needs. */
export const hostsIn = (change: Change): HostView[] =>
  change.purpose === 'onboarding' ? setupIn(change).hosts : [];

export interface Standing {
  inForce: boolean;
  /** The uids of the hosts that have approved. */
  approved: string[];
}

async function readStanding(reader: TopologyReader, change: Change): Promise<Standing> {
  const { partyId, purpose } = change;
  const isOurs = (stored?: { context: { transactionHash: Uint8Array } }): boolean =>
    !!stored &&
    transactionsOf(change).some(({ hash }) => equalBytes(hash, stored.context.transactionHash));
  const hosting = await reader.hosting(partyId);
  if (purpose === 'keys') {
    return { inForce: isOurs(hosting) || isOurs(await reader.keyMapping(partyId)), approved: [] };
  }
  if (hosting) {
    // Another onboarding of the same party may have come first.
    const isRival = !change.done && hosting.context.serial === 1 && !isOurs(hosting);
    if (isRival) await refuseOtherSetup(reader, hosting.item, setupIn(change));
    return { inForce: true, approved: [] };
  }
  const signedBy = (await reader.proposals(partyId)).find(isOurs)?.context.signedByFingerprints;
  const uids = hostsIn(change).map(({ uid }) => uid);
  return { inForce: false, approved: uids.filter((uid) => signedBy?.includes(namespaceOf(uid))) };
}

/** What the network says now. What is saved here may be behind it, or ahead after a revert. */
export async function standingOf(
  network: Network,
  change: Change,
  participants: Map<string, Participant>,
  task: Task,
): Promise<Standing> {
  for (const reader of readersOf(network, change.synchronizerId, task)) {
    const standing = await readStanding(reader, change).catch(unlessRefused);
    if (standing) return standing;
  }
  for (const { uid } of hostsIn(change)) {
    const host = participants.get(uid);
    const inForce = host && (await hostsOn(host, change, task).catch(unlessRefused));
    if (inForce) return { inForce, approved: [] };
  }
  return { inForce: false, approved: [] };
}

async function neededSignatures(
  { keys }: PartyContext,
  change: Change,
): Promise<NeededSignature[]> {
  const needed = slotsOf(change).map(async ({ key: { fingerprint, curve }, hash, signature }) => ({
    fingerprint,
    name: (await keys.find(fingerprint))?.name,
    curve,
    reason:
      fingerprint === namespaceOf(change.partyId)
        ? "It owns the party's namespace."
        : 'A new signing key proves that its holder agrees.',
    hash: toHex(hash),
    held: await keys.holds(fingerprint),
    signed: signature !== undefined,
  }));
  return Promise.all(needed);
}

export async function reviewChange(
  context: PartyContext,
  reference: string,
  task: Task = {},
): Promise<ChangeReview> {
  const { network } = context;
  const change = await loadChange(context, reference);
  const { id, purpose, route, partyId, origin, nodeMultiHash, sentTo } = change;
  const participants = await participantsByUid(network, task);
  const { inForce, approved } = await standingOf(network, change, participants, task);
  if (inForce && !change.done) {
    await saveChange(context, { ...change, done: true });
    // The last approval may have been someone else's.
    const own = hostsIn(change).flatMap(({ uid }) => participants.get(uid) ?? []);
    for (const host of own) await grantActAs(host, partyId, task);
  }

  const transactions = transactionsOf(change);
  const signatures = await neededSignatures(context, change);
  const sent = sentTo.length + approved.length > 0;
  const signed = signatures.every((signature) => signature.signed);
  const byMultiHash = change.signing === 'multi-hash';
  return {
    id,
    purpose,
    route,
    partyId,
    synchronizer: network.synchronizer(change.synchronizerId).alias,
    stage: inForce ? 'done' : !signed ? 'unsigned' : sent ? 'proposed' : 'signed',
    transactions: transactions.map(topologyView),
    multiHash: byMultiHash ? toHex(multiHash(transactions.map(({ hash }) => hash))) : undefined,
    nodeMultiHash: byMultiHash ? nodeMultiHash : undefined,
    origin,
    signatures,
    hosts: hostsIn(change).map((host) => ({
      ...host,
      name: participants.get(host.uid)?.name,
      approved: inForce || approved.includes(host.uid) || sentTo.includes(host.uid),
    })),
  };
}

/** Signs with every key that is held here. */
export async function signChange(context: PartyContext, reference: string): Promise<void> {
  const change = await loadChange(context, reference);
  await saveChange(context, await withHeldSignatures(change, context.keys));
}

/** Saves a signature that was made elsewhere, once it is found to hold. */
export async function addChangeSignature(
  context: PartyContext,
  reference: string,
  signature: Uint8Array | string,
): Promise<void> {
  await saveChange(context, withImportedSignature(await loadChange(context, reference), signature));
}
