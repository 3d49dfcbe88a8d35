import type { Command } from 'commander';
import { registerCompletionsCommand } from './commands/completions';
import { registerPruneCommands } from './commands/prune';

// prettier-ignore
export const commandGroups: ((program: Command) => void)[] = [
  registerCompletionsCommand,
  registerPruneCommands,
];
