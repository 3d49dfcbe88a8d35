import { Option } from '@commander-js/extra-typings';
import { KEY_FILE } from '../keys/options';
import { COMMANDS } from '../shared/arguments';
import { tx } from '../shared/groups';
import { PARTICIPANT, repeated } from '../shared/options';
import { command, optionSet } from '../shared/program';

const PREPARED = 'a prepared transaction, as JSON, base64, hex or binary; - is standard input';
const OUT = 'where to write the transaction; stdout unless given';
const SCHEMES = ['2', '3', '4'] as const;

const SCHEME = optionSet().addOption(
  new Option('--scheme <number>', 'the hashing scheme, for a transaction that states none').choices(
    SCHEMES,
  ),
);

const SIGNING = optionSet(SCHEME, KEY_FILE)
  .option('--key <file>', 'sign with this key file or stored key only; repeatable', repeated)
  .option('--signature <file>', 'add a signature made elsewhere; repeatable', repeated)
  .option('--yes', 'do not ask before signing');

export const submit = command(
  tx,
  'submit',
  'run a JSON file of commands for local parties, and print the transaction',
  PARTICIPANT,
)
  .argument('<commands>', COMMANDS)
  .option('--act-as <party>', "in place of the file's actAs; repeatable", repeated);

export const show = command(tx, 'show', 'print a committed transaction', PARTICIPANT)
  .argument('<update>', 'an update id, or an offset')
  .option('--as <party>', 'only what this party sees');

export const inspect = command(
  tx,
  'inspect',
  'show what a prepared transaction does, and recompute its hash',
  SCHEME,
)
  .argument('<file>', PREPARED)
  .option(
    '--dar <file>',
    'also run its code again from this DAR, and compare the trees; repeatable',
    repeated,
  );

export const prepare = command(
  tx,
  'prepare',
  'run a JSON file of commands for an external party, without committing them',
  PARTICIPANT,
)
  .argument('<commands>', COMMANDS)
  .addOption(
    new Option('--scheme <number>', 'the hashing scheme, V3 where the node allows it').choices(
      SCHEMES,
    ),
  )
  .option('--act-as <party>', "in place of the file's actAs; repeatable", repeated)
  .option('--synchronizer <alias>', "the participant's choice unless given")
  .option('--valid-for <span>', 'have it refused after this long, such as 10m')
  .option('--out <file>', OUT);

export const hash = command(
  tx,
  'hash',
  'give the recomputed hash, for a key that is kept elsewhere to sign',
  SCHEME,
)
  .argument('<file>', PREPARED)
  .option('--out <file>', 'also write its 32 bytes there');

export const sign = command(
  tx,
  'sign',
  'sign the recomputed hash, and collect signatures in the file',
  SIGNING,
)
  .argument('<file>', PREPARED)
  .option('--offline', 'do not ask a network for the keys of the acting parties')
  .option('--out <file>', OUT);

export const execute = command(
  tx,
  'execute',
  'check the signatures, send the transaction and wait for its completion',
  PARTICIPANT,
  SIGNING,
)
  .argument('<file>', PREPARED)
  .option('--sign', 'sign it with stored keys first');
