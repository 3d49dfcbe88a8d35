import { KEY_FILE } from '../keys/options';
import { PARTY } from '../shared/arguments';
import { repeated } from '../shared/options';
import { command, group, optionSet } from '../shared/program';

const SIGNED = 'a file that `message sign` printed; - is standard input';

const MESSAGE = optionSet(KEY_FILE)
  .option('--party <party>', "use this party's keys, as the topology has them")
  .option('--key <file>', 'a key file or a stored key; repeatable', repeated)
  .option('--text <text>', 'the message, as UTF-8')
  .option('--hex <hex>', 'the message, as bytes')
  .option('--file <file>', 'the message is this file, byte for byte')
  .option('--keccak', "the message's Keccak-256 is signed in its place");

const message = group('message', 'sign and verify outside the ledger');

export const sign = command(
  message,
  'sign',
  'print a signed message, with the forms that DA.Crypto.Text takes',
  MESSAGE,
).option('--allow-hash', 'sign it even if it could be the hash of a transaction');

export const verify = command(
  message,
  'verify',
  "check a signed message's file, or a message and bare signatures",
  MESSAGE,
)
  .argument('[signed]', SIGNED)
  .option('--signature <file>', 'a signature in hex, base64 or binary; repeatable', repeated);

const challenge = group('challenge', "have someone prove that they hold a party's keys");

export const newChallenge = command(
  challenge,
  'new',
  'print a text with a random nonce, for the holder to sign with `message sign`',
)
  .argument('<party>', PARTY)
  .option('--valid-for <span>', 'how long it may be answered; 10m unless given');

export const checkChallenge = command(
  challenge,
  'check',
  'check the signed text against the topology; each challenge passes once',
)
  .argument('<signed>', SIGNED)
  .option('--party <party>', 'pass only the answer to a challenge of this party');
