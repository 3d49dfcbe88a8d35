import { count, PARTICIPANT, repeated } from '../../shared/options';
import { command, group } from '../../shared/program';

const token = group('token', 'mint tokens, and learn why one was refused');

export const mint = command(
  token,
  'mint',
  'print a token of a network that was started with --auth',
)
  .argument('<user>', 'a user id from `user list`')
  .option('--privileged', 'it needs no user, and may do everything, on the Admin API too')
  .option('--valid-for <span>', 'Canton allows at most 5m')
  .option('--audience <aud>', "in place of the network's own")
  .option('--scope <scope>', "in place of the network's own")
  .option('--renew-into <file>', 'keep a valid token in this file, until Ctrl+C');

export const check = command(token, 'check', 'say why a token is refused', PARTICIPANT)
  .argument('<file>', 'a file that holds the token; - is standard input')
  .option('--act-as <party>', 'it should act as this party; repeatable', repeated)
  .option('--read-as <party>', 'it should read as this party; repeatable', repeated)
  .option('--admin', 'it should administer the participant')
  .option('--admin-api', 'it is for the Admin API')
  .option('--audience <aud>', 'what a node that was not started here asks for')
  .option('--scope <scope>', 'the same, for scope-based tokens');

export const jwks = command(token, 'jwks', "print the public keys of the network's tokens").option(
  '--serve <port>',
  'serve them on loopback, until Ctrl+C',
  count,
);
