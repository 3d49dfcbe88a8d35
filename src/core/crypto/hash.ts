import { hash } from 'node:crypto';
import { concatBytes } from '../base/bytes';

/** Canton starts each preimage with the number of its purpose, so no two kinds of hash collide. */
export const HashPurpose = {
  topologyTransaction: 11,
  fingerprint: 12,
  preparedSubmission: 48,
  topologyMultiHash: 55,
} as const;

export const sha256 = (bytes: Uint8Array): Uint8Array => hash('sha256', bytes, 'buffer');

export function int32(value: number): Uint8Array {
  const bytes = new Uint8Array(4);
  new DataView(bytes.buffer).setInt32(0, value);
  return bytes;
}

const SHA256_MULTIHASH_PREFIX = Uint8Array.of(0x12, 0x20);

/** 34 bytes: the multihash prefix `1220`, then the SHA-256 of the purpose and the parts. */
export function cantonHash(purpose: number, ...parts: Uint8Array[]): Uint8Array {
  return concatBytes([SHA256_MULTIHASH_PREFIX, sha256(concatBytes([int32(purpose), ...parts]))]);
}
