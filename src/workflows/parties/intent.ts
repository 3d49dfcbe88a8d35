// What an onboarding asks for: the source of topology built here, and the measure of a node's.
import type { MessageInitShape } from '@bufbuild/protobuf';
import { SigningKeyUsage, type SigningPublicKey } from '#proto/crypto';
import { Enums_TopologyChangeOp, type TopologyMappingSchema } from '#proto/protocol';
import {
  encodeTopology,
  toTopologyKey,
  type DecodedTopology,
  type PublicKey,
} from '../../core/crypto';
import { namespaceOf, hintOf, shortId } from '../../core/canton/ids';
import { EVERY_MAPPING, PERMISSIONS, topologyView } from './topology-view';
import type { HostView, MappingView, Permission, SigningKeysView } from './views';

export interface Setup {
  signingKeys: { fingerprint: string }[];
  keyThreshold: number;
  hosts: HostView[];
  confirmationThreshold: number;
}

export interface Intent extends Setup {
  party: string;
  namespaceKey: PublicKey;
  signingKeys: PublicKey[];
  hosts: { uid: string; permission: Permission }[];
}

const { NAMESPACE, PROOF_OF_OWNERSHIP, PROTOCOL } = SigningKeyUsage;

/** A signing key also signs the topology that names it, to prove that its owner agrees. */
export const signingKeyOf = (party: string, key: PublicKey): SigningPublicKey =>
  toTopologyKey(key, [
    ...(key.fingerprint === namespaceOf(party) ? [NAMESPACE] : []),
    PROOF_OF_OWNERSHIP,
    PROTOCOL,
  ]);

export type Mapping = NonNullable<MessageInitShape<typeof TopologyMappingSchema>['mapping']>;

export const addition = (mapping: Mapping, serial = 1): Uint8Array =>
  encodeTopology({ operation: Enums_TopologyChangeOp.ADD_REPLACE, serial, mapping: { mapping } });

export const rootDelegation = (namespace: string, targetKey: SigningPublicKey): Uint8Array =>
  addition({
    case: 'namespaceDelegation',
    value: { namespace, targetKey, restriction: { case: 'canSignAllMappings', value: {} } },
  });

/** The keys go into a PartyToKeyMapping, or into the PartyToParticipant as the Ledger API needs. */
export function buildTopology(intent: Intent, keysApart: boolean): Uint8Array[] {
  const { party, namespaceKey, keyThreshold: threshold } = intent;
  const keys = intent.signingKeys.map((key) => signingKeyOf(party, key));
  const own = intent.signingKeys.findIndex((key) => key.fingerprint === namespaceKey.fingerprint);
  const participants = intent.hosts.map(({ uid, permission }) => ({
    participantUid: uid,
    permission: PERMISSIONS[permission],
  }));
  return [
    rootDelegation(namespaceKey.fingerprint, keys[own] ?? toTopologyKey(namespaceKey, [NAMESPACE])),
    ...(keysApart
      ? [addition({ case: 'partyToKeyMapping', value: { party, threshold, signingKeys: keys } })]
      : []),
    addition({
      case: 'partyToParticipant',
      value: {
        party,
        threshold: intent.confirmationThreshold,
        participants,
        partySigningKeys: keysApart ? undefined : { keys, threshold },
      },
    }),
  ];
}

const sameSet = (a: string[], b: string[]): boolean =>
  String(a.toSorted()) === String(b.toSorted());

const hostText = ({ uid, permission, state }: HostView): string =>
  [uid, permission, state].filter(Boolean).join(' ');

export function hostingDifferences(
  intent: Setup,
  { hosts, threshold }: { hosts: HostView[]; threshold: number },
): string[] {
  const found = hosts.map((host) => hostText({ ...host, uid: shortId(host.uid) })).join(', ');
  return [
    !sameSet(hosts.map(hostText), intent.hosts.map(hostText)) && `its hosts are ${found || 'none'}`,
    threshold !== intent.confirmationThreshold && `its confirmation threshold is ${threshold}`,
  ].filter((difference) => difference !== false);
}

export function keyDifferences(intent: Setup, { keys, threshold }: SigningKeysView): string[] {
  const found = keys.map(({ fingerprint }) => fingerprint);
  const wanted = intent.signingKeys.map(({ fingerprint }) => fingerprint);
  return [
    !sameSet(found, wanted) && `its signing keys are ${found.map(shortId).join(', ') || 'none'}`,
    threshold !== intent.keyThreshold && `its key threshold is ${threshold}`,
    keys.some(({ usage }) => usage.length > 0 && !usage.includes('protocol')) &&
      'one of its keys may not sign transactions',
  ].filter((difference) => difference !== false);
}

function mappingDifferences(intent: Intent, mapping: MappingView): string[] {
  if (mapping.kind === 'Other') return [`it holds a mapping of the kind ${mapping.name}`];
  if (mapping.kind === 'NamespaceDelegation') {
    const { namespace, key, scope } = mapping;
    const own = intent.namespaceKey.fingerprint;
    return namespace === own && key.fingerprint === own && scope === EVERY_MAPPING
      ? []
      : [`it lets the key ${shortId(key.fingerprint)} sign ${scope} in ${shortId(namespace)}`];
  }
  return [
    ...(mapping.party === intent.party ? [] : [`it is for the party ${shortId(mapping.party)}`]),
    ...(mapping.kind === 'PartyToParticipant' ? hostingDifferences(intent, mapping) : []),
    ...(mapping.signingKeys ? keyDifferences(intent, mapping.signingKeys) : []),
  ];
}

/** Every way in which these transactions do more, less or other than what was asked for. */
export function topologyDifferences(intent: Intent, transactions: DecodedTopology[]): string[] {
  const views = transactions.map(topologyView);
  const mappings = views.map(({ mapping }) => mapping);
  const hostings = mappings.filter(({ kind }) => kind === 'PartyToParticipant').length;
  const keySets = mappings.filter((each) => 'signingKeys' in each && each.signingKeys).length;
  return [
    ...transactions.flatMap((each) => each.unknownFields.map((f) => `it has the unknown ${f}`)),
    ...views.flatMap(({ operation, serial, mapping }) => [
      ...(operation === 'add' ? [] : [`it does not add its ${mapping.kind}`]),
      ...(serial === 1 ? [] : [`its ${mapping.kind} has the serial ${serial}`]),
      ...mappingDifferences(intent, mapping),
    ]),
    ...(hostings === 1 ? [] : [`it names the hosts of ${hintOf(intent.party)} ${hostings} times`]),
    ...(keySets === 1 ? [] : [`it names the signing keys ${keySets} times`]),
  ];
}
