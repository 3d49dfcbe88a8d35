import { SigningKeyUsage, type SigningPublicKey } from '#proto/crypto';
import {
  Enums_ParticipantPermission as WirePermission,
  Enums_TopologyChangeOp as Operation,
  Enums_TopologyMappingCode as MappingCode,
  type NamespaceDelegation,
  type PartyToParticipant,
  type TopologyMapping,
} from '#proto/protocol';
import { toBase64, toHex } from '../../core/base/bytes';
import { cantonHash, fromTopologyKey, HashPurpose, type DecodedTopology } from '../../core/crypto';
import { CURVE_LABELS } from '../../core/crypto/curves';
import { WorkbenchError } from '../../core/base/errors';
import { hintOf, shortId } from '../../core/canton/ids';
import { listed } from '../../core/base/words';
import type {
  HostView,
  KeyView,
  MappingView,
  Permission,
  SigningKeysView,
  TopologyView,
} from './views';

export const PERMISSIONS: Record<Permission, WirePermission> = {
  submission: WirePermission.SUBMISSION,
  confirmation: WirePermission.CONFIRMATION,
  observation: WirePermission.OBSERVATION,
};

export const EVERY_MAPPING = 'any topology';

const words = (name: string | undefined): string =>
  name?.toLowerCase().replaceAll('_', ' ') ?? 'unknown';

export function keyView(wire: SigningPublicKey): KeyView {
  const usage = wire.usage.map((each) => words(SigningKeyUsage[each]));
  try {
    const { fingerprint, curve, der } = fromTopologyKey(wire);
    return { fingerprint, curve, publicKey: toBase64(der), usage };
  } catch (error) {
    if (!(error instanceof WorkbenchError)) throw error;
    const fingerprint = toHex(cantonHash(HashPurpose.fingerprint, wire.publicKey));
    return { fingerprint, publicKey: toBase64(wire.publicKey), usage };
  }
}

export const signingKeysView = (keys: SigningPublicKey[], threshold: number): SigningKeysView => ({
  threshold,
  keys: keys.map(keyView),
});

export function scopeOf({ restriction, isRootDelegation }: NamespaceDelegation): string {
  if (restriction.case === 'canSignSpecificMapings') {
    return listed(restriction.value.mappings.map((code) => words(MappingCode[code])));
  }
  const all = restriction.case ? restriction.case === 'canSignAllMappings' : isRootDelegation;
  return all ? EVERY_MAPPING : 'any topology but delegations';
}

export function hostingView(
  { party, threshold, participants, partySigningKeys: keys }: PartyToParticipant,
  otherStates?: Map<string, string>,
): Extract<MappingView, { kind: 'PartyToParticipant' }> {
  const names = Object.keys(PERMISSIONS) as Permission[];
  const hosts = participants.map(({ participantUid: uid, permission, onboarding }): HostView => ({
    uid,
    permission: names.find((name) => PERMISSIONS[name] === permission) ?? 'unknown',
    state: onboarding ? 'onboarding' : otherStates?.get(uid),
  }));
  const signingKeys = keys && signingKeysView(keys.keys, keys.threshold);
  return { kind: 'PartyToParticipant', party, threshold, hosts, signingKeys };
}

function mappingView(
  mapping: TopologyMapping['mapping'] | undefined,
  otherStates: Map<string, string>,
): MappingView {
  if (mapping?.case === 'partyToParticipant') return hostingView(mapping.value, otherStates);
  if (mapping?.case === 'partyToKeyMapping') {
    const { party, signingKeys, threshold } = mapping.value;
    return {
      kind: 'PartyToKeyMapping',
      party,
      signingKeys: signingKeysView(signingKeys, threshold),
    };
  }
  if (mapping?.case === 'namespaceDelegation' && mapping.value.targetKey) {
    const { namespace, targetKey } = mapping.value;
    const scope = scopeOf(mapping.value);
    return { kind: 'NamespaceDelegation', namespace, key: keyView(targetKey), scope };
  }
  return { kind: 'Other', name: mapping?.case ?? 'unknown' };
}

const keyName = ({ fingerprint, curve }: KeyView): string =>
  `${shortId(fingerprint)} (${curve ? CURVE_LABELS[curve] : 'unknown kind'})`;

function keysSentence(party: string, { keys, threshold }: SigningKeysView): string {
  const who = keys.length === 1 ? 'the key' : `${threshold} of the keys`;
  return `Transactions of ${hintOf(party)} need a signature by ${who} ${listed(keys.map(keyName))}.`;
}

const VERBS = {
  submission: 'signs for and confirms',
  confirmation: 'confirms',
  observation: 'observes',
  unknown: 'has an unknown right over',
};

function meaningOf(mapping: MappingView): string[] {
  switch (mapping.kind) {
    case 'NamespaceDelegation': {
      const { key, scope, namespace } = mapping;
      return [`The key ${keyName(key)} may sign ${scope} in the namespace ${shortId(namespace)}.`];
    }
    case 'PartyToKeyMapping':
      return [keysSentence(mapping.party, mapping.signingKeys)];
    case 'PartyToParticipant': {
      const { party, hosts, threshold, signingKeys } = mapping;
      const confirming = hosts.filter(({ permission }) => permission !== 'observation').length;
      return [
        ...hosts.map(
          ({ uid, permission, state }) =>
            `${hintOf(uid)} hosts ${hintOf(party)} and ${VERBS[permission]} its transactions` +
            `${state ? ` (${state})` : ''}.`,
        ),
        ...(confirming > 1
          ? [`${threshold} of the ${confirming} confirming hosts must agree.`]
          : []),
        ...(signingKeys ? [keysSentence(party, signingKeys)] : []),
      ];
    }
    case 'Other':
      return [`A mapping of the kind ${mapping.name}, which is not about one party.`];
  }
}

export function topologyView(decoded: DecodedTopology): TopologyView {
  const { operation, serial, mapping: wire } = decoded.transaction;
  const mapping = mappingView(wire?.mapping, decoded.otherStates);
  return {
    hash: toHex(decoded.hash),
    version: decoded.version,
    operation:
      operation === Operation.ADD_REPLACE
        ? 'add'
        : operation === Operation.REMOVE
          ? 'remove'
          : 'unknown',
    serial,
    mapping,
    meaning: meaningOf(mapping),
  };
}
