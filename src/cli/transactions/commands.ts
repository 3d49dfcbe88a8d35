import { Option, type Command } from 'commander';
import { group, repeated } from '../shared/action';
import { COMMANDS } from '../shared/arguments';
import { keyFileOptions } from '../keys/options';
import { lazyActions } from '../shared/lazy-action';
import { participantOption } from '../shared/open-network';

const run = lazyActions(() => import('./prepared-actions'));
const runOffline = lazyActions<'inspect'>(() => import('./prepared-input'));

const schemeOption = (command: Command, help = 'for a transaction that states none'): Command =>
  command.addOption(
    new Option('--scheme <number>', `the hashing scheme, ${help}`).choices(['2', '3', '4']),
  );

const signOptions = (command: Command): Command =>
  keyFileOptions(schemeOption(command))
    .option('--key <file>', 'sign with this key file or stored key only; repeatable', repeated)
    .option('--signature <file>', 'add a signature made elsewhere; repeatable', repeated)
    .option('--yes', 'do not ask before signing');

const PREPARED = 'a prepared transaction, as JSON, base64, hex or binary; - is standard input';

const OUT = ['--out <file>', 'where to write the transaction; stdout unless given'] as const;

export function registerPrepared(program: Command): void {
  const tx = group(program, 'tx', 'prepare, inspect, sign, execute and show transactions');

  schemeOption(tx.command('inspect'))
    .description('show what a prepared transaction does, and recompute its hash')
    .argument('<file>', PREPARED)
    .option(
      '--dar <file>',
      'also run its code again from this DAR, and compare the trees; repeatable',
      repeated,
    )
    .action(runOffline('inspect'));

  schemeOption(participantOption(tx.command('prepare')), 'V3 where the node allows it')
    .description('run a JSON file of commands for an external party, without committing them')
    .argument('<commands>', COMMANDS)
    .option('--act-as <party>', "in place of the file's actAs; repeatable", repeated)
    .option('--synchronizer <alias>', "the participant's choice unless given")
    .option('--valid-for <span>', 'have it refused after this long, such as 10m')
    .option(...OUT)
    .action(run('prepare'));

  schemeOption(tx.command('hash'))
    .description('give the recomputed hash, for a key that is kept elsewhere to sign')
    .argument('<file>', PREPARED)
    .option('--out <file>', 'also write its 32 bytes there')
    .action(run('hash'));

  signOptions(tx.command('sign'))
    .description('sign the recomputed hash, and collect signatures in the file')
    .argument('<file>', PREPARED)
    .option('--offline', 'do not ask a network for the keys of the acting parties')
    .option(...OUT)
    .action(run('sign'));

  signOptions(participantOption(tx.command('execute')))
    .description('check the signatures, send the transaction and wait for its completion')
    .argument('<file>', PREPARED)
    .option('--sign', 'sign it with stored keys first')
    .action(run('execute'));
}
