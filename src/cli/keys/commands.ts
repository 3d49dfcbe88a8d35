import { Option } from '@commander-js/extra-typings';
import { CURVES } from '../../core/crypto/curves';
import { YES } from '../shared/options';
import { command, group } from '../shared/program';
import { KEY_FILE } from './options';

const FORMATS = ['pem', 'der', 'sec1', 'hex', 'base64'] as const;

const KEY = 'a name or a fingerprint from `key list`';

const key = group('key', 'make, import and export signing keys');

export const newKey = command(
  key,
  'new',
  'make a key, and store it in a file that only you can read',
)
  .argument('<name>', 'what to call it, such as alice')
  .addOption(
    new Option('--curve <curve>', 'the curve of the key').choices(CURVES).default('ed25519'),
  );

export const importKey = command(
  key,
  'import',
  'store a key from PEM, DER, JWK, hex or base64; a public one stands for a key kept outside',
  KEY_FILE,
)
  .argument('<file>', 'a key file; - is standard input')
  .option('--name <name>', "the file's name unless given");

export const exportKey = command(key, 'export', 'write a key in a form that openssl reads')
  .argument('<key>', KEY)
  .addOption(new Option('--format <format>', 'the form to write').choices(FORMATS).default('pem'))
  .option('--public', 'only the public key')
  .option('--encrypt', 'protect it with a passphrase')
  .option('--passphrase-file <file>', 'holds that passphrase')
  .option('--out <file>', 'a new file; stdout unless given');

export const list = command(key, 'list', 'list the stored keys');

export const remove = command(key, 'delete', 'delete a stored key for good', YES).argument(
  '<key>',
  KEY,
);
