import type { Command } from 'commander';
import { registerCompletionsCommand } from './commands/completions';
import { registerDoctor } from './commands/doctor';
import { registerLogs } from './commands/logs';
import { registerNetworks } from './commands/networks';
import { registerPruneCommands } from './commands/prune';
import { registerSnapshot } from './commands/snapshot';

// prettier-ignore
export const commandGroups: ((program: Command) => void)[] = [
  registerCompletionsCommand,
  registerDoctor,
  registerLogs,
  registerNetworks,
  registerPruneCommands,
  registerSnapshot,
];
