import { fromBase64, toBase64, toHex } from '../../core/base/bytes';
import {
  importSignature,
  multiHash,
  toWireSignature,
  type PublicKey,
  type WireSignature,
} from '../../core/crypto';
import { publicKeyOf, type KeyStore } from '../keys';
import { transactionsOf, type Change } from './change-store';

/** One signature that a change needs. */
export interface Slot {
  key: PublicKey;
  hash: Uint8Array;
  /** The indexes of the transactions that it authorizes. */
  transactions: number[];
  /** There only if it holds. */
  signature?: WireSignature;
}

/** Every hash is recomputed from the transactions' bytes, and every saved signature checked. */
export function slotsOf(change: Change): Slot[] {
  const hashes = transactionsOf(change).map(({ hash }) => hash);
  return change.signers.flatMap((signer) => {
    const key = publicKeyOf(signer);
    const targets =
      change.signing === 'multi-hash'
        ? [{ hash: multiHash(hashes), transactions: signer.transactions }]
        : hashes.flatMap((hash, at) =>
            signer.transactions.includes(at) ? { hash, transactions: [at] } : [],
          );
    return targets.map((target) => {
      const saved = change.signatures.find(
        ({ fingerprint, hash }) => fingerprint === key.fingerprint && hash === toHex(target.hash),
      );
      const bytes = saved && fromBase64(saved.signature);
      const holds = bytes && key.verify(target.hash, bytes);
      return { key, ...target, signature: holds ? toWireSignature(key, bytes) : undefined };
    });
  });
}

function withSignature(change: Change, { key, hash }: Slot, signature: Uint8Array): Change {
  const added = { fingerprint: key.fingerprint, hash: toHex(hash), signature: toBase64(signature) };
  const others = change.signatures.filter(
    (each) => each.fingerprint !== added.fingerprint || each.hash !== added.hash,
  );
  return { ...change, signatures: [...others, added] };
}

export async function withHeldSignatures(change: Change, keys: KeyStore): Promise<Change> {
  let signed = change;
  for (const slot of slotsOf(change)) {
    if (slot.signature || !(await keys.holds(slot.key.fingerprint))) continue;
    const key = await keys.privateKey(slot.key.fingerprint);
    signed = withSignature(signed, slot, key.sign(slot.hash));
  }
  return signed;
}

/** Finds the key and the hash for which a signature made elsewhere holds. */
export function withImportedSignature(change: Change, input: Uint8Array | string): Change {
  let refusal: unknown;
  for (const slot of slotsOf(change)) {
    try {
      return withSignature(change, slot, importSignature(input, slot.hash, [slot.key]).signature);
    } catch (error) {
      refusal = error;
    }
  }
  throw refusal;
}
