import { InvalidArgumentError, Option } from '@commander-js/extra-typings';
import { CONFIRM, count, PARTICIPANT, repeated } from '../shared/options';
import { command, program } from '../shared/program';

function seconds(value: string): number {
  if (/^\d{1,6}(\.\d{1,3})?$/.test(value) && Number(value) > 0) return Number(value);
  throw new InvalidArgumentError('Give a number of seconds, such as 120.');
}

export const test = command(program, 'test', 'run Daml Script tests, each on a fresh ledger')
  .argument('[dars...]', "DARs or projects' folders; this folder's projects unless given")
  .option('--filter <text>', 'only tests whose name holds it; * is anything; repeatable', repeated)
  .option('--list', 'show the tests, and run none')
  .option('--watch', 'run again after each change')
  .option('--no-build', "take the projects' DARs as they are")
  .option('--sample', "run the sample's tests, which need no SDK; one fails")
  .option('--timeout <seconds>', 'the time limit for each test; 60 unless given', seconds)
  .option('--jobs <count>', 'how many run at once; up to the cores unless given', count)
  .option('--junit <file>', 'write the results as JUnit XML')
  .option('--coverage', 'show what the tests cover')
  .option('--lcov <file>', 'write what they cover as LCOV')
  .addOption(
    new Option(
      '--protocol-version <number>',
      "the ledger's rules; by the DAR's SDK unless given",
    ).choices(['34', '35'] as const),
  );

export const script = command(
  program,
  'script',
  'run one Daml Script on a network',
  PARTICIPANT,
  CONFIRM,
)
  .argument('<dar>', 'the DAR that holds it')
  .argument('<name>', 'such as Main:setup')
  .option('--input-file <file>', 'its argument, in JSON')
  .option('--output-file <file>', 'where to write its result, in JSON')
  .option('--upload', 'upload the DAR first; done unless the network is shared')
  .option('--no-upload', 'do not upload it')
  .option('--ide-ledger', 'use a fresh test ledger, and no network');
