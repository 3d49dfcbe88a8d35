// The Admin API's reads of whole topology transactions, with their signatures.
import type { Timestamp } from '@bufbuild/protobuf/wkt';
import type * as api from '#proto/topology-admin';
import { microsOf, toTimestamp } from '../../core/base/time';
import {
  GENESIS_TIME,
  snapshotV1,
  snapshotV2,
  storedTransaction,
  type StoredTransaction,
} from '../../core/canton/topology-snapshot';
import type { Handlers } from '../api/service';
import { unreadable, wrongState } from '../base/errors';
import type { Participant } from '../node/participant';
import { mappingOf, subjectOf, type MappingKind } from '../state/mappings';
import type { TopologyEntry } from '../state/model';
import { entriesOf, find, storesOf } from '../topology/stores';

const CHUNK_BYTES = 1024 * 1024;

const KINDS_BY_CODE = new Map<string, MappingKind>([
  ['nsd', 'namespaceDelegation'],
  ['dnd', 'decentralizedNamespaceDefinition'],
  ['otk', 'ownerToKeyMapping'],
  ['dtc', 'synchronizerTrustCertificate'],
  ['pdp', 'participantPermission'],
  ['phl', 'partyHostingLimits'],
  ['vtp', 'vettedPackages'],
  ['ptp', 'partyToParticipant'],
  ['dop', 'synchronizerParametersState'],
  ['mds', 'mediatorSynchronizerState'],
  ['sds', 'sequencerSynchronizerState'],
  ['sep', 'sequencingDynamicParametersState'],
  ['ptk', 'partyToKeyMapping'],
  ['lsu', 'synchronizerUpgradeAnnouncement'],
  ['scs', 'sequencerConnectionSuccessor'],
]);

function kindOf(code: string): MappingKind {
  const kind = KINDS_BY_CODE.get(code);
  if (kind) return kind;
  throw unreadable(`The mapping code ${code} is none of ${[...KINDS_BY_CODE.keys()].join(', ')}`);
}

interface Selection {
  baseQuery?: api.BaseQuery;
  filterNamespace: string;
  includeMappings?: string[];
  excludeMappings?: string[];
}

const stored = ({ signed, validFrom, validUntil }: TopologyEntry): StoredTransaction =>
  storedTransaction(
    signed,
    toTimestamp(validFrom),
    validUntil === undefined ? undefined : toTimestamp(validUntil),
  );

function select(node: Participant, selection: Selection): StoredTransaction[] {
  const { baseQuery, filterNamespace, includeMappings = [], excludeMappings = [] } = selection;
  const [included, excluded] = [includeMappings.map(kindOf), excludeMappings.map(kindOf)];
  const found = find(node, baseQuery, (entry) => {
    const mapping = mappingOf(entry);
    return (
      (included.length === 0 || included.includes(mapping.case!)) &&
      !excluded.includes(mapping.case!) &&
      subjectOf(mapping).split('::').at(-1)!.startsWith(filterNamespace)
    );
  });
  return found.map(({ entry }) => stored(entry));
}

interface StateRequest {
  synchronizerStore?: api.StoreId;
  timestamp?: Timestamp;
}

function historyOf(
  node: Participant,
  { synchronizerStore, timestamp }: StateRequest,
): TopologyEntry[] {
  if (!synchronizerStore?.store.case) throw unreadable('FieldNotSet(synchronizer_store)');
  if (synchronizerStore.store.case !== 'synchronizer') {
    throw unreadable("synchronizer_store must name a synchronizer's store");
  }
  const [{ content }] = storesOf(node, synchronizerStore);
  return entriesOf(content, ({ validFrom }) => !timestamp || validFrom <= microsOf(timestamp));
}

/** What another synchronizer could be founded on. */
const genesisOf = (node: Participant, request: StateRequest): StoredTransaction[] =>
  historyOf(node, request).map(({ signed, validUntil }) =>
    storedTransaction(signed, GENESIS_TIME, validUntil === undefined ? undefined : GENESIS_TIME),
  );

function* chunksOf(bytes: Uint8Array): Generator<{ chunk: Uint8Array }> {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    yield { chunk: bytes.subarray(at, at + CHUNK_BYTES) };
  }
}

export const topologyExports = (
  node: Participant,
): Handlers<typeof api.TopologyManagerReadService.method> => ({
  listAll: (request) => ({ result: { items: select(node, request) } }),
  listAllV2: (request) => ({ result: { items: select(node, request) } }),
  exportTopologySnapshot: (request) => chunksOf(snapshotV1(select(node, request))),
  exportTopologySnapshotV2: (request) => chunksOf(snapshotV2(select(node, request))),
  genesisState: (request) => chunksOf(snapshotV1(genesisOf(node, request))),
  genesisStateV2: (request) => chunksOf(snapshotV2(genesisOf(node, request))),
  sequencerLsuState(request) {
    const history = historyOf(node, request);
    if (request.timestamp) return chunksOf(snapshotV2(history.map(stored)));
    throw wrongState('TOPOLOGY_NO_LSU_ANNOUNCED', 'No synchronizer upgrade has been announced.');
  },
});
