import { COMMANDS } from '../shared/arguments';
import { tx } from '../shared/groups';
import { PARTICIPANT, repeated } from '../shared/options';
import { command, optionSet } from '../shared/program';

const SOURCES = optionSet(PARTICIPANT).option(
  '--dar <file>',
  'take packages and sources from this DAR; repeatable',
  repeated,
);

export const dryRun = command(
  tx,
  'dry-run',
  'run a JSON file of commands without sending it: the tree, or the Daml stack trace',
  SOURCES,
)
  .argument('<commands>', COMMANDS)
  .option('--act-as <party>', "in place of the file's actAs; repeatable", repeated);

export const replay = command(
  tx,
  'replay',
  'run a transaction or a rejected command again',
  SOURCES,
)
  .argument('<id>', 'an update id, or a command id from `completions`')
  .option(
    '--submission <id>',
    'which submission of a command that was retried; the latest unless given',
  )
  .option(
    '--act-as <party>',
    'who acted, or whose part of the transaction to replay; repeatable',
    repeated,
  );
