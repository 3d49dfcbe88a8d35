import { fromBinary, type DescMessage } from '@bufbuild/protobuf';
import { BinaryReader } from '@bufbuild/protobuf/wire';
import { beforeAll, expect, test } from 'vitest';
import { PackageService, SynchronizerConnectivityService } from '#proto/admin-participant';
import { SigningKeyUsage as Usage } from '#proto/crypto';
import { PartyManagementService } from '#proto/ledger-admin';
import {
  Enums_ParticipantPermission as Permission,
  Enums_TopologyChangeOp as Op,
  SignedTopologyTransactionSchema,
} from '#proto/protocol';
import * as admin from '#proto/topology-admin';
import { TopologyAggregationService } from '#proto/topology-aggregation';
import { UntypedVersionedMessageSchema } from '#proto/version';
import { toHex } from '../../src/core/base/bytes';
import { namespaceOf } from '../../src/core/canton/ids';
import { GENESIS_TIME } from '../../src/core/canton/topology-snapshot';
import {
  decodeTopology,
  encodeTopology,
  PrivateKey,
  topologyHash,
  toTopologyKey,
} from '../../src/core/crypto';
import { eventually } from '../support/eventually';
import { onEveryLedger, unique } from '../support/ledgers';
import { signatureBy } from './external';
import { all, outcomeOf, Stage } from './stage';

function unwrap<Schema extends DescMessage>(schema: Schema, bytes: Uint8Array) {
  const { wrapper, version } = fromBinary(UntypedVersionedMessageSchema, bytes);
  expect(version).toBe(30);
  return fromBinary(schema, wrapper.value!);
}

const joined = async (stream) =>
  Buffer.concat((await all<{ chunk: Uint8Array }>(stream)).map(({ chunk }) => chunk));

async function itemsOfV2(stream) {
  const reader = new BinaryReader(await joined(stream));
  const items: admin.TopologyTransactions_Item[] = [];
  while (reader.pos < reader.len)
    items.push(unwrap(admin.TopologyTransactions_ItemSchema, reader.bytes()));
  return items;
}

const kindOf = ({ transaction }) =>
  decodeTopology(unwrap(SignedTopologyTransactionSchema, transaction).transaction).transaction
    .mapping!.mapping.case;

