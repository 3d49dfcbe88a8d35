import { create, toBinary, type MessageInitShape } from '@bufbuild/protobuf';
import * as v30 from '#proto/protocol';
import * as v31 from '#proto/protocol-v31';
import { UntypedVersionedMessageSchema } from '#proto/version';
import { toHex } from '../base/bytes';
import { inputError } from '../base/errors';
import { decodeExactly } from './decode-exactly';
import { cantonHash, HashPurpose, int32 } from './hash';
import { unknownFieldsOf } from './unknown-fields';

/** Synchronizers take v31 from protocol version 37 on, and v30 always. */
export type TopologyVersion = 30 | 31;

export interface DecodedTopology {
  version: TopologyVersion;
  /** In the shape of v30, whichever version the bytes have. */
  transaction: v30.TopologyTransaction;
  /** By participant uid, the v31 hosting states that v30 cannot express. */
  otherStates: Map<string, string>;
  unknownFields: string[];
  bytes: Uint8Array;
  hash: Uint8Array;
}

/** What one signature on one transaction covers; `bytes` is the versioned wrapper. */
export const topologyHash = (bytes: Uint8Array): Uint8Array =>
  cantonHash(HashPurpose.topologyTransaction, bytes);

/** What one signature on several transactions covers: the set of their hashes. */
export function multiHash(hashes: readonly Uint8Array[]): Uint8Array {
  const distinct = [...new Map(hashes.map((hash) => [toHex(hash), hash])).values()];
  const parts = distinct.sort(Buffer.compare).flatMap((hash) => [int32(hash.length), hash]);
  return cantonHash(HashPurpose.topologyMultiHash, int32(distinct.length), ...parts);
}

export function encodeTopology(
  init: MessageInitShape<typeof v30.TopologyTransactionSchema>,
  version: TopologyVersion = 30,
): Uint8Array {
  const transaction = create(v30.TopologyTransactionSchema, init);
  const value =
    version === 30
      ? toBinary(v30.TopologyTransactionSchema, transaction)
      : toBinary(v31.TopologyTransactionSchema, toV31(transaction));
  const wrapper = create(UntypedVersionedMessageSchema, {
    wrapper: { case: 'data', value },
    version,
  });
  return toBinary(UntypedVersionedMessageSchema, wrapper);
}

export function decodeTopology(bytes: Uint8Array): DecodedTopology {
  const wrapper = readable(() => decodeExactly(UntypedVersionedMessageSchema, bytes));
  const { version } = wrapper;
  if (version !== 30 && version !== 31) {
    throw inputError(
      `The topology transaction has version ${version}, and only 30 and 31 are known.`,
      'Check that it is a topology transaction, or update Canton Workbench.',
    );
  }
  // Read with the v30 schema, v31 would lose its keys and states without an error.
  const schema = version === 30 ? v30.TopologyTransactionSchema : v31.TopologyTransactionSchema;
  const message = readable(() => decodeExactly(schema, wrapper.wrapper.value ?? new Uint8Array()));
  const otherStates = new Map<string, string>();
  return {
    version,
    transaction:
      message.$typeName === v30.TopologyTransactionSchema.typeName
        ? message
        : fromV31(message as v31.TopologyTransaction, otherStates),
    otherStates,
    unknownFields: [wrapper, message].flatMap(unknownFieldsOf),
    bytes,
    hash: topologyHash(bytes),
  };
}

function readable<T>(decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    throw inputError(
      'The topology transaction cannot be decoded.',
      'Check that it is whole.',
      error,
    );
  }
}

function toV31({ operation, serial, mapping }: v30.TopologyTransaction): v31.TopologyTransaction {
  const content = mapping?.mapping;
  if (content?.case !== 'partyToParticipant') {
    return create(v31.TopologyTransactionSchema, {
      operation,
      serial,
      mapping: { mapping: content },
    });
  }
  const { party, threshold, partySigningKeys } = content.value;
  const participants = content.value.participants.map((host) => ({
    participantUid: host.participantUid,
    permission: host.permission,
    state: host.onboarding ? v31.HostingState.ONBOARDING : v31.HostingState.ACTIVE,
  }));
  const value = { party, threshold, participants, partySigningKeys };
  return create(v31.TopologyTransactionSchema, {
    operation,
    serial,
    mapping: { mapping: { case: 'partyToParticipant', value } },
  });
}

function fromV31(
  { operation, serial, mapping }: v31.TopologyTransaction,
  otherStates: Map<string, string>,
): v30.TopologyTransaction {
  const content = mapping?.mapping;
  if (content?.case !== 'partyToParticipant') {
    return create(v30.TopologyTransactionSchema, {
      operation,
      serial,
      mapping: { mapping: content },
    });
  }
  const { party, threshold, partySigningKeys } = content.value;
  const { ACTIVE, ONBOARDING } = v31.HostingState;
  const participants = content.value.participants.map(({ participantUid, permission, state }) => {
    if (state !== ACTIVE && state !== ONBOARDING) {
      otherStates.set(participantUid, v31.HostingState[state]?.toLowerCase() ?? `state ${state}`);
    }
    return { participantUid, permission, onboarding: state === ONBOARDING ? {} : undefined };
  });
  const value = { party, threshold, participants, partySigningKeys };
  return create(v30.TopologyTransactionSchema, {
    operation,
    serial,
    mapping: { mapping: { case: 'partyToParticipant', value } },
  });
}
