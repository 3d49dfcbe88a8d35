import { equalBytes } from '../../core/base/bytes';
import { HASHING_SCHEMES, hashPreparedTransaction, UnhashableError } from '../../core/crypto';
import { WorkbenchError } from '../../core/base/errors';
import type { PreparedDocument } from '../commands';
import type { Verdict } from './inspection';

export interface HashCheck {
  verdict: Verdict;
  explanation: string;
  hash?: Uint8Array;
  scheme?: number;
}

/** The earlier name of `preparation_time`. */
const RETIRED_FIELD = /^Metadata field submission_?time$/i;

export const isSignable = (verdict: Verdict): boolean =>
  verdict === 'match' || verdict === 'nothing-to-compare';

/** Without a stated scheme: the one whose hash is claimed, else the first that covers it all. */
function recompute(
  { transaction, claimedHash }: PreparedDocument,
  schemes: readonly number[],
): {
  hash: Uint8Array;
  scheme: number;
} {
  let failure: unknown;
  const results = schemes.flatMap((scheme) => {
    try {
      return { scheme, hash: hashPreparedTransaction(transaction, scheme) };
    } catch (error) {
      failure = error;
      return [];
    }
  });
  if (results.length === 0) throw failure;
  return results.find(({ hash }) => claimedHash && equalBytes(hash, claimedHash)) ?? results[0];
}

export function checkHash(document: PreparedDocument): HashCheck {
  const { scheme: stated, claimedHash, unknownFields } = document;
  const unverifiable = (explanation: string): HashCheck => ({
    verdict: 'unverifiable',
    explanation,
    scheme: typeof stated === 'number' ? stated : undefined,
  });
  if (typeof stated === 'string') return unverifiable(`Hashing scheme "${stated}" is not known.`);

  let result: ReturnType<typeof recompute>;
  try {
    result = recompute(document, stated === undefined ? HASHING_SCHEMES : [stated]);
  } catch (error) {
    if (error instanceof UnhashableError) return unverifiable(`${error.message} ${error.wayOut}`);
    throw error;
  }
  if (unknownFields.length > 0) {
    const named = unknownFields.slice(0, 5).join(', ');
    const cause = `The transaction has fields that are not known, and so not shown: ${named}.`;
    const wayOut = unknownFields.some((field) => RETIRED_FIELD.test(field))
      ? 'It comes from an older Canton, whose hash is not computed here. Prepare it again on a newer one.'
      : 'Update Canton Workbench before you sign it.';
    return { ...unverifiable(`${cause} ${wayOut}`), ...result };
  }
  if (!claimedHash) {
    const explanation = 'No hash came with the transaction. This one is computed from its bytes.';
    return { verdict: 'nothing-to-compare', explanation, ...result };
  }
  if (equalBytes(result.hash, claimedHash)) {
    const explanation = 'The hash computed from the transaction is the one that came with it.';
    return { verdict: 'match', explanation, ...result };
  }
  const explanation =
    'The hash that came with the transaction is not its hash. Signing that one could ' +
    'authorize something else. Prepare the transaction again.';
  return { verdict: 'mismatch', explanation, ...result };
}

/** The only hash that is ever signed: the one recomputed from the transaction. */
export function hashToSign(document: PreparedDocument): { hash: Uint8Array; scheme: number } {
  const { verdict, explanation, hash, scheme } = checkHash(document);
  if (isSignable(verdict) && hash && scheme) return { hash, scheme };
  throw new WorkbenchError('The transaction was not verified, so it is neither signed nor sent.', {
    code: verdict === 'mismatch' ? 'HASH_MISMATCH' : 'UNVERIFIABLE',
    wayOut: explanation,
  });
}
