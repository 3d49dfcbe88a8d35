import { create, fromBinary, toBinary } from '@bufbuild/protobuf';
import { WireType } from '@bufbuild/protobuf/wire';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  DamlTransaction_NodeSchema,
  PreparedTransactionSchema,
  type PreparedTransaction,
} from '#proto/interactive';
import { ExternalCallResultSchema, type Exercise } from '#proto/interactive-nodes';
import { ValueSchema, type Value } from '#proto/value';
import { toBase64, toHex, utf8 } from '../../../src/core/base/bytes';
import { WorkbenchError } from '../../../src/core/base/errors';
import { DAY, MINUTE } from '../../../src/core/base/time';
import {
  fromResponse,
  readPrepared,
  writePrepared,
} from '../../../src/workflows/commands/prepared-document';
import { hashToSign, inspectPrepared, type Inspection } from '../../../src/workflows/transactions';
import { allNodes } from '../../../src/workflows/trees/transaction-view';
import { preparedVectors } from '../../core/crypto/vectors';
import { withShared } from '../../support/outside';
import { archive, createV3 } from './recorded';

const PREPARED_AT = archive.response().preparedTransaction!.metadata!.preparationTime;

const inspect = (input: Uint8Array | string) => inspectPrepared(readPrepared(input), PREPARED_AT);

const snakeCase = (text: string) =>
  text.replace(/"\w+":/g, (key) => key.replace(/[A-Z]/g, (c) => `_${c.toLowerCase()}`));

const utf16 = (text: string) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le');

const exerciseOf = ({ transaction }: PreparedTransaction) =>
  transaction!.nodes[0].versionedNode.value!.nodeType.value as Exercise;

function changed(change: (transaction: PreparedTransaction) => unknown, recording = archive) {
  const response = recording.response();
  change(response.preparedTransaction!);
  return fromResponse(response, 'test');
}

describe('input forms', () => {
  const grpcurl = JSON.stringify(archive.json, null, 2);
  const jsonApi = { ...archive.json, preparedTransaction: toBase64(archive.bareBytes) };

  test.each<[string, Uint8Array | string]>([
    ['protobuf JSON', grpcurl],
    ['snake_case', snakeCase(grpcurl)],
    ['UTF-16 with CRLF', utf16(snakeCase(grpcurl))],
    ['UTF-16, big-endian', utf16(grpcurl).swap16()],
    ['UTF-8 with a byte-order mark', utf8(`\uFEFF${grpcurl}`)],
    ["the JSON API's response", JSON.stringify(jsonApi)],
    ['a response saved beside its request', JSON.stringify({ request: {}, response: jsonApi })],
    [
      "a validator's response",
      JSON.stringify({ transaction: jsonApi.preparedTransaction, tx_hash: archive.hash }),
    ],
    ['a fenced block', `\`\`\`json\n${grpcurl}\n\`\`\`\n`],
    ['binary', archive.responseBytes],
    ['base64', toBase64(archive.responseBytes)],
    ['hex', `0x${toHex(archive.responseBytes).toUpperCase()}\n`],
  ])('a response as %s matches', (_form, input) => {
    expect(inspect(input)).toMatchObject({ verdict: 'match', hash: archive.hash, scheme: 2 });
  });

  test.each<[string, Uint8Array | string]>([
    ['JSON', JSON.stringify(archive.json.preparedTransaction)],
    ['binary', archive.bareBytes],
    ['wrapped base64 in UTF-16', utf16(toBase64(archive.bareBytes).replace(/.{76}/g, '$&\n'))],
    ['quoted base64url', `"${Buffer.from(archive.bareBytes).toString('base64url')}"\n`],
    ['hex', toHex(archive.bareBytes)],
  ])('a bare transaction as %s has nothing to compare', (_form, input) => {
    const { verdict, hash, warnings } = inspect(input);
    expect([verdict, hash]).toEqual(['nothing-to-compare', archive.hash]);
    expect(warnings).toEqual([expect.stringContaining('V2 is assumed')]);
  });

  test('an unstated scheme is found by the hash', () => {
    const { hashingSchemeVersion: _scheme, ...rest } = createV3.json;
    expect(inspect(JSON.stringify(rest))).toMatchObject({
      verdict: 'match',
      scheme: 3,
      schemeAssumed: true,
    });
  });

  test.each<[Uint8Array | string, RegExp]>([
    [' \n', /empty/],
    ['hello, world', /neither JSON, base64 nor hex/],
    ['{"preparedTransaction": ', /not valid JSON/],
    ['// from the JSON API\n{"preparedTransaction": ""}', /line 1\): it has a comment/],
    [Buffer.from('{"text": "café"}', 'latin1'), /not UTF-8/],
    ['[]', /no preparedTransaction/],
    ['{"code": "NOT_FOUND", "cause": "…"}', /holds an error/],
    [JSON.stringify({ ...archive.json, preparedTransactionHash: 5 }), /its hash is neither/],
    [archive.bareBytes.subarray(0, 300), /cut short/],
    // A wrong wire type, a wrong length and a doubled field, which the protobuf library lets pass.
    [archive.bareBytes.with(0, 0x08), /damaged/],
    [archive.bareBytes.with(1, archive.bareBytes[1] - 2), /damaged/],
    [Buffer.concat([archive.bareBytes, Uint8Array.of(0x12, 0)]), /damaged/],
  ])('refuses what is not one (%#)', (input, message) => {
    expect(() => readPrepared(input)).toThrow(
      expect.objectContaining({ kind: 'input', message: expect.stringMatching(message) }),
    );
  });

  test('refuses values past the depth limit, and reads those that Daml allows', () => {
    const nested = (depth: number) => {
      let value: Value = create(ValueSchema, { sum: { case: 'bool', value: true } });
      for (let level = 0; level < depth; level++) {
        value = create(ValueSchema, { sum: { case: 'record', value: { fields: [{ value }] } } });
      }
      return writePrepared(changed((t) => (exerciseOf(t).chosenValue = value)));
    };
    expect(inspect(nested(100)).verdict).toBe('mismatch');
    expect(() => readPrepared(nested(200))).toThrow(/nest too deep/);
  });
});

