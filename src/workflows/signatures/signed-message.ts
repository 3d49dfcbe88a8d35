// Signatures outside the ledger, by the keys that sign a party's transactions.
import { sha256 } from '@noble/hashes/sha2.js';
import { keccak_256 } from '@noble/hashes/sha3.js';
import * as z from 'zod/mini';
import { fromHex, toHex } from '../../core/base/bytes';
import type { Network } from '../../core/client';
import { importSignature, type PublicKey } from '../../core/crypto';
import { textOf } from '../../core/crypto/binary-input';
import type { Curve } from '../../core/crypto/curves';
import { inputError, WorkbenchError } from '../../core/base/errors';
import type { KeyStore } from '../keys';
import { refuseNewerFormat } from '../../core/base/stored-format';
import type { Task } from '../../core/base/task';
import { clipped, plural } from '../../core/base/words';
import { hintOf, shortId } from '../../core/canton/ids';
import { parseJson } from '../../core/base/json';
import { partyKeys, type PartyKeys } from '../parties';

const FORMAT = 1;

export const MAX_MESSAGE_BYTES = 1024 * 1024;

/** All in lower-case hex, as `DA.Crypto.Text` takes them: the key in DER, ECDSA in DER. */
export interface MessageSignature {
  fingerprint: string;
  curve: Curve;
  publicKey: string;
  signature: string;
  /** Daml expressions that are `True`; Daml checks only secp256k1. */
  daml?: string[];
}

export interface SignedMessage {
  format: typeof FORMAT;
  party?: string;
  /** In hex. */
  message: string;
  /** Set when the message's Keccak-256 was signed in its place. */
  keccak?: boolean;
  signatures: MessageSignature[];
}

export interface MessageOptions extends Task {
  keccak?: boolean;
  /** Signs a message that could be the hash of a transaction or of topology. */
  allowHash?: boolean;
}

const signedBytes = (message: Uint8Array, keccak?: boolean): Uint8Array =>
  keccak ? keccak_256(message) : message;

function damlForms(signed: Uint8Array, signature: string, publicKey: string): string[] {
  return [
    `secp256k1 "${signature}" "${toHex(signed)}" "${publicKey}"`,
    `secp256k1WithEcdsaOnly "${signature}" "${toHex(sha256(signed))}" "${publicKey}"`,
  ];
}

export async function signWithKeys(
  keys: KeyStore,
  fingerprints: string[],
  message: Uint8Array,
  { keccak, allowHash }: MessageOptions = {},
): Promise<SignedMessage> {
  if (message.length > MAX_MESSAGE_BYTES) {
    throw inputError('The message is larger than the limit of 1 MiB.', 'Sign its hash instead.');
  }
  // Canton signs a transaction's 32 bytes and topology's 34 in just this way.
  const likeHash = /^(1220)?[0-9a-f]{64}$/.test(toHex(message.subarray(0, 35)));
  if (likeHash && !keccak && !allowHash) {
    throw new WorkbenchError(
      'This message has the size of a hash whose signature authorizes a transaction.',
      {
        code: 'MESSAGE_LIKE_HASH',
        wayOut:
          'Make it longer, or, if you know where it came from, use `message sign --allow-hash`.',
      },
    );
  }
  const signed = signedBytes(message, keccak);
  const signatures: MessageSignature[] = [];
  for (const fingerprint of fingerprints) {
    const key = await keys.privateKey(fingerprint);
    const [signature, publicKey] = [key.sign(signed), key.publicKey.der].map(toHex);
    const daml = key.curve === 'secp256k1' ? damlForms(signed, signature, publicKey) : undefined;
    signatures.push({ fingerprint, curve: key.curve, publicKey, signature, daml });
  }
  return { format: FORMAT, message: toHex(message), keccak: keccak || undefined, signatures };
}

