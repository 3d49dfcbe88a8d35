// The Admin API's topology services.
import { create, equals, type MessageInitShape } from '@bufbuild/protobuf';
import * as protocol from '#proto/protocol';
import * as api from '#proto/topology-admin';
import { fromHex } from '../../core/base/bytes';
import { encodeTopology } from '../../core/crypto/topology';
import { bareUid } from '../../core/canton/ids';
import { microsOf, toTimestamp } from '../../core/base/time';
import { exists, missing, StatusError, unreadable, wrongState } from '../base/errors';
import { implement, type Service } from '../api/service';
import { physicalId } from '../node/ledger';
import type { Participant } from '../node/participant';
import type { TopologyEntry, TopologyStore } from '../state/model';
import {
  addToAuthorized,
  addToSynchronizer,
  authorityOver,
  signersOf,
  signWith,
} from '../topology/manager';
import { fingerprintOf, mappingOf, type MappingKind, type MappingOf } from '../state/mappings';
import { readTransaction } from '../topology/well-formed';

type Signed = protocol.SignedTopologyTransaction;

interface Store {
  id: MessageInitShape<typeof api.StoreIdSchema>;
  content: TopologyStore;
  add(batch: Signed[]): void;
}

function storesOf(node: Participant, id?: api.StoreId): Store[] {
  const { ledger } = node;
  const own: Store = {
    id: { store: { case: 'authorized', value: {} } },
    content: node.state.authorized,
    add: (batch) => addToAuthorized(ledger, node.name, batch),
  };
  if (id?.store.case === 'authorized') return [own];
  const named =
    id?.store.case === 'synchronizer'
      ? node.connection(id.store.value.kind.value ?? '')
      : undefined;
  if (id?.store.case && !named) {
    throw missing(
      'TOPOLOGY_STORE_NOT_FOUND',
      'The topology store is not known, or its synchronizer is not connected.',
    );
  }
  const shared = (named ? [named] : node.connections()).map((synchronizer): Store => ({
    id: {
      store: {
        case: 'synchronizer',
        value: { kind: { case: 'physicalId', value: physicalId(synchronizer.id) } },
      },
    },
    content: synchronizer.topology,
    add: (batch) => addToSynchronizer(ledger, synchronizer, batch),
  }));
  return named ? shared : [own, ...shared];
}

function storeToWrite(node: Participant, id: api.StoreId | undefined): Store {
  if (!id?.store.case) throw unreadable('FieldNotSet(store)');
  return storesOf(node, id)[0];
}

function isInTime(
  { validFrom, validUntil }: TopologyEntry,
  time: api.BaseQuery['timeQuery'],
): boolean {
  if (time.case === 'snapshot') {
    const at = microsOf(time.value);
    return validFrom < at && (validUntil === undefined || at <= validUntil);
  }
  if (time.case !== 'range') return validUntil === undefined;
  const { from, until } = time.value;
  return (!from || microsOf(from) <= validFrom) && (!until || validFrom <= microsOf(until));
}

interface Found<Item> {
  context: MessageInitShape<typeof api.BaseResultSchema>;
  item: Item;
}

function list<Kind extends MappingKind>(
  node: Participant,
  query: api.BaseQuery | undefined,
  kind: Kind,
  wanted: (mapping: MappingOf<Kind>) => boolean,
): Found<MappingOf<Kind>>[] {
  if (!query) throw unreadable('FieldNotSet(base_query)');
  return storesOf(node, query.store).flatMap((store) =>
    [...store.content.history.values()]
      .flat()
      .filter(
        (entry) => mappingOf(entry).case === kind && entry.signed.proposal === query.proposals,
      )
      .filter((entry) => isInTime(entry, query.timeQuery))
      .filter(({ transaction }) => !query.operation || query.operation === transaction.operation)
      .filter(({ signed }) => signersOf(signed).some((by) => by.startsWith(query.filterSignedKey)))
      .filter((entry) => wanted(mappingOf(entry).value as MappingOf<Kind>))
      .map((entry) => ({
        item: mappingOf(entry).value as MappingOf<Kind>,
        context: {
          store: store.id,
          sequenced: toTimestamp(entry.validFrom),
          validFrom: toTimestamp(entry.validFrom),
          validUntil: entry.validUntil === undefined ? undefined : toTimestamp(entry.validUntil),
          operation: entry.transaction.operation,
          transactionHash: fromHex(entry.hash),
          serial: entry.transaction.serial,
          signedByFingerprints: signersOf(entry.signed),
        },
      })),
  );
}

