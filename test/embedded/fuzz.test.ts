// Random requests to every method, made of real ids and odd values. Each may be refused, but none
// may make the ledger fail, and what it accepted must be there after a restart.
import { fromBinary, ScalarType, toBinary, type DescMessage } from '@bufbuild/protobuf';
import fc from 'fast-check';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import * as admin from '#proto/admin-participant';
import * as interactive from '#proto/interactive';
import * as ledger from '#proto/ledger';
import * as ledgerAdmin from '#proto/ledger-admin';
import * as mediator from '#proto/mediator-admin';
import * as sequencer from '#proto/sequencer-admin';
import * as time from '#proto/time';
import * as topology from '#proto/topology-admin';
import { hashPreparedTransaction } from '../../src/core/crypto';
import { externalParty } from '../conformance/external';
import { all, methodsOf, Stage, WITH_BLOBS } from '../conformance/stage';
import { scratchFolder } from '../support/cli';
import { ledgerPerTest } from './support';

const SEED = 7;
const RUNS = 16;
const scratch = scratchFolder();
const { start, staged } = ledgerPerTest();

function arbitraryOf(message: DescMessage, words: string[], depth = 0): fc.Arbitrary<object> {
  const scalar = (type: ScalarType) => {
    if (type === ScalarType.STRING) return fc.constantFrom(...words);
    if (type === ScalarType.BYTES) return fc.uint8Array({ maxLength: 8 });
    if (type === ScalarType.BOOL) return fc.boolean();
    const unsigned = type === ScalarType.UINT32 || type === ScalarType.UINT64;
    const number = fc.constantFrom(0, 1, 2, 7, 2 ** 31 - 1, unsigned ? 3 : -1);
    return ScalarType[type].endsWith('64') ? number.map(BigInt) : number;
  };
  const fields = message.fields.map((field) => {
    if (field.message && depth === 5) return fc.constant([]);
    const one = field.message
      ? arbitraryOf(field.message, words, depth + 1)
      : field.enum
        ? fc.integer({ min: 0, max: 4 })
        : scalar(field.scalar!);
    const whole =
      field.fieldKind === 'list'
        ? fc.array(one, { maxLength: 2 })
        : field.fieldKind === 'map'
          ? fc.dictionary(fc.constantFrom(...words), one, { maxKeys: 2 })
          : one;
    const entry = whole.map((value) => [
      field.oneof
        ? [field.oneof.localName, { case: field.localName, value }]
        : [field.localName, value],
    ]);
    return fc.oneof(
      { arbitrary: entry, weight: field.oneof ? 1 : 3 },
      { arbitrary: fc.constant([]), weight: 2 },
    );
  });
  return fc.tuple(...fields).map((entries) => Object.fromEntries(entries.flat()));
}

/** The status, if the call ends soon; a stream that stays open is in order too. */
async function statusOf(client, method, request) {
  const call = client[method.localName](
    method.methodKind === 'client_streaming' ? [request] : request,
    { timeoutMs: method.methodKind === 'unary' ? 10_000 : 100 },
  );
  return ('next' in call ? all(call) : call).then(
    () => 'OK',
    (error) => error.status ?? Promise.reject(error),
  );
}

