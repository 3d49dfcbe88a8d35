import { Option, type Command } from 'commander';
import { ROUTES } from '../../workflows/parties';
import { count, group, repeated } from '../shared/action';
import { PARTY } from '../shared/arguments';
import { keyFileOptions } from '../keys/options';
import { lazyActions } from '../shared/lazy-action';
import { participantOption } from '../shared/open-network';

const run = lazyActions(() => import('./actions'));

const SYNCHRONIZER = '--synchronizer <alias>';
const APPROVE = ['--approve <host>', 'ask only this host for now; repeatable', repeated] as const;
const LEND = [
  '--key <file>',
  'also sign with this key file, without storing it',
  repeated,
] as const;

const HINT = "the party's name, such as alice; its id starts with it";
const CHANGE = 'its party, or its id in `party pending`';

const changeOptions = (command: Command): Command =>
  keyFileOptions(command)
    .option('--key-threshold <count>', 'how many keys must sign a transaction', count)
    .addOption(
      new Option('--signing <mode>', 'one signature a key, or one a topology transaction').choices([
        'multi-hash',
        'single',
      ]),
    )
    .option('--review', 'show the topology, and stop before signing');

export function registerParty(program: Command): void {
  const party = group(program, 'party', 'onboard parties, and see or change their topology');

  changeOptions(participantOption(party.command('onboard')))
    .description('onboard an external party: one that signs with its own keys')
    .argument('<hint>', HINT)
    .option('--key <file>', "a key file or a stored key's name; repeatable", repeated)
    .option('--namespace-key <file>', 'the key that owns the party; the first --key unless given')
    .addOption(
      new Option('--route <api>', 'the API to onboard by').choices(ROUTES).default('ledger'),
    )
    .option('--host <participant>', 'a confirming host, by name or uid; repeatable', repeated)
    .option('--observer <participant>', 'an observing host, by name or uid; repeatable', repeated)
    .option('--threshold <count>', 'how many hosts must confirm; all unless given', count)
    .option(SYNCHRONIZER, 'the first unless given')
    .option(...APPROVE)
    .action(run('onboard'));

  participantOption(party.command('allocate'))
    .description('allocate a local party: one that its participant signs for')
    .argument('<hint>', HINT)
    .option(SYNCHRONIZER, 'all that the participant is connected to unless given')
    .action(run('allocate'));

  party.command('list').description('list the parties that the network hosts').action(run('list'));

  party
    .command('show')
    .description("show a party's topology in force, and what is proposed")
    .argument('<party>', PARTY)
    .option(SYNCHRONIZER, 'all unless given')
    .action(run('show'));

  changeOptions(party.command('rotate'))
    .description("change a party's signing keys; by default, swap its only key for a new one")
    .argument('<party>', PARTY)
    .option('--add <file>', "a key file or a stored key's name; repeatable", repeated)
    .option('--remove <key>', "a key's name, fingerprint or file; repeatable", repeated)
    .option(...LEND)
    .option(SYNCHRONIZER, 'needed where the party is on several')
    .action(run('rotate'));

  party
    .command('pending')
    .description('list the onboardings and key changes that are under way')
    .action(run('pending'));

  party
    .command('review')
    .description('show what a change signs, and whom it waits for')
    .argument('<change>', CHANGE)
    .option('--export-hashes <folder>', 'write the hashes that are still to be signed, as binary')
    .action(run('review'));

  keyFileOptions(party.command('resume'))
    .description('sign and send a change, from where it stopped')
    .argument('<change>', CHANGE)
    .option('--signature <file>', 'a signature made elsewhere; repeatable', repeated)
    .option(...LEND)
    .option(...APPROVE)
    .action(run('resume'));

  party
    .command('discard')
    .description('forget a change; its keys stay')
    .argument('<change>', CHANGE)
    .action(run('discard'));

  participantOption(party.command('approve'))
    .description('as the operator of a host, approve a proposal that someone else sent')
    .argument('<party-id>', "the party's whole id, as its owner gave it")
    .option(SYNCHRONIZER, 'needed where it is proposed on several')
    .option('--hash <hex>', "the start of the proposal's hash, where there are several")
    .action(run('approve'));
}
