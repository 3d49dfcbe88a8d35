import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { concatBytes, toHex } from '../../../src/core/base/bytes';
import {
  decodeTopology,
  encodeTopology,
  multiHash,
  PrivateKey,
  topologyHash,
} from '../../../src/core/crypto';
import { WorkbenchError } from '../../../src/core/base/errors';
import {
  addition,
  buildTopology,
  topologyDifferences,
  type Intent,
} from '../../../src/workflows/parties/intent';
import { topologyView } from '../../../src/workflows/parties/topology-view';

const [key, other] = [1, 2].map(
  (byte) => new PrivateKey('ed25519', new Uint8Array(32).fill(byte)).publicKey,
);

const intent: Intent = {
  party: `alice::${key.fingerprint}`,
  namespaceKey: key,
  signingKeys: [key],
  keyThreshold: 1,
  hosts: [{ uid: `participant1::${other.fingerprint}`, permission: 'confirmation' }],
  confirmationThreshold: 1,
};

const [delegation, keys, hosting] = buildTopology(intent, true);
const [, hostingWithKeys] = buildTopology(intent, false);

const differences = (transactions: Uint8Array[]) =>
  topologyDifferences(intent, transactions.map(decodeTopology)).join('; ');

test('a multi-hash is of a set', () => {
  const [a, b] = [keys, hosting].map(topologyHash);
  expect(toHex(multiHash([b, a, b]))).toBe(toHex(multiHash([a, b])));
  expect(toHex(multiHash([a]))).not.toBe(toHex(multiHash([a, b])));
});

describe('generated topology is measured against the request', () => {
  const { transaction } = decodeTopology(hostingWithKeys);
  const v31 = encodeTopology(transaction, 31);
  const asked = (changes: Partial<Intent>) => buildTopology({ ...intent, ...changes }, false);

  test('each layout that nodes use passes', () => {
    expect([[delegation, keys, hosting], [hostingWithKeys], [v31]].map(differences)).toEqual([
      '',
      '',
      '',
    ]);
  });

  test.each<[RegExp, Uint8Array[]]>([
    [/for the party mallory/, asked({ party: `mallory::${key.fingerprint}` })],
    [
      /its hosts are .*observation/,
      asked({ hosts: [...intent.hosts, { uid: 'x::1220', permission: 'observation' }] }),
    ],
    [/confirmation threshold is 2/, asked({ confirmationThreshold: 2 })],
    [/key threshold is 0/, asked({ keyThreshold: 0 })],
    [/signing keys are/, asked({ signingKeys: [key, other] })],
    [/signing keys 2 times/, [keys, hostingWithKeys]],
    [/signing keys 0 times/, [hosting]],
    [/hosts of alice 0 times/, []],
    [/vettedPackages/, [hostingWithKeys, addition({ case: 'vettedPackages', value: {} })]],
    [/serial 2/, [encodeTopology({ ...transaction, serial: 2 })]],
    [/does not add/, [encodeTopology({ ...transaction, operation: 2 })]],
    [
      /unknown UntypedVersionedMessage field 3/,
      [concatBytes([hostingWithKeys, Uint8Array.of(0x18, 1)])],
    ],
    // The hosting state, field 3, goes from active to nominated.
    [/nominated/, [v31.with(Buffer.from(v31).indexOf(Uint8Array.of(0x10, 2, 0x18, 4)) + 3, 1)]],
  ])('finds %s', (expected, transactions) => {
    expect(differences(transactions)).toMatch(expected);
  });

  test('a later version is refused', () => {
    expect(() => decodeTopology(v31.with(v31.length - 1, 32))).toThrow(/version 32/);
  });

  test('damaged bytes are refused, or differ, or mean the same', () => {
    const meaning = (bytes: Uint8Array) => topologyView(decodeTopology(bytes)).meaning;
    const edits = fc.tuple(fc.constantFrom(hostingWithKeys, v31), fc.nat(), fc.nat(255));
    fc.assert(
      fc.property(edits, ([bytes, at, byte]) => {
        const damaged = bytes.with(at % bytes.length, byte);
        let found: string;
        try {
          found = differences([damaged]);
        } catch (error) {
          expect(error).toBeInstanceOf(WorkbenchError);
          return;
        }
        if (!found) expect(meaning(damaged)).toEqual(meaning(bytes));
      }),
      { seed: 11, numRuns: 1000 },
    );
  });
});
