import { Command } from 'commander';
import { expect, test } from 'vitest';
import { commandGroups } from '../../src/cli/command-groups';

const below = (parent: Command): Command[] =>
  parent.commands.flatMap((command) => [command, ...below(command)]);

test('every command, argument and option has a help line', () => {
  const program = new Command('canton-workbench');
  for (const register of commandGroups) register(program);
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
