// The Ledger API's way to onboard a party that holds its own keys.
import { create, type MessageInitShape } from '@bufbuild/protobuf';
import { SigningKeyUsage as Usage } from '#proto/crypto';
import type { Signature } from '#proto/ledger';
import type * as api from '#proto/ledger-admin';
import { Enums_TopologyChangeOp, SignedTopologyTransactionSchema } from '#proto/protocol';
import { fromHex } from '../../core/base/bytes';
import type { PublicKey } from '../../core/crypto/keys';
import { encodeTopology, multiHash, topologyHash } from '../../core/crypto/topology';
import { fromLedgerKey, toTopologyKey, type WireSignature } from '../../core/crypto/wire-keys';
import { WorkbenchError } from '../../core/base/errors';
import { invalidArgument, invalidField } from '../base/errors';
import type { Participant } from '../node/participant';
import type { SynchronizerState } from '../state/model';
import * as validate from '../base/validate';
import { addToSynchronizer, signWith } from './manager';
import { hostsOf, isRemoval, mappingOf, Permission, type MappingKind } from '../state/mappings';
import { isUid, readTransaction } from './well-formed';

/** In the order in which they can rely on each other. */
const ONBOARDING_MAPPINGS: MappingKind[] = [
  'namespaceDelegation',
  'decentralizedNamespaceDefinition',
  'partyToKeyMapping',
  'partyToParticipant',
];

/** The two APIs' signatures have the same fields and numbers. */
const inTopology = ({ $typeName: _name, ...fields }: Signature): WireSignature => fields;

function connected(node: Participant, id: string): SynchronizerState {
  const found = node.connection(validate.synchronizerId(id, 'synchronizer'));
  if (found) return found;
  throw invalidArgument(`This node is not connected to the requested synchronizer ${id}.`);
}

function keyOf({ publicKey }: api.GenerateExternalPartyTopologyRequest): PublicKey {
  if (publicKey && !publicKey.format) throw invalidArgument('The public key must state its format');
  try {
    if (publicKey) return fromLedgerKey(publicKey);
  } catch (error) {
    throw error instanceof WorkbenchError ? invalidArgument(error.message) : error;
  }
  throw invalidArgument('Field `public_key` is not set');
}

export function generateTopology(
  node: Participant,
  request: api.GenerateExternalPartyTopologyRequest,
): MessageInitShape<typeof api.GenerateExternalPartyTopologyResponseSchema> {
  const key = keyOf(request);
  if (!node.connection(request.synchronizer))
    throw invalidArgument(`Unknown or not connected synchronizer ${request.synchronizer}`);
  if (!request.partyHint) throw invalidArgument('Party hint is empty');
  const party = `${validate.partyHint(request.partyHint)}::${key.fingerprint}`;
  const own = request.localParticipantObservationOnly
    ? Permission.OBSERVATION
    : Permission.CONFIRMATION;
  const participants = [
    { participantUid: node.id, permission: own },
    ...request.otherConfirmingParticipantUids.map((uid) => ({
      participantUid: uid,
      permission: Permission.CONFIRMATION,
    })),
    ...request.observingParticipantUids.map((uid) => ({
      participantUid: uid,
      permission: Permission.OBSERVATION,
    })),
  ];
  const uids = participants.map(({ participantUid }) => participantUid);
  const stray = uids.find((uid, at) => !isUid(uid) || uids.indexOf(uid) < at);
  if (stray !== undefined) {
    throw invalidArgument(
      `The participant \`${stray}\` is malformed or is named twice. This node is a host without being named.`,
    );
  }
  const confirming = participants.filter(
    ({ permission }) => permission === Permission.CONFIRMATION,
  ).length;
  const threshold = request.confirmationThreshold || confirming;
  if (threshold > confirming || threshold === 0) {
    throw invalidArgument('Confirmation threshold exceeds number of confirming participants');
  }
  const keys = [toTopologyKey(key, [Usage.NAMESPACE, Usage.PROOF_OF_OWNERSHIP, Usage.PROTOCOL])];
  const value = { party, threshold, participants, partySigningKeys: { keys, threshold: 1 } };
  const transaction = encodeTopology({
    operation: Enums_TopologyChangeOp.ADD_REPLACE,
    serial: 1,
    mapping: { mapping: { case: 'partyToParticipant', value } },
  });
  return {
    partyId: party,
    publicKeyFingerprint: key.fingerprint,
    topologyTransactions: [transaction],
    multiHash: multiHash([topologyHash(transaction)]),
  };
}

/** Adds this participant's consent. The party is in force once every host has given its own. */
export function allocateExternal(
  node: Participant,
  request: api.AllocateExternalPartyRequest,
  admit: (party: string) => void,
): string {
  const synchronizer = connected(node, request.synchronizer);
  if (request.onboardingTransactions.length === 0) {
    throw invalidField('onboarding_transactions.transactions', 'Transactions field is empty');
  }
  const all = request.onboardingTransactions.map((given) => {
    const read = readTransaction(given.transaction, (reason) =>
      invalidField('transaction', reason),
    );
    const mapping = mappingOf(read);
    const rank = ONBOARDING_MAPPINGS.indexOf(mapping.case!);
    if (rank < 0 || isRemoval(read))
      throw invalidArgument(`Unsupported transactions found: ${mapping.case}`);
    return { given, hash: fromHex(read.hash), mapping, rank };
  });
  const hostings = all.flatMap(({ mapping }) =>
    mapping.case === 'partyToParticipant' ? [mapping.value] : [],
  );
  if (hostings.length !== 1) {
    throw invalidArgument(
      `One transaction of type PartyToParticipant must be provided, got ${hostings.length}`,
    );
  }
  const [{ party, participants }] = hostings;
  if (participants.some(({ permission }) => permission === Permission.SUBMISSION)) {
    throw invalidArgument(
      'The PartyToParticipant transaction must not contain any node with Submission permission.',
    );
  }
  if (!participants.some(({ participantUid }) => participantUid === node.id)) {
    throw invalidArgument(
      `This node is not hosting the party either with Confirmation or Observation permission.`,
    );
  }
  if (hostsOf(synchronizer.topology, party).includes(node.id)) {
    throw invalidArgument(`Party ${party} already exists on synchronizer ${synchronizer.id}`);
  }
  admit(party);
  const multi = {
    transactionHashes: all.map(({ hash }) => hash),
    signatures: request.multiHashSignatures.map(inTopology),
  };
  const batch = all
    .sort((a, b) => a.rank - b.rank)
    .map(({ given: { transaction, signatures }, mapping }) => {
      const consent =
        mapping.case === 'partyToParticipant'
          ? [signWith(node.ledger.keyOf(node.name), transaction)]
          : [];
      return create(SignedTopologyTransactionSchema, {
        transaction,
        signatures: [...signatures.map(inTopology), ...consent],
        multiTransactionSignatures: [multi],
        proposal: mapping.case !== 'namespaceDelegation',
      });
    });
  addToSynchronizer(node.ledger, synchronizer, batch);
  return party;
}