describe('the verdict', () => {
  const rollback = (nodeId: string, children: string[]) =>
    create(DamlTransaction_NodeSchema, {
      nodeId,
      versionedNode: { case: 'v1', value: { nodeType: { case: 'rollback', value: { children } } } },
    });

  test.each<[RegExp, (transaction: PreparedTransaction) => unknown]>([
    [
      /Exercise field 99/,
      (t) =>
        (exerciseOf(t).$unknown = [{ no: 99, wireType: WireType.Varint, data: Uint8Array.of(1) }]),
    ],
    [/outside the tree/, (t) => t.transaction!.nodes.push(rollback('7', []))],
    [/same id/, (t) => t.transaction!.nodes.push(rollback('0', []))],
    [/used twice/, (t) => exerciseOf(t).children.push('0')],
    [/missing/, (t) => exerciseOf(t).children.push('4')],
    [/no seed/, (t) => (t.transaction!.nodeSeeds = [])],
    [/not 32/, (t) => (t.transaction!.nodeSeeds[0].seed = new Uint8Array(33))],
    [/not hex/, (t) => (exerciseOf(t).contractId += 'zz')],
    [
      /not hex/,
      (t) => (exerciseOf(t).contractId = exerciseOf(t).contractId.replace('0', '\u0130')),
    ],
    [/listed twice/, (t) => t.metadata!.inputContracts.push(t.metadata!.inputContracts[0])],
    [/V2 cannot cover contract keys/, (t) => (exerciseOf(t).byKey = true)],
    [
      /V2 cannot cover external calls/,
      (t) => exerciseOf(t).externalCallResults.push(create(ExternalCallResultSchema)),
    ],
    [/version "9" is not known/, (t) => (exerciseOf(t).lfVersion = '9')],
    [
      /deeper than the limit/,
      (t) => {
        exerciseOf(t).children.push('1');
        for (let id = 1; id < 20_000; id++)
          t.transaction!.nodes.push(rollback(`${id}`, [`${id + 1}`]));
      },
    ],
  ])('is unverifiable for %s', (reason, change) => {
    const document = readPrepared(writePrepared(changed(change)));
    expect(inspectPrepared(document)).toMatchObject({
      verdict: 'unverifiable',
      signable: false,
      explanation: expect.stringMatching(reason),
    });
    expect(() => hashToSign(document)).toThrow(/neither signed nor sent/);
  });

  test('is unverifiable for an unknown JSON field, which saving would drop', () => {
    const document = readPrepared(
      JSON.stringify(archive.json).replace('"choiceId"', '"fee":"9","choiceId"'),
    );
    expect(inspectPrepared(document)).toMatchObject({
      verdict: 'unverifiable',
      unknownFields: ['Exercise field fee'],
    });
    expect(() => writePrepared(document)).toThrow(/would drop/);
  });

  test.each(['HASHING_SCHEME_VERSION_V9', 1, 'NEXT'])(
    'is unverifiable for the scheme %s',
    (scheme) => {
      const inspection = inspect(JSON.stringify({ ...archive.json, hashingSchemeVersion: scheme }));
      expect([inspection.verdict, inspection.hash]).toEqual(['unverifiable', undefined]);
      expect(inspection.roots).toHaveLength(1);
    },
  );

  test('V2 does not cover the latest record time, and says so; V3 covers it', () => {
    const later = (t: PreparedTransaction) => (t.metadata!.maxRecordTime = PREPARED_AT + DAY);
    const { verdict, notCovered } = inspectPrepared(changed(later));
    expect(verdict).toBe('match');
    expect(notCovered.map(({ what }) => what)).toEqual(
      expect.arrayContaining(['The latest record time', '1 input contract blob']),
    );
    expect(inspectPrepared(changed(later, createV3)).verdict).toBe('mismatch');
  });

  test('parties are sets, as they are to Canton', () => {
    const reordered = changed((t) =>
      exerciseOf(t).stakeholders.reverse().push(exerciseOf(t).stakeholders[0]),
    );
    expect(inspectPrepared(reordered).verdict).toBe('match');
  });
});

