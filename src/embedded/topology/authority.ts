// Whose signatures a topology transaction needs, and which keys speak for a namespace.
import { equals } from '@bufbuild/protobuf';
import { SigningKeysWithThresholdSchema, SigningKeyUsage } from '#proto/crypto';
import type { SigningPublicKey } from '#proto/crypto';
import { Enums_TopologyMappingCode as Code, type PartyToParticipant } from '#proto/protocol';
import type { NamespaceDelegation } from '#proto/protocol';
import { namespaceOf, uidOfMember } from '../../core/canton/ids';
import { fingerprintOf, inForce, signingKeysIn, keyFor } from '../state/mappings';
import type { Heads, Mapping, MappingKind } from '../state/mappings';

const CODES: Partial<Record<MappingKind, Code>> = {
  namespaceDelegation: Code.NAMESPACE_DELEGATION,
  decentralizedNamespaceDefinition: Code.DECENTRALIZED_NAMESPACE_DEFINITION,
  partyToParticipant: Code.PARTY_TO_PARTICIPANT,
  partyToKeyMapping: Code.PARTY_TO_KEY_MAPPING,
  ownerToKeyMapping: Code.OWNER_TO_KEY_MAPPING,
  mediatorSynchronizerState: Code.MEDIATOR_SYNCHRONIZER_STATE,
  sequencerSynchronizerState: Code.SEQUENCER_SYNCHRONIZER_STATE,
  vettedPackages: Code.VETTED_PACKAGES,
  synchronizerTrustCertificate: Code.SYNCHRONIZER_TRUST_CERTIFICATE,
  synchronizerParametersState: Code.SYNCHRONIZER_PARAMETERS_STATE,
};

export interface Requirement {
  /** One namespace of each list must sign. */
  namespaces: string[][];
  /** New keys must each sign, to prove that they are held. */
  keys: SigningPublicKey[];
}

const added = (
  now: SigningPublicKey[] = [],
  before: SigningPublicKey[] = [],
): SigningPublicKey[] => {
  const known = before.map(fingerprintOf);
  return now.filter((key) => !known.includes(fingerprintOf(key)));
};

function hostingRequirement(now: PartyToParticipant, before?: PartyToParticipant): Requirement {
  const party = namespaceOf(now.party);
  const [keys, oldKeys] = [now.partySigningKeys, before?.partySigningKeys];
  const sameKeys =
    keys && oldKeys ? equals(SigningKeysWithThresholdSchema, keys, oldKeys) : keys === oldKeys;
  const namespaces = now.threshold === before?.threshold && sameKeys ? [] : [[party]];
  const hosts = [...now.participants, ...(before?.participants ?? [])];
  for (const uid of new Set(hosts.map((host) => host.participantUid))) {
    const [is, was] = [now, before].map((mapping) =>
      mapping?.participants.find(({ participantUid }) => participantUid === uid),
    );
    const host = namespaceOf(uid);
    // A lower number is a stronger permission.
    if (is && (!was || is.permission < was.permission)) namespaces.push([party], [host]);
    else if (was && (!is || is.permission > was.permission)) namespaces.push([party, host]);
    if (is && was && !is.onboarding !== !was.onboarding)
      namespaces.push([is.onboarding ? party : host]);
  }
  return {
    namespaces: namespaces.length > 0 ? namespaces : [[party]],
    keys: added(keys?.keys, oldKeys?.keys),
  };
}

