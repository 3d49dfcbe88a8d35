import { count, PARTICIPANT } from '../shared/options';
import { command, group, optionSet } from '../shared/program';

const wallet = group('wallet', 'Canton Coin and other tokens, through the token standard');

const PARTY = "a party, or a validator's participant such as app-user";
const OFFER = "the offer's id or its start; optional where there is one";

const SENDING = optionSet(PARTICIPANT)
  .option('--yes', 'for an external party: do not ask before signing')
  .option('--out <file>', 'for an external party: write the prepared transaction, and do not sign');

const REGISTRY = optionSet(SENDING).option(
  '--registry <url>',
  "the instrument's registry; Canton Coin's unless given",
);

export const balance = command(
  wallet,
  'balance',
  'show what each party holds, free and locked',
  PARTICIPANT,
).argument('[party]', `only this one: ${PARTY}`);

export const tap = command(wallet, 'tap', 'mint Canton Coin for a party', SENDING)
  .argument('<party>', PARTY)
  .argument('<amount>', 'a number of coins');

export const transfer = command(
  wallet,
  'transfer',
  'pay a party, or make it an offer if it has no preapproval',
  REGISTRY,
)
  .argument('<from>', PARTY)
  .argument('<to>', PARTY)
  .argument('<amount>', 'such as 2.5')
  .option('--instrument <id>', "optional where the sender holds one of the registry's")
  .option('--reason <text>', 'what it is for; the receiver sees it')
  .option('--valid-for <span>', 'how long an offer stays open, such as 10m; 1d unless given');

export const offers = command(
  wallet,
  'offers',
  'list the pending offers to and from a party',
  PARTICIPANT,
).argument('<party>', PARTY);

export const accept = command(wallet, 'accept', 'accept an offer, as its receiver', REGISTRY)
  .argument('<party>', PARTY)
  .argument('[offer]', OFFER);

export const reject = command(wallet, 'reject', 'reject an offer, as its receiver', REGISTRY)
  .argument('<party>', PARTY)
  .argument('[offer]', OFFER);

export const withdraw = command(wallet, 'withdraw', 'withdraw an offer, as its sender', REGISTRY)
  .argument('<party>', PARTY)
  .argument('[offer]', OFFER);

export const preapprove = command(
  wallet,
  'preapprove',
  'let anyone pay a party Canton Coin in one step',
  SENDING,
)
  .argument('<party>', PARTY)
  .option('--cancel', 'end its preapproval instead');

export const history = command(
  wallet,
  'history',
  "show how a party's holdings have changed, newest first",
  PARTICIPANT,
)
  .argument('<party>', PARTY)
  .option('--limit <count>', 'how many transactions', count, 20);
