import { Option } from '@commander-js/extra-typings';
import { ROUTES } from '../../workflows/parties/browser';
import { KEY_FILE } from '../keys/options';
import { PARTY } from '../shared/arguments';
import { count, PARTICIPANT, repeated } from '../shared/options';
import { command, group, optionSet } from '../shared/program';

const HINT = "the party's name, such as alice; its id starts with it";
const CHANGE = 'its party, or its id in `party pending`';

const APPROVE = new Option('--approve <host>', 'ask only this host for now; repeatable').argParser(
  repeated,
);

const LEND = new Option(
  '--key <file>',
  'also sign with this key file, without storing it',
).argParser(repeated);

const KEYS_AND_REVIEW = optionSet(KEY_FILE)
  .option('--key-threshold <count>', 'how many keys must sign a transaction', count)
  .addOption(
    new Option('--signing <mode>', 'one signature a key, or one a topology transaction').choices([
      'multi-hash',
      'single',
    ]),
  )
  .option('--review', 'show the topology, and stop before signing');

const party = group('party', 'onboard parties, and see or change their topology');

export const onboard = command(
  party,
  'onboard',
  'onboard an external party: one that signs with its own keys',
  PARTICIPANT,
  KEYS_AND_REVIEW,
)
  .argument('<hint>', HINT)
  .option('--key <file>', "a key file or a stored key's name; repeatable", repeated)
  .option('--namespace-key <file>', 'the key that owns the party; the first --key unless given')
  .addOption(new Option('--route <api>', 'the API to onboard by').choices(ROUTES).default('ledger'))
  .option('--host <participant>', 'a confirming host, by name or uid; repeatable', repeated)
  .option('--observer <participant>', 'an observing host, by name or uid; repeatable', repeated)
  .option('--threshold <count>', 'how many hosts must confirm; all unless given', count)
  .option('--synchronizer <alias>', 'the first unless given')
  .addOption(APPROVE);

export const allocate = command(
  party,
  'allocate',
  'allocate a local party: one that its participant signs for',
  PARTICIPANT,
)
  .argument('<hint>', HINT)
  .option('--synchronizer <alias>', 'all that the participant is connected to unless given');

export const list = command(party, 'list', 'list the parties that the network hosts');

export const show = command(party, 'show', "show a party's topology in force, and what is proposed")
  .argument('<party>', PARTY)
  .option('--synchronizer <alias>', 'all unless given');

export const rotate = command(
  party,
  'rotate',
  "change a party's signing keys; by default, swap its only key for a new one",
  KEYS_AND_REVIEW,
)
  .argument('<party>', PARTY)
  .option('--add <file>', "a key file or a stored key's name; repeatable", repeated)
  .option('--remove <key>', "a key's name, fingerprint or file; repeatable", repeated)
  .addOption(LEND)
  .option('--synchronizer <alias>', 'needed where the party is on several');

export const pending = command(
  party,
  'pending',
  'list the onboardings and key changes that are under way',
);

export const review = command(party, 'review', 'show what a change signs, and whom it waits for')
  .argument('<change>', CHANGE)
  .option('--export-hashes <folder>', 'write the hashes that are still to be signed, as binary');

export const resume = command(
  party,
  'resume',
  'sign and send a change, from where it stopped',
  KEY_FILE,
)
  .argument('<change>', CHANGE)
  .option('--signature <file>', 'a signature made elsewhere; repeatable', repeated)
  .addOption(LEND)
  .addOption(APPROVE);

export const discard = command(party, 'discard', 'forget a change; its keys stay').argument(
  '<change>',
  CHANGE,
);

export const approve = command(
  party,
  'approve',
  'as the operator of a host, approve a proposal that someone else sent',
  PARTICIPANT,
)
  .argument('<party-id>', "the party's whole id, as its owner gave it")
  .option('--synchronizer <alias>', 'needed where it is proposed on several')
  .option('--hash <hex>', "the start of the proposal's hash, where there are several");
