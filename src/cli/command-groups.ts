import type { Command } from 'commander';
import { registerCompletionsCommand } from './commands/completions';
import { registerDarProjects } from './commands/dar-projects';
import { registerDar } from './commands/dar';
import { registerDebug } from './commands/debug';
import { registerDoctor } from './commands/doctor';
import { registerEnv } from './commands/env';
import { registerKey } from './commands/key';
import { registerLogs } from './commands/logs';
import { registerMessage } from './commands/message';
import { registerNetworks } from './commands/networks';
import { registerOracle } from './commands/oracle';
import { registerParty } from './commands/party';
import { registerPrepared } from './commands/prepared';
import { registerPruneCommands } from './commands/prune';
import { registerSimulator } from './commands/simulator';
import { registerSnapshot } from './commands/snapshot';
import { registerSubmit } from './commands/submit';
import { registerTour } from './commands/tour';

// prettier-ignore
export const commandGroups: ((program: Command) => void)[] = [
  registerCompletionsCommand,
  registerDarProjects,
  registerDar,
  registerDebug,
  registerDoctor,
  registerEnv,
  registerKey,
  registerLogs,
  registerMessage,
  registerNetworks,
  registerOracle,
  registerParty,
  registerPrepared,
  registerPruneCommands,
  registerSimulator,
  registerSnapshot,
  registerSubmit,
  registerTour,
];