describe('what is shown', () => {
  test('a summary in words', () => {
    expect(inspect(archive.responseBytes).summary).toMatchInlineSnapshot(`
      [
        "Acts with the authority of curve25519.",
        "Exercises Archive on Ping.",
        "Archives Ping 00029778…fa25, signed by curve25519.",
        "Shows all or part of this to bob.",
      ]
    `);
    expect(inspect(createV3.responseBytes).summary).toMatchInlineSnapshot(`
      [
        "Acts with the authority of curve25519.",
        "Creates Ping (id: "tour", initiator: curve25519, responder: bob), signed by curve25519.",
        "Shows all or part of this to bob.",
      ]
    `);
  });

  test('an observer sees a consuming choice, and not a nonconsuming one', () => {
    const seenBy = (consuming: boolean) =>
      inspectPrepared(changed((t) => (exerciseOf(t).consuming = consuming))).roots[0].witnesses;
    const { signatories, stakeholders } = exerciseOf(archive.response().preparedTransaction!);
    expect(seenBy(true)).toEqual(stakeholders.toSorted());
    expect(seenBy(false)).toEqual(signatories);
    expect(stakeholders).toHaveLength(2);
  });

  test('warnings about time and about namesakes', () => {
    const warnings = (
      change: (t: PreparedTransaction) => unknown,
      now = PREPARED_AT + 2n * MINUTE,
    ) => inspectPrepared(changed(change), now).warnings.join();
    expect(warnings(() => {})).toBe('');
    expect(warnings(() => {}, PREPARED_AT + 2n * DAY)).toMatch(/over 24 hours/);
    const readsTheTime = (now: bigint) =>
      warnings(({ metadata }) => {
        metadata!.minLedgerEffectiveTime = metadata!.maxLedgerEffectiveTime = PREPARED_AT;
      }, now);
    expect([-MINUTE, 1n, MINUTE].map((later) => readsTheTime(PREPARED_AT + later))).toEqual([
      '',
      '',
      '',
    ]);
    expect(readsTheTime(PREPARED_AT + MINUTE + 1n)).toMatch(/ran out/);
    const timed = changed(({ metadata }) => (metadata!.maxLedgerEffectiveTime = PREPARED_AT));
    const tolerating = (ledgerTime: bigint, preparationTime = DAY) =>
      inspectPrepared(timed, PREPARED_AT + 2n * MINUTE, {
        ledgerTime,
        preparationTime,
      }).warnings.join();
    expect(tolerating(5n * MINUTE)).toBe('');
    expect(tolerating(MINUTE / 2n)).toMatch(/ran out.*tolerance of 30s/);
    expect(tolerating(5n * MINUTE, MINUTE)).toMatch(/prepared over 1m ago/);
    expect(warnings((t) => (t.metadata!.minLedgerEffectiveTime = PREPARED_AT + DAY))).toMatch(
      /cannot commit before/,
    );
    expect(warnings((t) => exerciseOf(t).choiceObservers.push('bob::1220ff'))).toMatch(
      /2 different parties are called bob/,
    );
  });
});

