import type { Command } from 'commander';
import { group, repeated } from '../shared/action';
import { PARTY } from '../shared/arguments';
import { keyFileOptions } from '../keys/options';
import { lazyActions } from '../shared/lazy-action';

const run = lazyActions(() => import('./actions'));

const SIGNED = 'a file that `message sign` printed; - is standard input';

const messageOptions = (command: Command): Command =>
  keyFileOptions(command)
    .option('--party <party>', "use this party's keys, as the topology has them")
    .option('--key <file>', 'a key file or a stored key; repeatable', repeated)
    .option('--text <text>', 'the message, as UTF-8')
    .option('--hex <hex>', 'the message, as bytes')
    .option('--file <file>', 'the message is this file, byte for byte')
    .option('--keccak', "the message's Keccak-256 is signed in its place");

export function registerMessage(program: Command): void {
  const message = group(program, 'message', 'sign and verify outside the ledger');
  messageOptions(message.command('sign'))
    .description('print a signed message, with the forms that DA.Crypto.Text takes')
    .option('--allow-hash', 'sign it even if it could be the hash of a transaction')
    .action(run('sign'));
  messageOptions(message.command('verify'))
    .description("check a signed message's file, or a message and bare signatures")
    .argument('[signed]', SIGNED)
    .option('--signature <file>', 'a signature in hex, base64 or binary; repeatable', repeated)
    .action(run('verify'));

  const challenge = group(program, 'challenge', "have someone prove that they hold a party's keys");
  challenge
    .command('new')
    .description('print a text with a random nonce, for the holder to sign with `message sign`')
    .argument('<party>', PARTY)
    .option('--valid-for <span>', 'how long it may be answered; 10m unless given')
    .action(run('newChallenge'));
  challenge
    .command('check')
    .description('check the signed text against the topology; each challenge passes once')
    .argument('<signed>', SIGNED)
    .option('--party <party>', 'pass only the answer to a challenge of this party')
    .action(run('checkChallenge'));
}
