import { Option, type Command } from 'commander';
import { inputError } from '../../../core/base/errors';
import { formatEntry, LEVELS, type Level } from '../../../networks/logs/entries';
import { action, count, type Invocation, type Outcome } from '../../shared/action';
import { NETWORK } from '../../shared/arguments';
import { targetOf } from '../settings';
import { networkManager } from '../../shared/open-network';
import { note, print } from '../../shared/output';

interface Options {
  node?: string;
  level?: string;
  traceId?: string;
  grep?: string;
  tail: number;
  follow?: boolean;
}

async function logs(
  { options, signal }: Invocation<Options>,
  name?: string,
): Promise<Outcome | void> {
  const { node, traceId, grep: text, tail } = options;
  const filter = { node, traceId, text, level: options.level?.toUpperCase() as Level | undefined };
  const manager = await networkManager();
  const network = await manager.get(await targetOf(manager, options, name));
  const { followEntries, recentEntries } = await import('../../../networks/manager/read-logs');
  if (options.follow) {
    if (options.json)
      throw inputError('--json prints one document, and --follow never ends.', 'Drop one.');
    for await (const entry of followEntries(network, filter, tail, signal))
      print(formatEntry(entry));
    return;
  }
  const { entries, total } = await recentEntries(network, filter, tail, signal);
  if (total === 0) note('No line matches.');
  else if (total > entries.length)
    note(`The last ${entries.length} of ${total} entries; see --tail.`);
  return { json: { entries, total }, text: entries.map(formatEntry).join('\n') };
}

export function registerLogs(program: Command): void {
  const levels = LEVELS.map((level) => level.toLowerCase());
  program
    .command('logs')
    .description("show a network's log")
    .argument('[name]', NETWORK)
    .option('--node <name>', 'only this node, such as participant1 or sequencer1')
    .addOption(new Option('--level <level>', 'only this level and above').choices(levels))
    .option('--trace-id <id>', 'only this request; an error names its trace id')
    .option('--grep <text>', 'only entries with this text')
    .option('--tail <n>', 'how many entries', count, 200)
    .option('-f, --follow', 'keep showing new entries')
    .action(action<Options, [string?]>(logs));
}
