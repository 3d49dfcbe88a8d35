// Parties and keys, summed up over the synchronizers that a participant is connected to.
import { create } from '@bufbuild/protobuf';
import type { Timestamp } from '@bufbuild/protobuf/wkt';
import { StoreIdSchema } from '#proto/topology-admin';
import * as api from '#proto/topology-aggregation';
import { implement, type Service } from '../api/service';
import { unreadable } from '../base/errors';
import * as validate from '../base/validate';
import { physicalId } from '../node/ledger';
import type { Participant } from '../node/participant';
import {
  hostingOf,
  hostsOf,
  isRemoval,
  mappingOf,
  signingKeysIn,
  subjectOf,
  type Mapping,
} from '../state/mappings';
import type { TopologyStore } from '../state/model';
import { entriesOf, isInTime, matchesMember, matchesUid, storesOf } from '../topology/stores';

const MEMBER_TYPES = ['PAR', 'SEQ', 'MED'];

interface View {
  ids: { synchronizerId: string; physicalSynchronizerId: string };
  topology: TopologyStore;
}

function asOfTime(store: TopologyStore, value: Timestamp): TopologyStore {
  const then = entriesOf(
    store,
    (entry) => !entry.signed.proposal && isInTime(entry, { case: 'snapshot', value }),
  );
  return { ...store, heads: new Map(then.map((entry) => [entry.key, entry])) };
}

function viewsOf(
  node: Participant,
  { synchronizerIds, asOf }: { synchronizerIds: string[]; asOf?: Timestamp },
): View[] {
  for (const value of synchronizerIds)
    validate.readable('synchronizer_ids', validate.uidComplaint(value));
  const ids = synchronizerIds.length > 0 ? synchronizerIds : node.connections().map(({ id }) => id);
  return [...new Set(ids)].map((value) => {
    const store = { case: 'synchronizer', value: { kind: { case: 'id', value } } } as const;
    const [{ content }] = storesOf(node, create(StoreIdSchema, { store }));
    return {
      ids: { synchronizerId: value, physicalSynchronizerId: physicalId(value) },
      topology: asOf ? asOfTime(content, asOf) : content,
    };
  });
}

const mappingsIn = ({ heads }: TopologyStore): Mapping[] =>
  [...heads.values()].filter((head) => !isRemoval(head)).map(mappingOf);

function partiesIn({ topology }: View, request: api.ListPartiesRequest): string[] {
  return mappingsIn(topology)
    .filter(
      (each) => each.case === 'partyToParticipant' || each.case === 'synchronizerTrustCertificate',
    )
    .map(subjectOf)
    .filter(
      (party) =>
        matchesUid(party, request.filterParty) &&
        hostsOf(topology, party).some((host) => matchesUid(host, request.filterParticipant)),
    );
}

function describeParty(party: string, views: View[]): api.ListPartiesResponse_Result {
  const hosts = views.flatMap(({ ids, topology }) =>
    (hostingOf(topology, party)?.participants ?? []).map(({ participantUid, permission }) => ({
      participantUid,
      ...ids,
      permission,
    })),
  );
  const participants = [...new Set(hosts.map((host) => host.participantUid))].map(
    (participantUid) => ({
      participantUid,
      synchronizers: hosts.filter((host) => host.participantUid === participantUid),
    }),
  );
  return create(api.ListPartiesResponse_ResultSchema, { party, participants });
}

// As in Canton, a limit of 0 means none at all.
const upTo = <Item>(limit: number, items: Iterable<Item>): Item[] =>
  [...items].slice(0, Math.max(limit, 0));

export const topologyAggregationService = (node: Participant): Service =>
  implement(api.TopologyAggregationService, {
    listParties(request) {
      const views = viewsOf(node, request);
      const parties = new Set(views.flatMap((view) => partiesIn(view, request)));
      return { results: upTo(request.limit, parties).map((party) => describeParty(party, views)) };
    },

    listKeyOwners(request) {
      const { filterKeyOwnerType: type, filterKeyOwnerUid: uid, limit } = request;
      if (type && !MEMBER_TYPES.includes(type)) {
        throw unreadable(`filterKeyOwnerType must be one of ${MEMBER_TYPES.join(', ')}`);
      }
      const results = viewsOf(node, request).flatMap(({ ids, topology }) =>
        mappingsIn(topology).flatMap((mapping) => {
          if (mapping.case !== 'ownerToKeyMapping') return [];
          if (!matchesMember(mapping.value.member, type, uid)) return [];
          const publicKeys = upTo(limit, mapping.value.publicKeys);
          return {
            ...ids,
            keyOwner: mapping.value.member,
            signingKeys: signingKeysIn({ ...mapping.value, publicKeys }),
            encryptionKeys: publicKeys.flatMap(({ key }) =>
              key.case === 'encryptionPublicKey' ? key.value : [],
            ),
          };
        }),
      );
      return { results };
    },
  });
