import { beforeAll, expect, test } from 'vitest';
import { SigningKeyUsage as Usage } from '#proto/crypto';
import { PartyManagementService } from '#proto/ledger-admin';
import {
  Enums_ParticipantPermission as Permission,
  Enums_TopologyChangeOp as Op,
} from '#proto/protocol';
import { TopologyManagerReadService, TopologyManagerWriteService } from '#proto/topology-admin';
import { toHex } from '../../src/core/base/bytes';
import { encodeTopology, PrivateKey, topologyHash, toTopologyKey } from '../../src/core/crypto';
import { eventually } from '../support/eventually';
import { onEveryLedger, unique } from '../support/ledgers';
import { signatureBy } from './external';
import { outcomeOf, Stage } from './stage';

onEveryLedger('topology', (network) => {
  const key = PrivateKey.generate();
  const party = `${unique('owned')}::${key.publicKey.fingerprint}`;
  let stage, store, hosts;

  const hosting = (more = {}, keys = [key], count = 1) => ({
    case: 'partyToParticipant',
    value: {
      party,
      threshold: 1,
      participants: hosts
        .slice(0, count)
        .map((participantUid) => ({ participantUid, permission: Permission.CONFIRMATION })),
      partySigningKeys: {
        threshold: 1,
        keys: keys.map(({ publicKey }) =>
          toTopologyKey(publicKey, [Usage.NAMESPACE, Usage.PROOF_OF_OWNERSHIP, Usage.PROTOCOL]),
        ),
      },
      ...more,
    },
  });
  const encoded = (mapping, serial, operation = Op.ADD_REPLACE) =>
    encodeTopology({ operation, serial, mapping: { mapping } });
  const add = (transaction, signers = [key], proposal = false, hash = topologyHash(transaction)) =>
    stage.first.admin.service(TopologyManagerWriteService).addTransactions({
      store,
      transactions: [
        { transaction, proposal, signatures: signers.map((signer) => signatureBy(signer, hash)) },
      ],
    });
  const authorize = (on, type, more = {}) =>
    on.admin.service(TopologyManagerWriteService).authorize({ store, type, ...more });
  const approve = (on, transaction) =>
    eventually(() =>
      authorize(on, { case: 'transactionHash', value: toHex(topologyHash(transaction)) }),
    );
  const serials = async (proposals, timeQuery = { case: 'headState', value: {} }) => {
    const baseQuery = { store, proposals, timeQuery };
    const { results } = await stage.first.admin
      .service(TopologyManagerReadService)
      .listPartyToParticipant({ baseQuery, filterParty: party });
    return results.map(({ context }) => context.serial);
  };
  const reaches = (expected, proposals = false) =>
    eventually(async () => expect(await serials(proposals)).toEqual(expected));

  beforeAll(async () => {
    stage = new Stage(network());
    store = { store: { case: 'synchronizer', value: { kind: { case: 'id', value: stage.here } } } };
    hosts = await Promise.all(
      network().participants.map(
        async ({ ledger }) =>
          (await ledger.service(PartyManagementService).getParticipantId({})).participantId,
      ),
    );
  });

  test('a proposal is in force once its host has approved it', async () => {
    const first = encoded(hosting(), 1);
    expect.soft(await outcomeOf(add(first))).toBe('INVALID_ARGUMENT');
    await add(first, [key], true);
    await reaches([1], true);
    expect(await serials(false)).toEqual([]);
    await approve(stage.first, first);
    await reaches([1]);
    expect(await serials(true)).toEqual([]);
  });

  const spare = PrivateKey.generate();
  const proposal = (mapping, serial = 0) => ({
    case: 'proposal',
    value: { change: Op.ADD_REPLACE, serial, mapping: { mapping } },
  });

  test.for([
    [
      'a skipped serial',
      () => add(encoded(hosting({}, [key, spare]), 3), [key, spare]),
      'FAILED_PRECONDITION TOPOLOGY_SERIAL_MISMATCH',
    ],
    [
      'a signature over something else',
      () => add(encoded(hosting({}, [key, spare]), 2), [key, spare], false, new Uint8Array(34)),
      'INVALID_ARGUMENT',
    ],
    [
      'a new key that has not signed',
      () => add(encoded(hosting({}, [key, spare]), 2)),
      'INVALID_ARGUMENT',
    ],
    [
      'a change that only a stranger signed',
      () => add(encoded(hosting({}, [spare]), 2), [spare]),
      'INVALID_ARGUMENT',
    ],
    [
      'a threshold above the hosts',
      () => add(encoded(hosting({ threshold: 2 }), 2)),
      'ALREADY_EXISTS TOPOLOGY_CONFIRMING_THRESHOLD_CANNOT_BE_REACHED',
    ],
    [
      'a removal that changes the mapping',
      () => add(encoded(hosting({}, [key, spare]), 2, Op.REMOVE), [key, spare]),
      'FAILED_PRECONDITION TOPOLOGY_REMOVE_MUST_NOT_CHANGE_MAPPING',
    ],
    [
      'bytes that are no transaction',
      () => add(Uint8Array.of(1, 2, 3)),
      'INVALID_ARGUMENT PROTO_DESERIALIZATION_FAILURE',
    ],
    [
      'an unknown hash',
      () => authorize(stage.first, { case: 'transactionHash', value: `1220${'0'.repeat(64)}` }),
      'NOT_FOUND TOPOLOGY_TRANSACTION_NOT_FOUND',
    ],
    [
      'a node that has no say',
      () => authorize(stage.second, proposal(hosting({}, [key, spare]))),
      'NOT_FOUND TOPOLOGY_NO_APPROPRIATE_SIGNING_KEY_IN_STORE',
    ],
    [
      'an unknown store',
      () =>
        authorize(stage.first, proposal(hosting()), {
          store: { store: { case: 'synchronizer', value: { kind: { case: 'id', value: party } } } },
        }),
      'NOT_FOUND TOPOLOGY_STORE_NOT_FOUND',
    ],
  ])('refuses %s', async ([, call, expected]) => {
    expect(await outcomeOf(call())).toBe(expected);
  });

  test('a key is added by the party and that key, and a host by the party and that host', async () => {
    await add(encoded(hosting({}, [key, spare]), 2), [key, spare]);
    await reaches([2]);
    const third = encoded(hosting({}, [key, spare], 2), 3);
    await add(third, [key], true);
    await approve(stage.second, third);
    await reaches([3]);
    expect(await serials(false, { case: 'range', value: {} })).toEqual([1, 2, 3]);
  });

  test('a host may leave by itself', async () => {
    await eventually(() =>
      authorize(stage.second, proposal(hosting({}, [key, spare]), 4), { mustFullyAuthorize: true }),
    );
    await reaches([4]);
  });
});
