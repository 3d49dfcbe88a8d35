// The Admin API's topology services, and its writes.
import { create, equals } from '@bufbuild/protobuf';
import * as protocol from '#proto/protocol';
import * as api from '#proto/topology-admin';
import { encodeTopology, topologyHash } from '../../core/crypto/topology';
import { exists, missing, StatusError, unreadable, wrongState } from '../base/errors';
import { implement, type Service } from '../api/service';
import type { Participant } from '../node/participant';
import type { TopologyEntry } from '../state/model';
import { authorityOver, signersOf, signWith } from '../topology/manager';
import { storeToWrite, type Store } from '../topology/stores';
import { readTransaction } from '../topology/well-formed';
import { topologyAggregationService } from './topology-aggregation';
import { topologyReadService } from './topology-reads';

type Signed = protocol.SignedTopologyTransaction;

type Proposal = Pick<protocol.TopologyTransaction, 'operation' | 'serial' | 'mapping'>;

const alreadyExists = (): Error =>
  exists(
    'TOPOLOGY_MAPPING_ALREADY_EXISTS',
    'A matching topology mapping authorized with the same keys already exists in this state',
  );

const noSigningKey = (): Error =>
  missing(
    'TOPOLOGY_NO_APPROPRIATE_SIGNING_KEY_IN_STORE',
    'Could not find an appropriate signing key to issue the topology transaction',
  );

/** A serial of 0 stands for the one that fits. */
function proposed({ content }: Store, { operation, serial, mapping }: Proposal): Uint8Array {
  const { key } = readTransaction(encodeTopology({ operation, serial: 1, mapping }));
  const head = content.heads.get(key);
  const current = head?.transaction.serial ?? 0;
  if (
    head?.transaction.operation === operation &&
    equals(protocol.TopologyMappingSchema, head.transaction.mapping!, mapping!)
  ) {
    if (serial && serial !== current) throw alreadyExists();
    return head.signed.transaction;
  }
  if (serial && serial !== current + 1) {
    throw wrongState(
      'TOPOLOGY_SERIAL_MISMATCH',
      `The given serial ${serial} did not match the expected serial ${current + 1}.`,
    );
  }
  return encodeTopology({ operation, serial: current + 1, mapping });
}

const latestWithHash = ({ content }: Store, hash: string): TopologyEntry | undefined =>
  [...content.history.values()]
    .flat()
    .findLast((entry) => entry.hash === hash && entry.validUntil === undefined);

function authorize(node: Participant, request: api.AuthorizeRequest): Signed {
  const store = storeToWrite(node, request.store);
  const { type } = request;
  if (!type.case) throw unreadable('FieldNotSet(type)');
  const transaction =
    type.case === 'proposal'
      ? proposed(store, { ...type.value, operation: type.value.change })
      : latestWithHash(store, type.value)?.signed.transaction;
  if (!transaction)
    throw missing(
      'TOPOLOGY_TRANSACTION_NOT_FOUND',
      `Topology transaction with hash ${type.value as string} does not exist or is not active or is not an active proposal`,
    );
  const read = readTransaction(transaction);
  const key = node.ledger.keyOf(node.name);
  const { fingerprint } = key.publicKey;
  const foreign = request.signedBy.find((each) => each !== fingerprint);
  if (foreign)
    throw wrongState(
      'TOPOLOGY_SECRET_KEY_NOT_IN_STORE',
      `Secret key with given fingerprint could not be found: ${foreign}`,
    );
  const before = latestWithHash(store, read.hash);
  if (
    before &&
    !before.signed.proposal &&
    type.case === 'proposal' &&
    signersOf(before.signed).includes(fingerprint)
  ) {
    throw alreadyExists();
  }
  if (!authorityOver(store.content.heads, read).key(fingerprint)) {
    throw noSigningKey();
  }
  const signatures = [signWith(key, transaction)];
  store.add([
    create(protocol.SignedTopologyTransactionSchema, {
      transaction,
      signatures,
      proposal: !request.mustFullyAuthorize,
    }),
  ]);
  return latestWithHash(store, read.hash)!.signed;
}

/** The ledger applies fixed rules to these, whatever a mapping would say. */
function checkNotFixed(mapping: protocol.TopologyMapping | undefined): void {
  if (mapping?.mapping.case !== 'synchronizerParametersState') return;
  throw new StatusError(
    'UNIMPLEMENTED',
    "The embedded ledger's synchronizer parameters are fixed. Use a network of kind docker or local.",
  );
}

/** Adds the node's signature, and stores nothing. */
function sign(node: Participant, request: api.SignTransactionsRequest): Signed[] {
  const { transactions, signedBy, forceFlags } = request;
  const reads = transactions.map((signed) => {
    if (signersOf(signed).length === 0) throw unreadable('Sequence signatures not set or empty');
    return readTransaction(signed.transaction);
  });
  const { heads } = storeToWrite(node, request.store).content;
  const key = node.ledger.keyOf(node.name);
  const { fingerprint } = key.publicKey;
  const isForced =
    signedBy.length > 0 && forceFlags.includes(api.ForceFlag.ALLOW_UNVALIDATED_SIGNING_KEYS);
  return transactions.map((signed, at) => {
    if (signedBy.some((each) => each !== fingerprint)) throw noSigningKey();
    if (!isForced && !authorityOver(heads, reads[at]).key(fingerprint)) throw noSigningKey();
    if (signersOf(signed).includes(fingerprint)) return signed;
    return { ...signed, signatures: [...signed.signatures, signWith(key, signed.transaction)] };
  });
}

export const topologyServices = (node: Participant): Service[] => [
  topologyReadService(node),
  topologyAggregationService(node),

  implement(api.TopologyManagerWriteService, {
    authorize(request) {
      if (request.type.case === 'proposal') checkNotFixed(request.type.value.mapping);
      return { transaction: authorize(node, request) };
    },
    generateTransactions: ({ proposals }) => ({
      generatedTransactions: proposals.map((proposal) => {
        const transaction = proposed(storeToWrite(node, proposal.store), proposal);
        return { serializedTransaction: transaction, transactionHash: topologyHash(transaction) };
      }),
    }),
    signTransactions: (request) => ({ transactions: sign(node, request) }),
    addTransactions({ store, transactions }) {
      storeToWrite(node, store).add(transactions);
      return {};
    },
  }),
];
