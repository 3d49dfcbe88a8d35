import { inputError, WorkbenchError } from '../base/errors';
import { ALGORITHMS } from './algorithms';
import { bytesOf, tryEncodedBytes } from './binary-input';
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

const MAX_PASTED_CHARACTERS = 32 * 1024;
/** A P-384 signature in DER and hex, with `0x` and quotes. */
const MAX_SIGNATURE_CHARACTERS = 212;
const MAX_PASTED_SIGNATURES = 100;

const isWhole = (bytes: Uint8Array): boolean =>
  [64, 65, 96, 97].includes(bytes.length) ||
  (bytes.length > 64 && bytes[0] === 0x30 && bytes[1] === bytes.length - 2);

/**
 * The signatures that pasted text may hold. A line break may part two signatures, or be where
 * `base64` or `xxd` wrapped one, so each run of lines that has a signature's size is a candidate.
 */
export function signaturesInText(text: string): (Uint8Array | string)[] {
  const tooMany = (): Error =>
    inputError(
      `This is more than ${MAX_PASTED_SIGNATURES} signatures.`,
      'Paste only the signatures.',
    );
  if (text.length > MAX_PASTED_CHARACTERS) throw tooMany();
  const words = text.trim().split(/\s+/);
  const found: Uint8Array[] = [];
  for (const start of words.keys()) {
    for (let end = start, run = ''; end < words.length; end++) {
      if ((run += words[end]).length > MAX_SIGNATURE_CHARACTERS) break;
      const bytes = tryEncodedBytes(run)?.bytes;
      if (bytes && isWhole(bytes) && found.push(bytes) > 4 * MAX_PASTED_SIGNATURES) throw tooMany();
    }
  }
  return found.length > 0 ? found : [text];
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
