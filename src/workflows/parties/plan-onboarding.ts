import { PartyManagementService } from '#proto/ledger-admin';
import { equalBytes, fromBase64, toHex, tryHex } from '../../core/base/bytes';
import type { Network, Participant } from '../../core/client';
import { validatorOf } from '../../core/client/validator';
import {
  decodeTopology,
  multiHash,
  PrivateKey,
  toLedgerKey,
  topologyHash,
  type PublicKey,
} from '../../core/crypto';
import type { Curve } from '../../core/crypto/curves';
import { inputError, WorkbenchError } from '../../core/base/errors';
import { bareUid, isWholeId, hintOf } from '../../core/canton/ids';
import { publicKeyOf, type KeyInfo } from '../keys';
import type { Task } from '../../core/base/task';
import { listed, plural } from '../../core/base/words';
import { changesOf } from './change-store';
import { beginChange, newChange } from './changes';
import { partyExists, refuseOtherSetup } from './existing-party';
import { hostsOn, participantsByUid, uidOf, unlessRefused } from './hosts';
import { buildTopology, topologyDifferences, type Intent } from './intent';
import type { PartyContext } from './party-keys';
import { readersOf } from './topology-reader';
import type { ChangeReview, HostRequest, OnboardingRequest } from './views';

export function checkHint(hint: string): void {
  if (/^[\w: -]{1,185}$/.test(hint) && !hint.includes('::') && !hint.endsWith(':')) return;
  throw inputError(
    hint ? `"${hint.slice(0, 200)}" cannot be a party's hint.` : 'The party has no hint.',
    'Use 1 to 185 ASCII letters, digits, spaces, "-", "_" and single ":".',
  );
}

export function checkedThreshold(value: number | undefined, most: number, noun: string): number {
  const threshold = value ?? most;
  if (Number.isInteger(threshold) && threshold >= 1 && threshold <= most) return threshold;
  throw inputError(
    `A threshold of ${threshold} cannot be met by ${plural(most, noun)}.`,
    most > 0 ? `Choose one from 1 to ${most}.` : `Name at least one ${noun}.`,
  );
}

/** Makes and saves a key; for a network that others rely on, as a secret. */
export async function newKey(
  { network, keys }: PartyContext,
  name: string,
  curve?: Curve,
): Promise<KeyInfo> {
  const secret = network.endpoints.shared;
  return keys.save(PrivateKey.generate(curve), await keys.freeName(name), { secret });
}

/** A development key never serves on a shared network unless the user picks it. */
export const keyNameFor = (network: Network, hint: string): string =>
  network.endpoints.shared ? `${hint.trim()}@${network.name}` : hint.trim() || 'key';

/** Asking again gives the same key, and so the same party id: after a timeout or a reset. */
async function defaultKey(
  context: PartyContext,
  { hint, curve }: OnboardingRequest,
): Promise<KeyInfo> {
  const name = keyNameFor(context.network, hint);
  const stored = await context.keys.list();
  const named = stored.find((key) => key.name === name);
  if (!named) return newKey(context, name, curve);
  if (!curve || named.curve === curve) return named;
  const onCurve = stored.find((key) => key.name === `${name}-${curve}` && key.curve === curve);
  return onCurve ?? newKey(context, `${name}-${curve}`, curve);
}

async function hostsOf(
  network: Network,
  asked: HostRequest[],
  task: Task,
): Promise<Intent['hosts']> {
  const hosts: Intent['hosts'] = [];
  for (const { participant, permission } of asked) {
    const isUid = isWholeId(participant);
    if (!isUid && participant.includes('::')) {
      throw inputError(
        `"${participant}" is not a participant's whole uid.`,
        'Ask its operator for it: it ends in 68 hex digits.',
      );
    }
    const uid = isUid ? bareUid(participant) : await uidOf(network.participant(participant), task);
    if (hosts.some((host) => host.uid === uid)) {
      throw inputError(`${hintOf(uid)} is named twice as a host.`, 'Give each host one right.');
    }
    hosts.push({ uid, permission });
  }
  return hosts;
}

async function intentOf(
  context: PartyContext,
  request: OnboardingRequest,
  task: Task,
): Promise<Intent> {
  const { network, keys } = context;
  const asked = request.hosts ?? [
    { participant: network.participant().name, permission: 'confirmation' },
  ];
  const confirming = asked.filter(({ permission }) => permission === 'confirmation').length;
  const confirmationThreshold = checkedThreshold(
    request.confirmationThreshold,
    confirming,
    'confirming host',
  );
  const { keys: named = [], withOwnKey = named.length === 0 } = request;
  const keyCount = named.length + Number(withOwnKey);
  const keyThreshold = checkedThreshold(request.keyThreshold, keyCount, 'signing key');
  const hosts = await hostsOf(network, asked, task);

  const load = async (reference: string): Promise<PublicKey> =>
    publicKeyOf(await keys.get(reference));
  const owner = request.namespaceKey === undefined ? undefined : await load(request.namespaceKey);
  const signingKeys = await Promise.all(named.map(load));
  if (withOwnKey) signingKeys.unshift(publicKeyOf(await defaultKey(context, request)));
  if (new Set(signingKeys.map((key) => key.fingerprint)).size < signingKeys.length) {
    throw inputError('A signing key is named twice.', 'Name each key once.');
  }
  const namespaceKey = owner ?? signingKeys[0];
  const party = `${request.hint}::${namespaceKey.fingerprint}`;
  return { party, namespaceKey, signingKeys, keyThreshold, hosts, confirmationThreshold };
}

const hasOneKey = ({ signingKeys, namespaceKey }: Intent): boolean =>
  signingKeys.length === 1 && signingKeys[0].fingerprint === namespaceKey.fingerprint;

