import { Option } from '@commander-js/extra-typings';
import { LEVELS } from '../../../networks/logs/entries';
import { NETWORK } from '../../shared/arguments';
import { count } from '../../shared/options';
import { command, program } from '../../shared/program';

export const logs = command(program, 'logs', "show a network's log")
  .argument('[name]', NETWORK)
  .option('--node <name>', 'only this node, such as participant1 or sequencer1')
  .addOption(
    new Option('--level <level>', 'only this level and above').choices(
      LEVELS.map((level) => level.toLowerCase()),
    ),
  )
  .option('--trace-id <id>', 'only this request; an error names its trace id')
  .option('--grep <text>', 'only entries with this text')
  .option('--tail <n>', 'how many entries', count, 200)
  .option('-f, --follow', 'keep showing new entries');
