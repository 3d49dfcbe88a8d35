import { fromBinary } from '@bufbuild/protobuf';
import { expect, test } from 'vitest';
import {
  ExecuteSubmissionAndWaitForTransactionRequestSchema,
  PreparedTransactionSchema,
  PrepareSubmissionResponseSchema,
} from '#proto/interactive';
import {
  AllocateExternalPartyRequestSchema,
  GenerateExternalPartyTopologyRequestSchema,
  GenerateExternalPartyTopologyResponseSchema,
} from '#proto/ledger-admin';
import { fromBase64, fromHex, toBase64, toHex } from '../../../src/core/base/bytes';
import {
  decodeTopology,
  encodeTopology,
  fromLedgerKey,
  hashPreparedTransaction,
  multiHash,
  PublicKey,
  topologyHash,
  unknownFieldsOf,
  verifyWireSignature,
} from '../../../src/core/crypto';
import { withShared } from '../../support/outside';
import { preparedVectors, readShared, recordedCalls, vectorsIn } from './vectors';

withShared('published prepared transactions', () => {
  test.each(preparedVectors())('$name', ({ bytes, scheme, hash }) => {
    const prepared = fromBinary(PreparedTransactionSchema, bytes);
    expect(toHex(hashPreparedTransaction(prepared, scheme))).toBe(hash);
    expect(unknownFieldsOf(prepared)).toEqual([]);
  });
});

withShared('published topology transactions', () => {
  test.each(vectorsIn('topology'))('$name', (vector) => {
    const decoded = (vector.topologyTransactions as string[]).map((text) =>
      decodeTopology(fromBase64(text)),
    );
    const mappings = decoded.map(({ transaction }) => transaction.mapping!.mapping);
    expect(mappings.at(-1)!.value).toMatchObject({ party: vector.partyId });
    expect(decoded.flatMap((each) => each.unknownFields)).toEqual([]);
    expect(decoded.map((each) => toBase64(encodeTopology(each.transaction, each.version)))).toEqual(
      vector.topologyTransactions,
    );
    if (vector.multiHash) {
      expect(toHex(multiHash(decoded.map(({ hash }) => hash)))).toBe(vector.multiHash);
    }
    if (vector.expectedMappings) {
      expect(mappings.map((mapping) => mapping.case)).toEqual(vector.expectedMappings);
    }
    if (vector.publicKeyHex) {
      const key = PublicKey.fromPoint('ed25519', fromHex(vector.publicKeyHex));
      expect(key.fingerprint).toBe(vector.fingerprint);
    }
  });

  test('v30 and v31 of one party say the same, under different hashes', () => {
    const { v30, v31 } = readShared('vectors', 'v4', 'generate-topology-3.7.2.json');
    const [older, newer] = [v30, v31].map((response) => {
      const decoded = decodeTopology(fromBase64(response.topologyTransactions[0]));
      expect(toBase64(multiHash([decoded.hash]))).toBe(response.multiHash);
      return decoded;
    });
    expect([older.version, newer.version]).toEqual([30, 31]);
    expect(newer.transaction).toEqual(older.transaction);
  });
});

withShared('calls recorded on real Canton', () => {
  const generated = recordedCalls('onboarding', 'GenerateExternalPartyTopology').map((call) => ({
    what: call.what,
    key: fromLedgerKey(
      fromBinary(GenerateExternalPartyTopologyRequestSchema, fromBase64(call.requestBytes))
        .publicKey!,
    ),
    response: fromBinary(
      GenerateExternalPartyTopologyResponseSchema,
      fromBase64(call.responseBytes[0]),
    ),
  }));
  const keyOf = (fingerprint: string) =>
    generated.find(({ key }) => key.fingerprint === fingerprint)!.key;

  test.each(generated)('$what', ({ key, response }) => {
    expect(key.fingerprint).toBe(response.publicKeyFingerprint);
    expect(toHex(multiHash(response.topologyTransactions.map(topologyHash)))).toBe(
      toHex(response.multiHash),
    );
  });

  test('the onboarding signatures that Canton accepted hold here', () => {
    const verdicts = recordedCalls('onboarding', 'AllocateExternalParty').flatMap((call) => {
      const request = fromBinary(AllocateExternalPartyRequestSchema, fromBase64(call.requestBytes));
      const hash = multiHash(
        request.onboardingTransactions.map((t) => topologyHash(t.transaction)),
      );
      return request.multiHashSignatures.map((signature) =>
        verifyWireSignature(keyOf(signature.signedBy), hash, signature),
      );
    });
    expect(verdicts.length).toBeGreaterThanOrEqual(5);
    expect(verdicts).not.toContain(false);
  });

  test.each(recordedCalls('signing', 'PrepareSubmission'))('$what', (call) => {
    const response = fromBinary(PrepareSubmissionResponseSchema, fromBase64(call.responseBytes[0]));
    const hash = hashPreparedTransaction(
      response.preparedTransaction!,
      response.hashingSchemeVersion,
    );
    expect(toHex(hash)).toBe(toHex(response.preparedTransactionHash));
  });

  test.each(recordedCalls('signing', 'ExecuteSubmissionAndWaitForTransaction'))(
    'the signature of "$what" holds here',
    (call) => {
      const request = fromBinary(
        ExecuteSubmissionAndWaitForTransactionRequestSchema,
        fromBase64(call.requestBytes),
      );
      const hash = hashPreparedTransaction(
        request.preparedTransaction!,
        request.hashingSchemeVersion,
      );
      const [signature] = request.partySignatures!.signatures[0].signatures;
      expect(verifyWireSignature(keyOf(signature.signedBy), hash, signature)).toBe(true);
    },
  );
});
