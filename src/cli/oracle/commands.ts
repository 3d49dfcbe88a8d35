import { Option } from '@commander-js/extra-typings';
import { count, PARTICIPANT, repeated } from '../shared/options';
import { command, group } from '../shared/program';

const CONFIG = 'the VerifierConfig; unless given, one that fits';
const REPORT = "a file with the report as hex, binary or the API's JSON; - is standard input";

const oracle = group('oracle', 'check and make Chainlink Data Streams reports');

export const check = command(
  oracle,
  'check',
  'decode a signed report, and check its signatures against the oracles named',
  PARTICIPANT,
)
  .argument('<report>', REPORT)
  .option('--signer <hex>', "an oracle's address or public key; repeatable", repeated)
  .option('--f <count>', 'with --signer: how many oracles may be faulty', count)
  .addOption(new Option('--local', 'the local test oracles').conflicts('signer'))
  .addOption(
    new Option('--ledger', 'the oracles of a VerifierConfig').conflicts(['signer', 'local']),
  )
  .addOption(
    new Option('--config <contract>', CONFIG)
      .implies({ ledger: true })
      .conflicts(['signer', 'local']),
  );

export const verifyCommand = command(
  oracle,
  'command',
  "print the Verifier's Verify choice, for `tx submit` or `tx prepare`",
  PARTICIPANT,
)
  .argument('<report>', REPORT)
  .requiredOption('--sender <party>', 'the party that verifies')
  .option('--config <contract>', CONFIG);

export const sign = command(oracle, 'sign', 'sign any price with the local test oracles')
  .requiredOption('--price <decimal>', 'up to 18 places')
  .option('--bid <decimal>', 'the price unless given')
  .option('--ask <decimal>', 'the price unless given')
  .option('--feed <id>', 'a V3 feed id, or a name such as BTC/USD')
  .option('--at <time>', 'when it was observed: a time, or an age such as 2d')
  .option('--valid-for <span>', '1d unless given');

export const config = command(
  oracle,
  'config',
  "print the local test oracles, as the argument of Chainlink's SetViewConfig",
);
