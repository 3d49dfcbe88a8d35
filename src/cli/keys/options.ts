import { Option, type Command } from 'commander';
import { CURVES } from '../../core/crypto/curves';

/** Adds what reading a key file or making a key may need; see `KeyFileOptions`. */
export const keyFileOptions = (command: Command): Command =>
  command
    .addOption(new Option('--curve <curve>', 'the curve of a new or raw key').choices(CURVES))
    .addOption(new Option('--public', 'raw bytes are a public key').conflicts('private'))
    .option('--private', 'raw bytes are a private key')
    .option('--passphrase-file <file>', "holds an encrypted key's passphrase");
