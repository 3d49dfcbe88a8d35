import { importSignature, toWireSignature, verifyWireSignature } from '../../core/crypto';
import { WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { hintOf, shortId } from '../../core/canton/ids';
import { plural } from '../../core/base/words';
import { partyKeys, type PartyKeys, type SignerContext } from '../parties';
import type { PartySignature, PreparedDocument } from '../commands';
import type { PartySigningStatus } from './inspection';
import { hashToSign } from './verdict';

interface Signer extends PartyKeys {
  party: string;
  /** The signatures that hold under the party's keys, one a key. */
  valid: PartySignature[];
  /** Those that name a key which is not known to be the party's. */
  foreign: PartySignature[];
}

async function signersOf(
  context: SignerContext,
  document: PreparedDocument,
  task: Task,
): Promise<Signer[]> {
  const { hash } = hashToSign(document);
  const { submitterInfo, synchronizerId = '' } = document.transaction.metadata ?? {};
  const signers: Signer[] = [];
  for (const party of new Set(submitterInfo?.actAs)) {
    const known = await partyKeys(context, party, synchronizerId, task);
    const given = document.signatures.filter((signature) => signature.party === party);
    const valid = known.keys.flatMap((key) => {
      const holding = given.find((signature) => verifyWireSignature(key, hash, signature));
      // A file may leave out the algorithm, which Canton insists on.
      return holding ? { party, ...toWireSignature(key, holding.signature) } : [];
    });
    const foreign = given.filter((s) => !known.keys.some((key) => key.fingerprint === s.signedBy));
    signers.push({ ...known, party, valid, foreign });
  }
  return signers;
}

// Where the topology cannot be read, a signature by a key unknown here is for the node to judge.
const counted = ({ valid, foreign, certain }: Signer): PartySignature[] =>
  certain ? valid : [...valid, ...foreign];

const missing = (signer: Signer): number => Math.max(0, signer.threshold - counted(signer).length);

function withSignature(document: PreparedDocument, added: PartySignature): PreparedDocument {
  const kept = document.signatures.filter(
    ({ party, signedBy }) => party !== added.party || signedBy !== added.signedBy,
  );
  // A signature holds under one scheme only, so an assumed one is stated from here on.
  return { ...document, scheme: hashToSign(document).scheme, signatures: [...kept, added] };
}

export async function signingStatus(
  context: SignerContext,
  document: PreparedDocument,
  task: Task = {},
): Promise<PartySigningStatus[]> {
  const statusOf = async (signer: Signer): Promise<PartySigningStatus> => {
    const signed = counted(signer).map(({ signedBy }) => signedBy);
    const fingerprints = new Set([...signer.keys.map((key) => key.fingerprint), ...signed]);
    const keys = [...fingerprints].map(async (fingerprint) => ({
      fingerprint,
      name: (await context.keys.find(fingerprint))?.name,
      held: await context.keys.holds(fingerprint),
      signed: signed.includes(fingerprint),
    }));
    const { party, threshold, local } = signer;
    return { party, threshold, keys: await Promise.all(keys), missing: missing(signer), local };
  };
  return Promise.all((await signersOf(context, document, task)).map(statusOf));
}

export interface SignOptions extends Task {
  /** The fingerprints of the keys to sign with. Unless given, held keys up to each threshold. */
  only?: string[];
}

/** Signs the recomputed hash. The result may still lack the signatures of keys held elsewhere. */
export async function signPrepared(
  context: SignerContext,
  document: PreparedDocument,
  { only, ...task }: SignOptions = {},
): Promise<PreparedDocument> {
  const { hash } = hashToSign(document);
  const signers = await signersOf(context, document, task);
  const chosen: { party: string; fingerprint: string }[] = [];
  for (const signer of signers) {
    const { party, keys, valid } = signer;
    let wanted = missing(signer);
    for (const { fingerprint } of keys) {
      const unsigned = !valid.some(({ signedBy }) => signedBy === fingerprint);
      const use = only
        ? only.includes(fingerprint)
        : unsigned && (await context.keys.holds(fingerprint)) && wanted-- > 0;
      if (use) chosen.push({ party, fingerprint });
    }
  }
  for (const fingerprint of only ?? []) {
    if (chosen.some((each) => each.fingerprint === fingerprint)) continue;
    if (signers.length !== 1 || signers[0].certain) throw wrongKey(fingerprint, signers);
    chosen.push({ party: signers[0].party, fingerprint });
  }
  const waiting = signers.find((signer) => missing(signer) > 0);
  if (chosen.length === 0 && waiting) throw tooFewSignatures(waiting);

  let signed = document;
  for (const { party, fingerprint } of chosen) {
    const key = await context.keys.privateKey(fingerprint);
    signed = withSignature(signed, { party, ...toWireSignature(key.publicKey, key.sign(hash)) });
  }
  return signed;
}

/** Adds a signature that was made elsewhere, once it holds under a key of an acting party. */
export async function addSignature(
  context: SignerContext,
  document: PreparedDocument,
  input: Uint8Array | string,
  task: Task = {},
): Promise<PreparedDocument> {
  const signers = await signersOf(context, document, task);
  const keys = signers.flatMap((signer) => signer.keys);
  if (keys.length === 0) {
    throw new WorkbenchError('No public key of an acting party is known, to check the signature.', {
      wayOut: 'Import the public key, or connect to a network whose topology can be read.',
    });
  }
  const { key, signature } = importSignature(input, hashToSign(document).hash, keys);
  return signers
    .filter((signer) => signer.keys.some(({ fingerprint }) => fingerprint === key.fingerprint))
    .reduce(
      (signed, { party }) => withSignature(signed, { party, ...toWireSignature(key, signature) }),
      document,
    );
}

/** The document with only the signatures that count. Refuses while a party has too few. */
export async function checkSignatures(
  context: SignerContext,
  document: PreparedDocument,
  task: Task = {},
): Promise<PreparedDocument> {
  const signers = await signersOf(context, document, task);
  const waiting = signers.find((signer) => missing(signer) > 0);
  if (!waiting) return { ...document, signatures: signers.flatMap(counted) };
  const given = document.signatures.filter(({ party }) => party === waiting.party).length;
  if (given === counted(waiting).length) throw tooFewSignatures(waiting);
  throw new WorkbenchError(
    `A signature for ${hintOf(waiting.party)} does not hold: it is over another hash, or by a key that is not the party's.`,
    {
      code: 'SIGNATURE_INVALID',
      wayOut: "Sign this very transaction with the party's current keys.",
    },
  );
}

function wrongKey(fingerprint: string, signers: Signer[]): WorkbenchError {
  const parties = signers.map(({ party }) => hintOf(party)).join(' or ');
  return new WorkbenchError(`The key ${shortId(fingerprint)} does not sign for ${parties}.`, {
    code: 'WRONG_KEY',
    wayOut: "The party's topology lists its signing keys: see `party show`.",
  });
}

function tooFewSignatures(signer: Signer): WorkbenchError {
  const name = hintOf(signer.party);
  if (signer.certain && signer.keys.length === 0) {
    return new WorkbenchError(`${name} has no signing keys: its participant signs for it.`, {
      code: 'NOT_EXTERNAL',
      wayOut: 'Submit the command instead of preparing it, or act as an external party.',
    });
  }
  return new WorkbenchError(`${name} needs ${plural(missing(signer), 'more signature')}.`, {
    code: 'SIGNATURES_MISSING',
    wayOut:
      'Sign with its keys. For a key kept elsewhere, sign the hash there and import the signature.',
  });
}