interface Topology {
  transactions: Uint8Array[];
  origin: string;
  nodeMultiHash?: string;
}

/** Nothing that a node generated is signed before it is found to be exactly what was asked for. */
function checkGenerated(
  intent: Intent,
  transactions: Uint8Array[],
  by: string,
  hashesAgree: boolean,
): string {
  const differences = topologyDifferences(intent, transactions.map(decodeTopology));
  if (!hashesAgree) differences.push('its stated hash is not that of its bytes');
  if (differences.length === 0) {
    return `Generated by ${by}. Its party, keys, hosts and thresholds are those asked for, and its hash is that of its bytes.`;
  }
  throw new WorkbenchError(
    `The topology from ${by} is not what was asked for: ${listed(differences)}.`,
    { code: 'TOPOLOGY_DIFFERS', wayOut: 'Nothing was signed. Ask whoever runs that node.' },
  );
}

async function fromParticipant(
  participant: Participant,
  uid: string,
  intent: Intent,
  request: { partyHint: string; synchronizer: string },
  { signal }: Task,
): Promise<Topology> {
  const others = (permission: string): string[] =>
    intent.hosts
      .filter((host) => host.uid !== uid && host.permission === permission)
      .map((h) => h.uid);
  const response = await participant.ledger
    .service(PartyManagementService)
    .generateExternalPartyTopology(
      {
        ...request,
        publicKey: toLedgerKey(intent.namespaceKey),
        localParticipantObservationOnly: intent.hosts.some(
          (host) => host.uid === uid && host.permission === 'observation',
        ),
        otherConfirmingParticipantUids: others('confirmation'),
        observingParticipantUids: others('observation'),
        confirmationThreshold: intent.confirmationThreshold,
      },
      { signal },
    );
  const transactions = response.topologyTransactions;
  const agree = equalBytes(multiHash(transactions.map(topologyHash)), response.multiHash);
  const origin = checkGenerated(intent, transactions, participant.name, agree);
  return { transactions, origin, nodeMultiHash: toHex(response.multiHash) };
}

async function fromValidator(
  network: Network,
  participant: Participant,
  intent: Intent,
  { hint, signing }: OnboardingRequest,
  { signal }: Task,
): Promise<Topology> {
  const validator = validatorOf(network, participant);
  const { curve, point } = intent.namespaceKey;
  if (
    !hasOneKey(intent) ||
    curve !== 'ed25519' ||
    intent.hosts.length > 1 ||
    signing === 'multi-hash'
  ) {
    throw inputError(
      'A validator onboards only a party with one Ed25519 key and one host, signed singly.',
      'Use the Ledger API or the Admin API for this one.',
    );
  }
  const { topology_txs: generated } = await validator.generateTopology(
    { party_hint: hint, public_key: toHex(point) },
    { signal },
  );
  const transactions = generated.map((each) =>
    fromBase64(each.topology_tx, "The validator's topology"),
  );
  const agree = generated.every(({ hash }, index) =>
    equalBytes(topologyHash(transactions[index]), tryHex(hash) ?? new Uint8Array()),
  );
  const origin = checkGenerated(
    intent,
    transactions,
    `the validator of ${participant.name}`,
    agree,
  );
  return { transactions, origin };
}

/** Without an Admin API, only a change saved here shows that a party in force is the one asked for. */
async function checkAgainstExisting(
  { network, keys }: PartyContext,
  host: Participant,
  intent: Intent,
  { id, synchronizerId }: { id: string; synchronizerId: string },
  task: Task,
): Promise<void> {
  const [reader] = readersOf(network, synchronizerId, task);
  const hosting = (await reader?.hosting(intent.party).catch(unlessRefused))?.item;
  if (hosting) return refuseOtherSetup(reader, hosting, intent);
  if (await changesOf(keys).read(id)) return;
  if (await hostsOn(host, { partyId: intent.party, synchronizerId }, task).catch(unlessRefused)) {
    throw partyExists(intent.party, 'only an Admin API could tell whether it is as asked for');
  }
}

/** Saves the keys, gets and checks the topology, and saves it for review. Nothing is signed yet. */
export async function planOnboarding(
  context: PartyContext,
  request: OnboardingRequest,
  task: Task = {},
): Promise<ChangeReview> {
  const { network } = context;
  const { hint, route = 'ledger' } = request;
  checkHint(hint);
  const synchronizerId = network.synchronizer(request.synchronizer).id;
  const intent = await intentOf(context, request, task);
  const participants = await participantsByUid(network, task);
  const uid = intent.hosts.find((host) => participants.has(host.uid))?.uid ?? '';
  const participant = participants.get(uid);
  if (!participant) {
    throw inputError(`No host is a participant of ${network.name}.`, 'Name at least one that is.');
  }

  task.progress?.('Getting the topology');
  const { transactions, ...rest }: Topology =
    route === 'validator'
      ? await fromValidator(network, participant, intent, request, task)
      : route === 'ledger' && hasOneKey(intent)
        ? await fromParticipant(
            participant,
            uid,
            intent,
            { partyHint: hint, synchronizer: synchronizerId },
            task,
          )
        : {
            transactions: buildTopology(intent, route === 'admin'),
            origin: 'Built here, from what was asked for.',
          };
  const signing = request.signing ?? (route === 'validator' ? 'single' : 'multi-hash');
  const change = newChange(
    { purpose: 'onboarding', route, signing, partyId: intent.party, synchronizerId, ...rest },
    transactions,
    [intent.namespaceKey, ...intent.signingKeys],
  );
  await checkAgainstExisting(context, participant, intent, change, task);
  return beginChange(context, change, task);
}
