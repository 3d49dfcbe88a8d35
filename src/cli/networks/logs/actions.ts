import { inputError } from '../../../core/base/errors';
import { formatEntry, LEVELS } from '../../../networks/logs/entries';
import { followEntries, recentEntries } from '../../../networks/manager/read-logs';
import type { Action } from '../../shared/action';
import { networkManager, targetOf } from '../../shared/open-network';
import { note, print } from '../../shared/output';
import type * as commands from './commands';

export const logs: Action<typeof commands.logs> = async ({ options, signal }, name) => {
  const { node, traceId, grep: text, tail } = options;
  const level = LEVELS.find((each) => each.toLowerCase() === options.level);
  const filter = { node, traceId, text, level };
  const manager = await networkManager();
  const network = await manager.get(await targetOf(manager, options, name));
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
};
