// Proves that someone holds a party's keys: the verifier issues a nonce, and accepts it once.
import { randomBytes } from 'node:crypto';
import { unlink } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { toHex } from '../../core/base/bytes';
import { textOf } from '../../core/crypto/binary-input';
import { systemCode } from '../../core/base/errors';
import type { KeyStore } from '../keys';
import { PrivateFolder } from '../../core/base/private-folder';
import type { Task } from '../../core/base/task';
import { shortId } from '../../core/canton/ids';
import { formatInstant, MINUTE, nowMicros, parseInstant } from '../../core/base/time';
import type { PartyContext } from '../parties';
import { verifyForParty, type Claim, type MessageVerdict } from './signed-message';

const FORMAT = 1;

const schema = z.object({
  party: z.string(),
  nonce: z.string(),
  expiresAt: z.string(),
  text: z.string(),
});

/** The holder signs `text`. */
export type Challenge = z.infer<typeof schema>;

const challengesOf = ({ home }: KeyStore): PrivateFolder<Challenge> =>
  new PrivateFolder(join(home, 'challenges'), FORMAT, schema);

const hasExpired = ({ expiresAt }: Challenge): boolean => parseInstant(expiresAt) < nowMicros();

export async function issueChallenge(
  keys: KeyStore,
  party: string,
  validFor = 10n * MINUTE,
): Promise<Challenge> {
  const folder = challengesOf(keys);
  for (const old of (await folder.readAll()).filter(hasExpired)) await folder.remove(old.nonce);
  const nonce = toHex(randomBytes(32));
  const expiresAt = formatInstant(nowMicros() + validFor);
  // One line of words, so that it survives pasting and cannot be taken for a transaction's hash.
  const text = `I hold the keys of ${party}. Nonce ${nonce}, valid until ${expiresAt}.`;
  const challenge = { party, nonce, expiresAt, text };
  await folder.write(nonce, challenge);
  return challenge;
}

/** Of two checks that race, only one removes the file. */
const spend = (folder: PrivateFolder<Challenge>, nonce: string): Promise<boolean> =>
  unlink(join(folder.path, `${nonce}.json`)).then(
    () => true,
    (error: unknown) => {
      if (systemCode(error) === 'ENOENT') return false;
      throw error;
    },
  );

/** What the verifier is waiting for. Without it, an answer to any open challenge passes. */
export interface Awaited extends Task {
  /** The challenge's text. */
  text?: string;
  party?: string;
}

export async function checkAnswer(
  context: PartyContext,
  claim: Claim,
  { text, party, ...task }: Awaited = {},
): Promise<MessageVerdict> {
  const folder = challengesOf(context.keys);
  const message = textOf(claim.message)?.trim() ?? toHex(claim.message);
  const refused = (explanation: string): MessageVerdict => ({
    verified: false,
    explanation,
    message,
    signedBy: [],
  });
  const unknown = refused(
    'No such challenge is open here: it was used, changed or issued elsewhere.',
  );

  const challenge = await folder.read(/Nonce ([0-9a-f]{64}),/.exec(message)?.[1] ?? '');
  if (challenge?.text !== message) return unknown;
  if ((text ?? message) !== message || (party ?? challenge.party) !== challenge.party) {
    return refused(
      `It answers another challenge, which was issued to ${shortId(challenge.party)}.`,
    );
  }
  if (hasExpired(challenge)) return refused(`The challenge expired at ${challenge.expiresAt}.`);
  const verdict = await verifyForParty(context, challenge.party, claim, task);
  return !verdict.verified || (await spend(folder, challenge.nonce)) ? verdict : unknown;
}
