// What the topology in force says.
import { Enums_ParticipantPermission as Permission, Enums_TopologyChangeOp } from '#proto/protocol';
import type { PartyToParticipant, TopologyMapping, VettedPackages } from '#proto/protocol';
import type { SigningPublicKey } from '#proto/crypto';
import { fromTopologyKey } from '../../core/crypto/wire-keys';
import { microsOf } from '../../core/base/time';
import { StatusError } from '../base/errors';
import { keysAfter } from '../base/sorted-keys';
import type { TopologyEntry, TopologyStore } from './model';

export { Permission };

export type Mapping = TopologyMapping['mapping'];
export type MappingKind = NonNullable<Mapping['case']>;
type Mappings = { [Each in Mapping as NonNullable<Each['case']>]: Each['value'] };
export type MappingOf<Kind extends MappingKind> = Mappings[Kind];

export const fingerprintOf = (key: SigningPublicKey): string => fromTopologyKey(key).fingerprint;

export const keyFor = (kind: MappingKind, subject: string): string => `${kind} ${subject}`;

export function subjectOf(mapping: Mapping): string {
  switch (mapping.case) {
    case 'namespaceDelegation':
      return `${mapping.value.namespace} ${fingerprintOf(mapping.value.targetKey!)}`;
    case 'decentralizedNamespaceDefinition':
      return mapping.value.decentralizedNamespace;
    case 'partyToParticipant':
    case 'partyToKeyMapping':
      return mapping.value.party;
    case 'vettedPackages':
    case 'synchronizerTrustCertificate':
      return mapping.value.participantUid;
    case 'ownerToKeyMapping':
      return mapping.value.member;
    case 'mediatorSynchronizerState':
      return `${mapping.value.synchronizerId} ${mapping.value.group}`;
    case 'sequencerSynchronizerState':
    case 'synchronizerParametersState':
      return mapping.value.synchronizerId;
    default:
      throw new StatusError(
        'UNIMPLEMENTED',
        `The embedded ledger does not take the topology mapping ${mapping.case}. ` +
          'Use a network of kind docker or local.',
      );
  }
}

export const keyOf = (mapping: Mapping): string => keyFor(mapping.case!, subjectOf(mapping));

export const signingKeysIn = ({ publicKeys }: MappingOf<'ownerToKeyMapping'>): SigningPublicKey[] =>
  publicKeys.flatMap(({ key }) => (key.case === 'signingPublicKey' ? key.value : []));

export const mappingOf = (entry: Pick<TopologyEntry, 'transaction'>): Mapping =>
  entry.transaction.mapping!.mapping;

export const isRemoval = (entry: Pick<TopologyEntry, 'transaction'>): boolean =>
  entry.transaction.operation === Enums_TopologyChangeOp.REMOVE;

export type Heads = Pick<TopologyStore['heads'], 'get'>;

export function inForce<Kind extends MappingKind>(
  heads: Heads,
  kind: Kind,
  subject: string,
): MappingOf<Kind> | undefined {
  const head = heads.get(keyFor(kind, subject));
  return head && !isRemoval(head) ? (mappingOf(head).value as MappingOf<Kind>) : undefined;
}

export interface Hosting {
  threshold: number;
  participants: { participantUid: string; permission: Permission }[];
}

/** A participant hosts the party that has its own id, with no mapping. */
export function hostingOf({ heads }: TopologyStore, party: string): Hosting | undefined {
  const mapping = inForce(heads, 'partyToParticipant', party);
  if (mapping || !inForce(heads, 'synchronizerTrustCertificate', party)) return mapping;
  return {
    threshold: 1,
    participants: [{ participantUid: party, permission: Permission.SUBMISSION }],
  };
}

export const hostsOf = (store: TopologyStore, party: string): string[] =>
  hostingOf(store, party)?.participants.map(({ participantUid }) => participantUid) ?? [];

export const permissionOf = (
  store: TopologyStore,
  party: string,
  participantId: string,
): Permission | undefined =>
  hostingOf(store, party)?.participants.find((host) => host.participantUid === participantId)
    ?.permission;

/** The first `count` parties past `after` that start with `prefix`, and perhaps more, in no order. */
export function partiesAfter(
  { heads }: TopologyStore,
  after: string,
  prefix: string,
  count: number,
): string[] {
  return (['partyToParticipant', 'synchronizerTrustCertificate'] as const).flatMap((kind) => {
    const parties: string[] = [];
    for (const key of keysAfter(heads, keyFor(kind, after), keyFor(kind, prefix))) {
      const head = heads.get(key)!;
      if (!isRemoval(head) && parties.push(subjectOf(mappingOf(head))) === count) break;
    }
    return parties;
  });
}

/** The keys that sign a party's transactions. Those in its hosting mapping come first. */
export function signingKeysOf(
  { heads }: TopologyStore,
  party: string,
): Pick<NonNullable<PartyToParticipant['partySigningKeys']>, 'keys' | 'threshold'> | undefined {
  const separate = inForce(heads, 'partyToKeyMapping', party);
  return (
    inForce(heads, 'partyToParticipant', party)?.partySigningKeys ??
    (separate && { keys: separate.signingKeys, threshold: separate.threshold })
  );
}

export type Vetting = VettedPackages['packages'][number];

const vettingIndexes = new WeakMap<VettedPackages, Map<string, Vetting>>();

export function vettingOf({ heads }: TopologyStore, participantId: string): Map<string, Vetting> {
  const mapping = inForce(heads, 'vettedPackages', participantId);
  if (!mapping) return new Map();
  let index = vettingIndexes.get(mapping);
  if (!index) {
    index = new Map(mapping.packages.map((each) => [each.packageId, each]));
    vettingIndexes.set(mapping, index);
  }
  return index;
}

export function isVetted(
  store: TopologyStore,
  participantId: string,
  packageId: string,
  time: bigint,
): boolean {
  const vetting = vettingOf(store, participantId).get(packageId);
  if (!vetting) return false;
  const { validFromInclusive: from, validUntilExclusive: until } = vetting;
  return (!from || microsOf(from) <= time) && (!until || time < microsOf(until));
}
