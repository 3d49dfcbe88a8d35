// parties/ID.json in the state folder: a topology change with its signatures so far, so that it can
// be taken up again. Finished ones stay, as the only word on a party's keys without an Admin API.
import { join } from 'node:path';
import * as z from 'zod/mini';
import { fromBase64, toHex, utf8 } from '../../core/base/bytes';
import { decodeTopology, sha256, type DecodedTopology } from '../../core/crypto';
import type { KeyStore } from '../keys';
import { PrivateFolder } from '../../core/base/private-folder';
import { ROUTES } from './views';

const FORMAT = 1;

const changeSchema = z.object({
  id: z.string().check(z.regex(/^[0-9a-f]{12}$/)),
  purpose: z.enum(['onboarding', 'keys']),
  route: z.enum(ROUTES),
  signing: z.enum(['multi-hash', 'single']),
  partyId: z.string(),
  synchronizerId: z.string(),
  origin: z.string(),
  nodeMultiHash: z.optional(z.string()),
  transactions: z.array(z.base64()).check(z.minLength(1)),
  /** Each key that must sign, with the indexes of its transactions. */
  signers: z.array(z.object({ publicKey: z.base64(), transactions: z.array(z.int()) })),
  signatures: z.array(
    z.object({ fingerprint: z.string(), hash: z.string(), signature: z.base64() }),
  ),
  /** The uids of the hosts that took it. */
  sentTo: z.array(z.string()),
  done: z.boolean(),
  createdAt: z.string(),
});

export type Change = z.infer<typeof changeSchema>;

export const changesOf = (keys: KeyStore): PrivateFolder<Change> =>
  new PrivateFolder(join(keys.home, 'parties'), FORMAT, changeSchema);

export const transactionsOf = (change: Pick<Change, 'transactions'>): DecodedTopology[] =>
  change.transactions.map((text) => decodeTopology(fromBase64(text)));

/** Asking for the same thing again finds the same change, and the signatures it has collected. */
export function changeId(
  change: Pick<Change, 'synchronizerId' | 'route' | 'signing' | 'transactions'>,
): string {
  const { synchronizerId, route, signing, transactions } = change;
  return toHex(sha256(utf8([synchronizerId, route, signing, ...transactions].join()))).slice(0, 12);
}

export const newestFirst = (changes: Change[]): Change[] =>
  changes.toSorted((a, b) => b.createdAt.localeCompare(a.createdAt));
