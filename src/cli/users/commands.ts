import type { Command } from 'commander';
import { group, repeated } from '../shared/action';
import { confirmOption, consentOptions } from '../shared/consent';
import { lazyActions } from '../shared/lazy-action';
import { participantOption } from '../shared/open-network';

const run = lazyActions(() => import('./actions'));

const USER = 'a user id from `user list`';

const rightOptions = (command: Command): Command =>
  command
    .option('--act-as <party>', 'submit and read as the party; repeatable', repeated)
    .option('--read-as <party>', 'read what the party sees; repeatable', repeated)
    .option('--execute-as <party>', 'execute what the party has signed; repeatable', repeated)
    .option('--admin', 'administer the participant')
    .option('--read-as-any', 'read as any party')
    .option('--execute-as-any', 'execute as any party');

export function registerUser(program: Command): void {
  const user = group(program, 'user', "manage a participant's users and their rights");
  const command = (name: string, description: string): Command =>
    participantOption(user.command(name)).description(description);
  command('list', 'show every user with its rights').action(run('list'));
  rightOptions(command('create', 'create a user'))
    .argument('<id>', 'what to call it, such as app')
    .option('--primary-party <party>', 'its own party, as which it may act')
    .action(run('create'));
  rightOptions(command('grant', 'give it rights')).argument('<id>', USER).action(run('grant'));
  confirmOption(rightOptions(command('revoke', 'take rights away')))
    .argument('<id>', USER)
    .action(run('revoke'));
  consentOptions(command('delete', 'delete a user')).argument('<id>', USER).action(run('remove'));
}