/** From the first synchronizer whose topology has them; else the best that is known here. */
async function keysOf(
  context: { network: Network; keys: KeyStore },
  party: string,
  task: Task,
): Promise<PartyKeys> {
  const found = await Promise.all(
    context.network.synchronizers.map(({ id }) => partyKeys(context, party, id, task)),
  );
  const known = found.filter(({ keys }) => keys.length > 0);
  const best = known.find(({ certain }) => certain) ?? known[0];
  if (best) return best;
  throw new WorkbenchError(`No signing key of ${hintOf(party)} is known.`, {
    code: 'NO_PARTY_KEYS',
    wayOut: 'Choose an external party: a local one has no keys of its own.',
  });
}

/** Signs with each of the party's keys that is held here. */
export async function signAsParty(
  context: { network: Network; keys: KeyStore },
  party: string,
  message: Uint8Array,
  options: MessageOptions = {},
): Promise<SignedMessage> {
  const held: string[] = [];
  for (const { fingerprint } of (await keysOf(context, party, options)).keys) {
    if (await context.keys.holds(fingerprint)) held.push(fingerprint);
  }
  if (held.length === 0) {
    throw new WorkbenchError(`No private key of ${hintOf(party)} is held here.`, {
      code: 'KEY_NOT_HELD',
      wayOut: 'Import one, or sign where it is kept.',
    });
  }
  return { ...(await signWithKeys(context.keys, held, message, options)), party };
}

const documentSchema = z.object({
  party: z.optional(z.string()),
  message: z.string(),
  keccak: z.optional(z.boolean()),
  signatures: z.array(z.object({ signature: z.string() })).check(z.maxLength(100)),
});

/** What a verifier is given. The keys that come with a signed message are not trusted. */
export interface Claim {
  party?: string;
  message: Uint8Array;
  keccak?: boolean;
  signatures: (Uint8Array | string)[];
}

export function readSignedMessage(text: string, what = 'The signed message'): Claim {
  const json = parseJson(text, what);
  refuseNewerFormat(json, FORMAT, what);
  const { data } = documentSchema.safeParse(json);
  if (!data) {
    throw inputError(`${what} lacks its message or signatures.`, 'Give all that signing gave.');
  }
  const signatures = data.signatures.map(({ signature }) => signature);
  return { ...data, message: fromHex(data.message, 'Its message'), signatures };
}

export interface MessageVerdict {
  verified: boolean;
  explanation: string;
  party?: string;
  /** The message as text where it is text, else in hex. */
  message: string;
  /** The fingerprints of the keys whose signatures hold. */
  signedBy: string[];
}

export function verifyWithKeys(claim: Claim, keys: PublicKey[], threshold: number): MessageVerdict {
  const signed = signedBytes(claim.message, claim.keccak);
  const holding = claim.signatures.flatMap((signature) => {
    try {
      return importSignature(signature, signed, keys).key.fingerprint;
    } catch (error) {
      if (error instanceof WorkbenchError && error.code === 'SIGNATURE_INVALID') return [];
      throw error;
    }
  });
  const signedBy = [...new Set(holding)];
  const explanation =
    signedBy.length === 0
      ? 'No signature holds: the message was changed, or another key signed it.'
      : `${signedBy.length} of ${plural(keys.length, 'key')} signed it, and ${threshold} must.`;
  const message = textOf(claim.message) ?? toHex(claim.message);
  return { verified: signedBy.length >= threshold, explanation, message, signedBy };
}

/** Against the party's keys and threshold in the topology in force, and nothing else. */
export async function verifyForParty(
  context: { network: Network; keys: KeyStore },
  party: string,
  claim: Claim,
  task: Task = {},
): Promise<MessageVerdict> {
  const { keys, threshold, certain } = await keysOf(context, party, task);
  if (!certain) {
    throw new WorkbenchError(`The keys of ${hintOf(party)} cannot be read from the topology.`, {
      code: 'NO_TOPOLOGY',
      wayOut: "Check the party id and the Admin API's address, or verify against a public key.",
    });
  }
  const verdict = { ...verifyWithKeys(claim, keys, threshold), party };
  if (verdict.verified || (claim.party ?? party) === party) return verdict;
  const named = clipped(shortId(claim.party ?? ''), 300);
  const explanation = `It names ${named} as its signer, but was checked against ${shortId(party)}.`;
  return { ...verdict, explanation: `${explanation} ${verdict.explanation}` };
}