/** `al::12` finds `alice::1220…`: each half is a prefix. */
function matchesUid(uid: string, filter: string): boolean {
  const [name, namespace = ''] = bareUid(filter).split('::');
  const [ownName, ownNamespace] = uid.split('::');
  return ownName.startsWith(name) && ownNamespace.startsWith(namespace);
}

function proposed({ content }: Store, proposal: api.AuthorizeRequest_Proposal): Uint8Array {
  const { mapping, change: operation } = proposal;
  const { key } = readTransaction(encodeTopology({ operation, serial: 1, mapping }));
  const head = content.heads.get(key);
  const current = head?.transaction.serial ?? 0;
  const same =
    head?.transaction.operation === operation &&
    equals(protocol.TopologyMappingSchema, head.transaction.mapping!, mapping!);
  if (same && (proposal.serial || current) === current) return head.signed.transaction;
  if ((proposal.serial || current + 1) !== current + 1 && head) {
    throw wrongState(
      'TOPOLOGY_SERIAL_MISMATCH',
      `The given serial ${proposal.serial} did not match the expected serial ${current + 1}.`,
    );
  }
  return encodeTopology({ operation, serial: proposal.serial || current + 1, mapping });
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
      ? proposed(store, type.value)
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
    throw exists(
      'TOPOLOGY_MAPPING_ALREADY_EXISTS',
      'A matching topology mapping authorized with the same keys already exists in this state',
    );
  }
  if (!authorityOver(store.content.heads, read).key(fingerprint)) {
    throw missing(
      'TOPOLOGY_NO_APPROPRIATE_SIGNING_KEY_IN_STORE',
      'Could not find an appropriate signing key to issue the topology transaction',
    );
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

export const topologyServices = (node: Participant): Service[] => [
  implement(api.TopologyManagerReadService, {
    listNamespaceDelegation: ({
      baseQuery,
      filterNamespace,
      filterTargetKeyFingerprint: target,
    }) => ({
      results: list(
        node,
        baseQuery,
        'namespaceDelegation',
        ({ namespace, targetKey }) =>
          namespace.startsWith(filterNamespace) &&
          (!target || fingerprintOf(targetKey!) === target),
      ),
    }),
    listPartyToKeyMapping: ({ baseQuery, filterParty }) => ({
      results: list(node, baseQuery, 'partyToKeyMapping', ({ party }) =>
        matchesUid(party, filterParty),
      ),
    }),
    listPartyToParticipant: ({ baseQuery, filterParty, filterParticipant }) => ({
      results: list(
        node,
        baseQuery,
        'partyToParticipant',
        ({ party, participants }) =>
          matchesUid(party, filterParty) &&
          (!filterParticipant ||
            participants.some(({ participantUid }) =>
              matchesUid(participantUid, filterParticipant),
            )),
      ),
    }),
    listSynchronizerTrustCertificate: ({ baseQuery, filterUid }) => ({
      results: list(node, baseQuery, 'synchronizerTrustCertificate', ({ participantUid }) =>
        matchesUid(participantUid, filterUid),
      ),
    }),
    listSynchronizerParametersState: ({ baseQuery, filterSynchronizerId }) => ({
      results: list(node, baseQuery, 'synchronizerParametersState', ({ synchronizerId }) =>
        matchesUid(synchronizerId, filterSynchronizerId),
      ).map(({ context, item }) => ({ context, item: item.synchronizerParameters })),
    }),
  }),

  implement(api.TopologyManagerWriteService, {
    authorize(request) {
      if (request.type.case === 'proposal') checkNotFixed(request.type.value.mapping);
      return { transaction: authorize(node, request) };
    },
    addTransactions({ store, transactions }) {
      storeToWrite(node, store).add(transactions);
      return {};
    },
  }),
];
