import { inputError, WorkbenchError } from '../errors';
import { ALGORITHMS } from './algorithms';
import { bytesOf } from './binary-input';
import type { PublicKey } from './keys';

export const MAX_SIGNATURE_FILE_BYTES = 4096;

function inCantonForms(key: PublicKey, signature: Uint8Array): Uint8Array[] {
  const { secretLength, fromCompact } = ALGORITHMS[key.curve];
  // Wallets put a recovery byte after r and s.
  if (![0, 1].includes(signature.length - 2 * secretLength)) return [signature];
  try {
    return [signature, fromCompact(signature.subarray(0, 2 * secretLength))];
  } catch {
    return [signature];
  }
}

/**
 * Reads a signature made elsewhere (DER or r and s; binary, hex or base64), finds the key under
 * which it holds for `message`, and gives it in Canton's form.
 */
export function importSignature(
  input: Uint8Array | string,
  message: Uint8Array,
  keys: readonly PublicKey[],
): { key: PublicKey; signature: Uint8Array } {
  const bytes = input.length <= MAX_SIGNATURE_FILE_BYTES ? bytesOf(input) : undefined;
  if (!bytes?.length) {
    throw inputError('This is not a signature.', 'Give it as hex, base64 or a binary file.');
  }
  for (const key of keys) {
    const signature = inCantonForms(key, bytes).find((form) => key.verify(message, form));
    if (signature) return { key, signature };
  }
  throw new WorkbenchError(
    'The signature does not hold for this hash under any key that may sign.',
    {
      code: 'SIGNATURE_INVALID',
      wayOut:
        `Sign the ${message.length} bytes of the hash, not its hex. ` +
        'ECDSA hashes them once more: with SHA-384 on P-384, else with SHA-256.',
    },
  );
}
