import { Option } from '@commander-js/extra-typings';
import { CURVES } from '../../core/crypto/curves';
import { optionSet } from '../shared/program';

/** What reading a key file or making a key may need. */
export const KEY_FILE = optionSet()
  .addOption(new Option('--curve <curve>', 'the curve of a new or raw key').choices(CURVES))
  .addOption(new Option('--public', 'raw bytes are a public key').conflicts('private'))
  .option('--private', 'raw bytes are a private key')
  .option('--passphrase-file <file>', "holds an encrypted key's passphrase");