test('no request makes the ledger fail', async () => {
  const shape = { folder: join(scratch, 'random'), synchronizers: 2 };
  const { stage, alice, network, stop, log } = await staged(shape);
  const { contractId } = await stage.coin(alice);
  const { participantId } = await stage.first.ledger
    .service(ledgerAdmin.PartyManagementService)
    .getParticipantId({});
  const ids = [
    alice,
    alice,
    stage.here,
    stage.there,
    participantId,
    contractId,
    stage.dar.mainPackageId,
  ];
  const words = [
    ...ids,
    `#${stage.packageName}`,
    'Main',
    'Coin',
    'synchronizer1',
    'participant_admin',
    '',
    'constructor',
    '\0😀',
  ];
  const failures: string[] = [];
  for (const [channel, methods] of [
    [stage.first.ledger, methodsOf(ledger, ledgerAdmin, interactive, time)],
    [stage.first.admin, methodsOf(topology, admin)],
    [network.synchronizer().sequencer, methodsOf(sequencer)],
    [network.synchronizer().mediator, methodsOf(mediator)],
  ] as const) {
    for (const method of methods) {
      const requests = fc.sample(arbitraryOf(method.input, words), {
        seed: SEED,
        numRuns: method.input.fields.length > 0 ? RUNS : 1,
      });
      const statuses = await Promise.all(
        requests.map((request) => statusOf(channel.service(method.parent), method, request)),
      );
      if (statuses.some((status) => ['INTERNAL', 'UNAVAILABLE', 'UNKNOWN'].includes(status)))
        failures.push(method.name);
    }
  }
  expect(failures).toEqual([]);
  expect(log()).not.toContain('"ERROR"');
  const end = await stage.end();
  await stop('SIGKILL');
  expect(await new Stage((await start(shape)).network).end()).toBeGreaterThanOrEqual(end);
});

const mutations = (bytes: Uint8Array, numRuns: number) =>
  fc
    .sample(fc.tuple(fc.nat(bytes.length - 1), fc.nat(255)), { seed: SEED, numRuns })
    .map(([at, byte]) => bytes.with(at, byte));

test('a signed transaction with a changed byte does not make it fail', async () => {
  const { stage } = await staged();
  const signer = await externalParty(stage);
  const { party } = signer;
  const { events } = await signer.execute(
    await signer.prepare(stage.create('Coin', { issuer: party, owner: party, amount: 1n })),
  );
  const prepared = await signer.prepare(
    stage.exercise('Coin', events[0].event.value.contractId, 'Give', { to: party }),
  );
  const schema = interactive.PreparedTransactionSchema;
  const statuses = new Set();
  for (const bytes of mutations(toBinary(schema, prepared.preparedTransaction), RUNS * 8)) {
    let executing;
    try {
      const preparedTransaction = fromBinary(schema, bytes);
      hashPreparedTransaction(preparedTransaction, 3);
      executing = signer.execute({ ...prepared, preparedTransaction });
    } catch {
      continue;
    }
    statuses.add(
      await executing.then(
        () => 'OK',
        ({ status }) => status,
      ),
    );
  }
  expect(statuses).toContain('INVALID_ARGUMENT');
  expect(statuses).not.toContain('INTERNAL');
});

test('an export with a changed byte is refused, or brings back the very contract', async () => {
  const { stage, alice } = await staged();
  const repair = stage.first.admin.service(admin.ParticipantRepairService);
  const { contractId, createdEventBlob } = await stage.coin(alice);
  const [{ chunk }] = await all(
    repair.exportAcs({ partyIds: [alice], ledgerOffset: await stage.end() }),
  );
  await stage.first.admin
    .service(admin.SynchronizerConnectivityService)
    .disconnectAllSynchronizers({});
  const statuses = new Set();
  for (const bytes of mutations(new Uint8Array(gunzipSync(chunk)), 100)) {
    await repair.purgeContracts({
      synchronizerAlias: 'synchronizer1',
      contractIds: [contractId],
      ignoreAlreadyPurged: true,
    });
    statuses.add(
      await repair
        .importAcs([
          {
            contractImportMode: admin.ContractImportMode.VALIDATION,
            acsSnapshot: gzipSync(bytes),
            synchronizerId: stage.here,
          },
        ])
        .then(
          () => 'OK',
          ({ status }) => status,
        ),
    );
    const active = await stage.active({ filtersForAnyParty: WITH_BLOBS });
    for (const { value } of active)
      expect(value.createdEvent.createdEventBlob).toEqual(createdEventBlob);
  }
  expect(statuses).toEqual(new Set(['OK', 'INVALID_ARGUMENT']));
});
