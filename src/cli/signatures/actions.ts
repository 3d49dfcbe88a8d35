import { existsSync } from 'node:fs';
import { fromHex, utf8 } from '../../core/base/bytes';
import { inputError } from '../../core/base/errors';
import { readInput, readTextInput } from '../../core/base/files';
import { toJsonText } from '../../core/base/json';
import { parseSpan } from '../../core/base/time';
import { MAX_SIGNATURE_FILE_BYTES, PrivateKey, type PublicKey } from '../../core/crypto';
import { publicKeyOf } from '../../workflows/keys';
import { resolveParty } from '../../workflows/parties';
import * as messages from '../../workflows/signatures';
import { lendingKeys, openKeyStore, readKeyFile, resolveAll } from '../keys/key-input';
import type { Action, Outcome } from '../shared/action';
import { withNetwork } from '../shared/open-network';
import type { OptionsOf } from '../shared/program';
import type * as commands from './commands';

async function messageOf({
  text,
  hex,
  file,
}: OptionsOf<typeof commands.verify>): Promise<Uint8Array> {
  if ([text, hex, file].filter((each) => each !== undefined).length !== 1) {
    throw inputError('Name one message.', 'Give one of --text, --hex and --file.');
  }
  if (file !== undefined) return readInput(file, messages.MAX_MESSAGE_BYTES);
  return hex === undefined ? utf8(text ?? '') : fromHex(hex, 'The message');
}

const noSigner = (): Error => inputError('No party or key is named.', 'Give --party or --key.');

export const sign: Action<typeof commands.sign> = async ({ options, signal }) => {
  const { party, keccak, allowHash } = options;
  const message = await messageOf(options);
  const keys = openKeyStore();
  const fingerprints = await resolveAll(lendingKeys(keys, options), options.key);
  if (!party && fingerprints.length === 0) throw noSigner();
  const how = { keccak, allowHash, signal };
  const signed = party
    ? await withNetwork(options, async (network) =>
        messages.signAsParty({ network, keys }, await resolveParty(network, party), message, how),
      )
    : await messages.signWithKeys(keys, fingerprints, message, how);
  return { json: signed, text: toJsonText(signed, 2) };
};

const readClaim = async (file: string): Promise<messages.Claim> =>
  messages.readSignedMessage(await readTextInput(file), file);

async function bareClaim(options: OptionsOf<typeof commands.verify>): Promise<messages.Claim> {
  if (!options.signature) {
    throw inputError('No signature is named.', "Give a signed message's file, or --signature.");
  }
  const signatures = options.signature.map((file) => readInput(file, MAX_SIGNATURE_FILE_BYTES));
  const message = await messageOf(options);
  return { message, keccak: options.keccak, signatures: await Promise.all(signatures) };
}

async function publicKeyNamed(
  reference: string,
  options: OptionsOf<typeof commands.verify>,
): Promise<PublicKey> {
  if (!existsSync(reference)) return publicKeyOf(await openKeyStore().get(reference));
  const key = await readKeyFile(reference, options, 'verify');
  return key instanceof PrivateKey ? key.publicKey : key;
}

function outcomeOf(verdict: messages.MessageVerdict): Outcome {
  const { verified, explanation, party, message } = verdict;
  const headline = `${verified ? 'Verified' : 'Not verified'}${party ? ` for ${party}` : ''}.`;
  return { json: verdict, text: `${headline} ${explanation}\nMessage: ${message}`, ok: verified };
}

export const verify: Action<typeof commands.verify> = async ({ options, signal }, file) => {
  const claim = file ? await readClaim(file) : await bareClaim(options);
  // A message named beside the file is the one that the user wants checked.
  if (file && (options.text ?? options.hex ?? options.file) !== undefined) {
    claim.message = await messageOf(options);
  }
  if (options.key) {
    const keys = await Promise.all(options.key.map((key) => publicKeyNamed(key, options)));
    return outcomeOf(messages.verifyWithKeys(claim, keys, keys.length));
  }
  const named = options.party ?? claim.party;
  if (!named) throw noSigner();
  return withNetwork(options, async (network) => {
    const context = { network, keys: openKeyStore() };
    const party = await resolveParty(network, named, { signal });
    return outcomeOf(await messages.verifyForParty(context, party, claim, { signal }));
  });
};

export const newChallenge: Action<typeof commands.newChallenge> = ({ options }, name) => {
  const validFor = options.validFor === undefined ? undefined : parseSpan(options.validFor);
  return withNetwork(options, async (network) => {
    const party = await resolveParty(network, name);
    const challenge = await messages.issueChallenge(openKeyStore(), party, validFor);
    return { json: challenge, text: challenge.text };
  });
};

export const checkChallenge: Action<typeof commands.checkChallenge> = async (
  { options, signal },
  file,
) => {
  const claim = await readClaim(file);
  return withNetwork(options, async (network) => {
    const party = options.party && (await resolveParty(network, options.party, { signal }));
    const context = { network, keys: openKeyStore() };
    return outcomeOf(await messages.checkAnswer(context, claim, { signal, party }));
  });
};
