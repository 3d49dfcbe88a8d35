import { CONFIRM, CONSENT, PARTICIPANT, repeated } from '../shared/options';
import { command, group, optionSet } from '../shared/program';

const USER = 'a user id from `user list`';

const RIGHTS = optionSet(PARTICIPANT)
  .option('--act-as <party>', 'submit and read as the party; repeatable', repeated)
  .option('--read-as <party>', 'read what the party sees; repeatable', repeated)
  .option('--execute-as <party>', 'execute what the party has signed; repeatable', repeated)
  .option('--admin', 'administer the participant')
  .option('--read-as-any', 'read as any party')
  .option('--execute-as-any', 'execute as any party');

const user = group('user', "manage a participant's users and their rights");

export const list = command(user, 'list', 'show every user with its rights', PARTICIPANT);

export const create = command(user, 'create', 'create a user', RIGHTS)
  .argument('<id>', 'what to call it, such as app')
  .option('--primary-party <party>', 'its own party, as which it may act');

export const grant = command(user, 'grant', 'give it rights', RIGHTS).argument('<id>', USER);

export const revoke = command(user, 'revoke', 'take rights away', RIGHTS, CONFIRM).argument(
  '<id>',
  USER,
);

export const remove = command(user, 'delete', 'delete a user', PARTICIPANT, CONSENT).argument(
  '<id>',
  USER,
);
