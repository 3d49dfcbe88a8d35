// Reads a topology transaction, and refuses one that no state could make valid.
import type { SigningPublicKey } from '#proto/crypto';
import { Enums_TopologyChangeOp, type PartyToParticipant } from '#proto/protocol';
import { toHex } from '../../core/base/bytes';
import { decodeTopology } from '../../core/crypto/topology';
import { WorkbenchError } from '../../core/base/errors';
import { unreadable } from '../base/errors';
import type { TopologyEntry } from '../state/model';
import { fingerprintOf, keyOf, Permission, type Mapping } from '../state/mappings';

export type ReadTransaction = Pick<TopologyEntry, 'key' | 'hash' | 'transaction'>;

const UID = /^(?:(?!::)[\w:\- ]){1,185}::[\w-]{1,68}$/;

export const isUid = (text: string): boolean => UID.test(text);

function keysFault(keys: SigningPublicKey[], threshold: number): string | undefined {
  if (keys.length === 0) return 'signing keys must not be empty';
  if (new Set(keys.map(fingerprintOf)).size < keys.length) return 'a signing key is listed twice';
  return threshold < 1 ? 'the signing threshold must be positive' : undefined;
}

function hostingFault(mapping: PartyToParticipant): string | undefined {
  const { party, threshold, participants, partySigningKeys: keys } = mapping;
  const uids = participants.map(({ participantUid }) => participantUid);
  const stray = [party, ...uids].find((uid) => !isUid(uid));
  if (stray !== undefined) return `Invalid unique identifier \`${stray}\``;
  if (threshold < 1) return 'the confirmation threshold must be positive';
  if (new Set(uids).size < uids.length) return 'a participant is listed twice';
  if (participants.some(({ permission }) => !permission || !(permission in Permission))) {
    return 'a participant has no permission';
  }
  return keys && keysFault(keys.keys, keys.threshold);
}

function faultOf(mapping: Mapping): string | undefined {
  switch (mapping.case) {
    case undefined:
      return 'the mapping is not set';
    case 'namespaceDelegation':
      return mapping.value.targetKey ? undefined : 'target_key is not set';
    case 'decentralizedNamespaceDefinition': {
      const { owners, threshold } = mapping.value;
      return threshold < 1 || threshold > owners.length ? 'the threshold cannot be met' : undefined;
    }
    case 'partyToParticipant':
      return hostingFault(mapping.value);
    case 'partyToKeyMapping':
      return keysFault(mapping.value.signingKeys, mapping.value.threshold);
    default:
      return undefined;
  }
}

export function readTransaction(
  bytes: Uint8Array,
  refuse: (reason: string) => Error = unreadable,
): ReadTransaction {
  try {
    const { transaction, hash, version } = decodeTopology(bytes);
    const mapping = transaction.mapping?.mapping ?? { case: undefined };
    const { ADD_REPLACE, REMOVE } = Enums_TopologyChangeOp;
    const fault =
      (version !== 30 && `version ${version} needs a later protocol version`) ||
      (transaction.serial < 1 && 'the serial must be positive') ||
      (![ADD_REPLACE, REMOVE].includes(transaction.operation) && 'the operation is not set') ||
      faultOf(mapping);
    if (fault) throw refuse(fault);
    return { key: keyOf(mapping), hash: toHex(hash), transaction };
  } catch (error) {
    throw error instanceof WorkbenchError ? refuse(error.message) : error;
  }
}