onEveryLedger('topology that others sign and read', (network) => {
  const key = PrivateKey.generate();
  const namespace = key.publicKey.fingerprint;
  const party = `${unique('generated')}::${namespace}`;
  let stage: Stage, store, baseQuery, host: string, mapping;
  const read = () => stage.first.admin.service(admin.TopologyManagerReadService);
  const write = (on = stage.first) => on.admin.service(admin.TopologyManagerWriteService);
  const sums = () => stage.first.admin.service(TopologyAggregationService);
  const generate = (serial = 0) =>
    write().generateTransactions({
      proposals: [{ operation: Op.ADD_REPLACE, serial, mapping, store }],
    });

  beforeAll(async () => {
    stage = new Stage(network());
    store = { store: { case: 'synchronizer', value: { kind: { case: 'id', value: stage.here } } } };
    baseQuery = { store, timeQuery: { case: 'headState', value: {} } };
    host = (await stage.first.ledger.service(PartyManagementService).getParticipantId({}))
      .participantId;
    const keys = [
      toTopologyKey(key.publicKey, [Usage.NAMESPACE, Usage.PROTOCOL, Usage.PROOF_OF_OWNERSHIP]),
    ];
    const participants = [{ participantUid: host, permission: Permission.CONFIRMATION }];
    const value = { party, threshold: 1, participants, partySigningKeys: { threshold: 1, keys } };
    mapping = { mapping: { case: 'partyToParticipant', value } };
  });

  test('a generated transaction is signed by its owner and its host, and then added', async () => {
    expect(await outcomeOf(generate(2))).toBe('FAILED_PRECONDITION TOPOLOGY_SERIAL_MISMATCH');
    const [{ serializedTransaction: transaction, transactionHash }] = (await generate())
      .generatedTransactions;
    expect(toHex(transaction)).toBe(
      toHex(encodeTopology({ operation: Op.ADD_REPLACE, serial: 1, mapping })),
    );
    expect(toHex(transactionHash)).toBe(toHex(topologyHash(transaction)));

    const own = { transaction, signatures: [signatureBy(key, transactionHash)], proposal: true };
    const request = { store, transactions: [own] };
    const noKey = 'NOT_FOUND TOPOLOGY_NO_APPROPRIATE_SIGNING_KEY_IN_STORE';
    expect(await outcomeOf(write(stage.second).signTransactions(request))).toBe(noKey);
    expect(await outcomeOf(write().signTransactions({ ...request, signedBy: [namespace] }))).toBe(
      noKey,
    );
    expect(
      await outcomeOf(write().signTransactions({ store, transactions: [{ transaction }] })),
    ).toBe('INVALID_ARGUMENT PROTO_DESERIALIZATION_FAILURE');
    const once = await write().signTransactions(request);
    const { transactions } = await write().signTransactions({
      store,
      transactions: once.transactions,
    });
    expect(transactions[0].signatures.map(({ signedBy }) => signedBy).sort()).toEqual(
      [namespace, namespaceOf(host)].sort(),
    );
    expect((await sums().listParties({ filterParty: party, limit: 1 })).results).toEqual([]);

    await write().addTransactions({ store, transactions });
    await stage.known(party);
    expect(toHex((await generate()).generatedTransactions[0].transactionHash)).toBe(
      toHex(transactionHash),
    );
    expect(await outcomeOf(generate(2))).toBe('ALREADY_EXISTS TOPOLOGY_MAPPING_ALREADY_EXISTS');
  });

  test('parties are listed with their hosts', async () => {
    const found = async (request) =>
      (await sums().listParties({ filterParty: party, limit: 5, ...request })).results;
    const synchronizers = [{ synchronizerId: stage.here, permission: Permission.CONFIRMATION }];
    await eventually(async () =>
      expect(await found({})).toMatchObject([
        { party, participants: [{ participantUid: host, synchronizers }] },
      ]),
    );
    for (const request of [
      { limit: 0 },
      { filterParticipant: 'nobody' },
      { synchronizerIds: [stage.there] },
      { asOf: { seconds: 1n } },
    ]) {
      expect(await found(request)).toEqual([]);
    }
    expect(await found({ filterParty: host })).toMatchObject([{ party: host }]);
    expect(await outcomeOf(found({ synchronizerIds: [`other::${namespace}`] }))).toBe(
      'NOT_FOUND TOPOLOGY_STORE_NOT_FOUND',
    );
  });

  test('each node has a key and a role', async () => {
    const owners = async (request) =>
      (await sums().listKeyOwners({ synchronizerIds: [stage.here], limit: 10, ...request }))
        .results;
    const [own] = await owners({ filterKeyOwnerUid: host });
    expect(own).toMatchObject({ keyOwner: `PAR::${host}`, synchronizerId: stage.here });
    expect(own.signingKeys.some(({ usage }) => usage.includes(Usage.PROTOCOL))).toBe(true);
    const groups = {
      SEQ: await read().listSequencerSynchronizerState({ baseQuery }),
      MED: await read().listMediatorSynchronizerState({ baseQuery }),
    };
    for (const [filterKeyOwnerType, { results }] of Object.entries(groups)) {
      expect(results).toMatchObject([{ item: { synchronizerId: stage.here, threshold: 1 } }]);
      const member = `${filterKeyOwnerType}::${results[0].item!.active[0]}`;
      expect(await owners({ filterKeyOwnerType })).toMatchObject([{ keyOwner: member }]);
      expect(
        (await read().listOwnerToKeyMapping({ baseQuery, filterKeyOwnerType })).results,
      ).toMatchObject([{ item: { member } }]);
    }
    expect(
      (await read().listVettedPackages({ baseQuery, filterParticipant: host })).results,
    ).toMatchObject([{ item: { participantUid: host } }]);
    const { storeIds } = await read().listAvailableStores({});
    expect(storeIds.map(({ store }) => store.case).sort()).toEqual([
      'authorized',
      'synchronizer',
      'synchronizer',
    ]);
  });

  test('every export holds the same transactions', async () => {
    const request = { baseQuery, filterNamespace: namespace };
    const { items } = (await read().listAll(request)).result!;
    expect(items.map(kindOf)).toEqual(['partyToParticipant']);
    const hex = (some) => some.map(({ transaction }) => toHex(transaction));
    for (const others of [
      (await read().listAllV2({ ...request, includeMappings: ['ptp'] })).result!.items,
      unwrap(admin.TopologyTransactionsSchema, await joined(read().exportTopologySnapshot(request)))
        .items,
      await itemsOfV2(read().exportTopologySnapshotV2(request)),
    ]) {
      expect(hex(others)).toEqual(hex(items));
    }
    expect((await read().listAll({ ...request, excludeMappings: ['ptp'] })).result!.items).toEqual(
      [],
    );
    expect(await outcomeOf(read().listAllV2({ ...request, includeMappings: ['party'] }))).toBe(
      'INVALID_ARGUMENT PROTO_DESERIALIZATION_FAILURE',
    );

    const genesis = await itemsOfV2(read().genesisStateV2({ synchronizerStore: store }));
    expect(kindOf(genesis[0])).toBe('namespaceDelegation');
    expect(genesis.at(-1)!.validFrom).toMatchObject(GENESIS_TIME);
    expect(hex(genesis)).toContain(hex(items)[0]);
    expect(await outcomeOf(read().sequencerLsuState({ synchronizerStore: store }))).toBe(
      'FAILED_PRECONDITION TOPOLOGY_NO_LSU_ANNOUNCED',
    );
  });

  test('a synchronizer is found by its alias, and packages by their name', async () => {
    const connectivity = stage.first.admin.service(SynchronizerConnectivityService);
    const ids = await connectivity.getSynchronizerId({
      synchronizerAlias: network().synchronizers[0].alias,
    });
    expect(ids).toMatchObject({
      synchronizerId: stage.here,
      physicalSynchronizerId: `${stage.here}::35-0`,
    });
    expect(await outcomeOf(connectivity.getSynchronizerId({ synchronizerAlias: 'other' }))).toBe(
      'NOT_FOUND SYNC_SERVICE_UNKNOWN_SYNCHRONIZER',
    );
    const packages = async (request) =>
      (await stage.first.admin.service(PackageService).listPackages(request)).packageDescriptions;
    expect(await packages({ limit: 1 })).toHaveLength(1);
    expect(await packages({ filterName: 'canton-builtin-admin-workflow-pi' })).toMatchObject([
      { name: 'canton-builtin-admin-workflow-ping' },
    ]);
  });
});
