import type { CommandUnknownOpts as Command } from '@commander-js/extra-typings';
import { expect, test } from 'vitest';
import { program } from '../../src/cli/features';

const below = (parent: Command): Command[] =>
  parent.commands.flatMap((command) => [command, ...below(command)]);

test('every command, argument and option has a help line', () => {
  const lines = below(program).flatMap((command) => {
    const path = `${command.parent!.name()} ${command.name()}`;
    const parts = [...command.registeredArguments, ...command.options];
    return [
      [path, command.description()],
      ...parts.map((part) => [`${path} ${part.name()}`, part.description]),
    ];
  });
  expect(lines.map(([what]) => what)).toContain('party onboard hint');
  expect(lines.filter(([, help]) => !help).map(([what]) => what)).toEqual([]);
});

test('every command has an action, or else subcommands', () => {
  const idle = below(program).filter(
    (each) => each.commands.length === 0 && !Reflect.get(each, '_actionHandler'),
  );
  expect(idle.map((each) => each.name())).toEqual([]);
});
