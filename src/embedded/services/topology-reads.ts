// The Admin API's lists of topology mappings.
import type { MessageInitShape } from '@bufbuild/protobuf';
import * as api from '#proto/topology-admin';
import { fromHex } from '../../core/base/bytes';
import { toTimestamp } from '../../core/base/time';
import { implement, type Service } from '../api/service';
import type { Participant } from '../node/participant';
import { fingerprintOf, mappingOf, type MappingKind, type MappingOf } from '../state/mappings';
import type { TopologyEntry } from '../state/model';
import { signersOf } from '../topology/manager';
import { find, matchesMember, matchesUid, storesOf } from '../topology/stores';
import { topologyExports } from './topology-exports';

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
  const itemOf = (entry: TopologyEntry): MappingOf<Kind> =>
    mappingOf(entry).value as MappingOf<Kind>;
  const found = find(
    node,
    query,
    (entry) => mappingOf(entry).case === kind && wanted(itemOf(entry)),
  );
  return found.map(({ store, entry }) => ({
    item: itemOf(entry),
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
  }));
}

/** For the mappings that this ledger refuses to store. The query is checked all the same. */
const noneIn =
  (node: Participant) =>
  ({ baseQuery }: { baseQuery?: api.BaseQuery }): { results: never[] } => {
    find(node, baseQuery, () => false);
    return { results: [] };
  };

export const topologyReadService = (node: Participant): Service =>
  implement(api.TopologyManagerReadService, {
    ...topologyExports(node),
    listAvailableStores: () => ({ storeIds: storesOf(node).map(({ id }) => id) }),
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
    listDecentralizedNamespaceDefinition: ({ baseQuery, filterNamespace }) => ({
      results: list(node, baseQuery, 'decentralizedNamespaceDefinition', (definition) =>
        definition.decentralizedNamespace.startsWith(filterNamespace),
      ),
    }),
    listOwnerToKeyMapping: ({ baseQuery, filterKeyOwnerType, filterKeyOwnerUid }) => ({
      results: list(node, baseQuery, 'ownerToKeyMapping', ({ member }) =>
        matchesMember(member, filterKeyOwnerType, filterKeyOwnerUid),
      ),
    }),
    listVettedPackages: ({ baseQuery, filterParticipant }) => ({
      results: list(node, baseQuery, 'vettedPackages', ({ participantUid }) =>
        matchesUid(participantUid, filterParticipant),
      ),
    }),
    listMediatorSynchronizerState: ({ baseQuery, filterSynchronizerId }) => ({
      results: list(node, baseQuery, 'mediatorSynchronizerState', ({ synchronizerId }) =>
        matchesUid(synchronizerId, filterSynchronizerId),
      ),
    }),
    listSequencerSynchronizerState: ({ baseQuery, filterSynchronizerId }) => ({
      results: list(node, baseQuery, 'sequencerSynchronizerState', ({ synchronizerId }) =>
        matchesUid(synchronizerId, filterSynchronizerId),
      ),
    }),
    listParticipantSynchronizerPermission: noneIn(node),
    listPartyHostingLimits: noneIn(node),
    listSequencingParametersState: noneIn(node),
    listLsuAnnouncement: noneIn(node),
    listLsuSequencerConnectionSuccessor: noneIn(node),
  });
