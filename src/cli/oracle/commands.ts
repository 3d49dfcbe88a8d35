import { Option, type Command } from 'commander';
import { count, group, repeated } from '../shared/action';
import { lazyActions } from '../shared/lazy-action';
import { participantOption } from '../shared/open-network';

const run = lazyActions(() => import('./actions'));

const CONFIG = ['--config <contract>', 'the VerifierConfig; unless given, one that fits'] as const;

const REPORT = "a file with the report as hex, binary or the API's JSON; - is standard input";

export function registerOracle(program: Command): void {
  const oracle = group(program, 'oracle', 'check and make Chainlink Data Streams reports');
  participantOption(oracle.command('check'))
    .description('decode a signed report, and check its signatures against the oracles named')
    .argument('<report>', REPORT)
    .option('--signer <hex>', "an oracle's address or public key; repeatable", repeated)
    .option('--f <count>', 'with --signer: how many oracles may be faulty', count)
    .addOption(new Option('--local', 'the local test oracles').conflicts('signer'))
    .addOption(
      new Option('--ledger', 'the oracles of a VerifierConfig').conflicts(['signer', 'local']),
    )
    .addOption(new Option(...CONFIG).implies({ ledger: true }).conflicts(['signer', 'local']))
    .action(run('check'));
  participantOption(oracle.command('command'))
    .description("print the Verifier's Verify choice, for `tx submit` or `tx prepare`")
    .argument('<report>', REPORT)
    .requiredOption('--sender <party>', 'the party that verifies')
    .option(...CONFIG)
    .action(run('command'));
  oracle
    .command('sign')
    .description('sign any price with the local test oracles')
    .requiredOption('--price <decimal>', 'up to 18 places')
    .option('--bid <decimal>', 'the price unless given')
    .option('--ask <decimal>', 'the price unless given')
    .option('--feed <id>', 'a V3 feed id, or a name such as BTC/USD')
    .option('--at <time>', 'when it was observed: a time, or an age such as 2d')
    .option('--valid-for <span>', '1d unless given')
    .action(run('sign'));
  oracle
    .command('config')
    .description("print the local test oracles, as the argument of Chainlink's SetViewConfig")
    .action(run('config'));
}
