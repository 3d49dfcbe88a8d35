import type { CommandUnknownOpts } from '@commander-js/extra-typings';
import { repeated } from './options';
import { note } from './output';

/** The last value of an option wins, which scripts use to override one; it must not win in silence. */
export function warnOfDroppedValues(command: CommandUnknownOpts): void {
  for (const option of command.options) {
    if (option.variadic || option.parseArg === repeated) continue;
    const given = new Set<unknown>();
    command.on(`option:${option.name()}`, (value: unknown) => {
      if (given.has(value) || given.add(value).size !== 2) return;
      note(`warning: ${option.long} takes one value, so only the last one given is used.`);
    });
  }
  command.commands.forEach(warnOfDroppedValues);
}