/** `before` is the mapping in force under the same key. */
function requirementOf(mapping: Mapping, before: Mapping | undefined): Requirement {
  const only = (id: string): Requirement => ({ namespaces: [[id]], keys: [] });
  switch (mapping.case) {
    case 'namespaceDelegation':
      return only(mapping.value.namespace);
    case 'decentralizedNamespaceDefinition': {
      const old = before?.case === mapping.case ? before.value : undefined;
      const joining = mapping.value.owners.filter((owner) => !old?.owners.includes(owner));
      const all = old ? [...joining, old.decentralizedNamespace] : joining;
      return { namespaces: all.map((each) => [each]), keys: [] };
    }
    case 'partyToParticipant':
      return hostingRequirement(
        mapping.value,
        before?.case === mapping.case ? before.value : undefined,
      );
    case 'partyToKeyMapping': {
      const oldKeys = before?.case === mapping.case ? before.value.signingKeys : [];
      const keys = added(mapping.value.signingKeys, oldKeys);
      return { ...only(namespaceOf(mapping.value.party)), keys };
    }
    case 'ownerToKeyMapping': {
      const oldKeys = before?.case === mapping.case ? signingKeysIn(before.value) : [];
      const keys = added(signingKeysIn(mapping.value), oldKeys);
      return { ...only(namespaceOf(uidOfMember(mapping.value.member))), keys };
    }
    case 'vettedPackages':
    case 'synchronizerTrustCertificate':
      return only(namespaceOf(mapping.value.participantUid));
    case 'mediatorSynchronizerState':
    case 'sequencerSynchronizerState':
    case 'synchronizerParametersState':
      return only(namespaceOf(mapping.value.synchronizerId));
    default:
      return only('');
  }
}

function permits({ restriction, isRootDelegation }: NamespaceDelegation, code?: Code): boolean {
  if (restriction.case === 'canSignSpecificMapings')
    return restriction.value.mappings.includes(code!);
  const all = restriction.case ? restriction.case === 'canSignAllMappings' : isRootDelegation;
  return all || code !== Code.NAMESPACE_DELEGATION;
}

/** Keys that a mapping carries and that may vouch for it themselves. */
function ownKeys(mapping: Mapping | undefined): SigningPublicKey[] {
  if (mapping?.case === 'namespaceDelegation') return [mapping.value.targetKey!];
  const keys = mapping?.case === 'partyToParticipant' ? mapping.value.partySigningKeys?.keys : [];
  return keys?.filter(({ usage }) => usage.includes(SigningKeyUsage.NAMESPACE)) ?? [];
}

/** Answers, for one transaction, which keys count and whether they are enough. */
export class Authority {
  readonly requirement: Requirement;

  constructor(
    private readonly heads: Heads,
    private readonly mapping: Mapping,
    private readonly before: Mapping | undefined,
  ) {
    this.requirement = requirementOf(mapping, before);
  }

  /** The key with that fingerprint, if its signature counts here. */
  key(fingerprint: string): SigningPublicKey | undefined {
    for (const namespace of this.requirement.namespaces.flat()) {
      for (const owner of this.ownersOf(namespace).owners) {
        const key = this.keyOfNamespace(owner, fingerprint);
        if (key) return key;
      }
    }
    return this.requirement.keys.find((key) => fingerprintOf(key) === fingerprint);
  }

  /** The namespaces and keys that have yet to sign. */
  lacking(signers: string[]): string[] {
    const signed = (namespace: string): boolean => {
      const { owners, threshold } = this.ownersOf(namespace);
      const agreeing = owners.filter((owner) =>
        signers.some((by) => this.keyOfNamespace(owner, by)),
      );
      return agreeing.length >= threshold;
    };
    const { namespaces, keys } = this.requirement;
    return [
      ...namespaces.filter((any) => !any.some(signed)).map(([first]) => first),
      ...keys.map(fingerprintOf).filter((key) => !signers.includes(key)),
    ];
  }

  private ownersOf(namespace: string): { owners: string[]; threshold: number } {
    const shared = inForce(this.heads, 'decentralizedNamespaceDefinition', namespace);
    return shared ?? { owners: [namespace], threshold: 1 };
  }

  private keyOfNamespace(namespace: string, fingerprint: string): SigningPublicKey | undefined {
    const subject = `${namespace} ${fingerprint}`;
    const delegation = inForce(this.heads, 'namespaceDelegation', subject);
    if (delegation) {
      return permits(delegation, CODES[this.mapping.case!]) ? delegation.targetKey : undefined;
    }
    const revoked = this.heads.get(keyFor('namespaceDelegation', subject)) !== undefined;
    if (revoked || fingerprint !== namespace) return undefined;
    const own = [...ownKeys(this.mapping), ...ownKeys(this.before)];
    return own.find((key) => fingerprintOf(key) === fingerprint);
  }
}
