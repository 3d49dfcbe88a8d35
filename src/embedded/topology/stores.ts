// The topology stores that a participant's Admin API reaches, and what a query finds in them.
import type { MessageInitShape } from '@bufbuild/protobuf';
import type { SignedTopologyTransaction as Signed } from '#proto/protocol';
import type * as api from '#proto/topology-admin';
import { microsOf } from '../../core/base/time';
import { uidOfMember } from '../../core/canton/ids';
import { missing, unreadable } from '../base/errors';
import { physicalId } from '../node/ledger';
import type { Participant } from '../node/participant';
import type { TopologyEntry, TopologyStore } from '../state/model';
import { addToAuthorized, addToSynchronizer, signersOf } from './manager';

export interface Store {
  id: MessageInitShape<typeof api.StoreIdSchema>;
  content: TopologyStore;
  add(batch: Signed[]): void;
}

export function storesOf(node: Participant, id?: api.StoreId): Store[] {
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

export function storeToWrite(node: Participant, id: api.StoreId | undefined): Store {
  if (!id?.store.case) throw unreadable('FieldNotSet(store)');
  return storesOf(node, id)[0];
}

export function isInTime(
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

/** Oldest first, so that each follows those that it relies on. */
export const entriesOf = (
  { history }: TopologyStore,
  wanted: (entry: TopologyEntry) => boolean,
): TopologyEntry[] =>
  [...history.values()]
    .flat()
    .filter(wanted)
    .sort((a, b) => Number(a.validFrom - b.validFrom));

export function find(
  node: Participant,
  query: api.BaseQuery | undefined,
  wanted: (entry: TopologyEntry) => boolean,
): { store: Store; entry: TopologyEntry }[] {
  if (!query) throw unreadable('FieldNotSet(base_query)');
  const matches = (entry: TopologyEntry): boolean =>
    entry.signed.proposal === query.proposals &&
    isInTime(entry, query.timeQuery) &&
    (!query.operation || query.operation === entry.transaction.operation) &&
    wanted(entry) &&
    signersOf(entry.signed).some((by) => by.startsWith(query.filterSignedKey));
  return storesOf(node, query.store).flatMap((store) =>
    entriesOf(store.content, matches).map((entry) => ({ store, entry })),
  );
}

/** `al::12` finds `alice::1220…`: each half is a prefix. */
export function matchesUid(uid: string, filter: string): boolean {
  const [name, namespace = ''] = uidOfMember(filter).split('::');
  const [ownName, ownNamespace] = uid.split('::');
  return ownName.startsWith(name) && ownNamespace.startsWith(namespace);
}

/** `type` is empty, or PAR, SEQ or MED. */
export const matchesMember = (member: string, type: string, filter: string): boolean =>
  (!type || member.startsWith(`${type}::`)) && matchesUid(uidOfMember(member), filter);