/** What a signer relies on: all that is shown but node ids, which only link the tree. */
const meaning = ({
  roots,
  inputContracts,
  actAs,
  commandId,
  synchronizerId,
  externalCalls,
}: Inspection) =>
  JSON.stringify(
    { roots, inputContracts, actAs, commandId, synchronizerId, externalCalls },
    (key, value) => (key === 'nodeId' ? undefined : value),
  );

function fuzz(bytes: Uint8Array, scheme: number, numRuns: number) {
  const look = (input: Uint8Array) =>
    inspectPrepared({ ...readPrepared(input), scheme }, PREPARED_AT);
  const original = look(bytes);
  const edit = fc.tuple(fc.nat(bytes.length - 1), fc.integer({ min: 1, max: 255 }));
  let read = 0;
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 2 }), (edits) => {
      const damaged = Uint8Array.from(bytes);
      for (const [at, mask] of edits) damaged[at] ^= mask;
      let inspection: Inspection;
      try {
        inspection = look(damaged);
      } catch (error) {
        expect(error).toBeInstanceOf(WorkbenchError);
        return;
      }
      read++;
      if (inspection.signable && inspection.hash === original.hash) {
        expect(meaning(inspection)).toBe(meaning(original));
      }
    }),
    { seed: 48, numRuns, unbiased: true },
  );
  expect(read).toBeGreaterThan(numRuns / 10);
}

describe('fuzzing', () => {
  test('damaged bytes are refused, or change the hash, or change nothing that is shown', () => {
    fuzz(archive.bareBytes, 2, 1500);
  });

  test('any JSON in any member is read or refused clearly', () => {
    const names = [
      'preparedTransaction',
      'preparedTransactionHash',
      'hashingSchemeVersion',
      'partySignatures',
    ];
    fc.assert(
      fc.property(fc.constantFrom(...names), fc.jsonValue(), (name, value) => {
        try {
          inspect(JSON.stringify({ ...archive.json, [name]: value }));
        } catch (error) {
          expect(error).toMatchObject({ kind: 'input' });
        }
      }),
      { seed: 48, numRuns: 500 },
    );
  });
});

withShared('published transactions', () => {
  const vectors = preparedVectors();

  test("a transfer's summary has its receiver and its amount", () => {
    const { bytes } = vectors.find(({ name }) => name === 'bitgo-canton-token-transfer.json')!;
    const offer = inspect(bytes).summary.find((line) => line.startsWith('Creates TransferOffer'));
    expect(offer).toMatch(/receiver: 1220a, amount: 1\.0, …/);
  });

  test.each(vectors)('$name is shown whole', ({ base64, bytes, scheme, hash }) => {
    const text = JSON.stringify({
      preparedTransaction: base64,
      hashingSchemeVersion: scheme,
      hash,
    });
    const { verdict, roots, inputContracts } = inspect(writePrepared(readPrepared(text)));
    const prepared = fromBinary(PreparedTransactionSchema, bytes);
    expect(verdict).toBe('match');
    expect(allNodes(roots)).toHaveLength(prepared.transaction!.nodes.length);
    expect(inputContracts).toHaveLength(prepared.metadata!.inputContracts.length);
    expect(toBinary(PreparedTransactionSchema, readPrepared(text).transaction)).toHaveLength(
      bytes.length,
    );
  });

  test.each(vectors.filter(({ name }) => /by-key|in-child|rollback/.test(name)))(
    'fuzzing $name',
    (vector) => {
      fuzz(vector.bytes, vector.scheme, 150);
    },
  );
});
