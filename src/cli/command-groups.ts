import type { Command } from 'commander';
import { registerCompletionsCommand } from './commands/completions';
import { registerContractCommands } from './commands/contracts';
import { registerDarProjects } from './commands/dar-projects';
import { registerDar } from './commands/dar';
import { registerDebug } from './commands/debug';
import { registerDoctor } from './commands/doctor';
import { registerEnv } from './commands/env';
import { registerKey } from './commands/key';
import { registerLocalnet } from './commands/localnet';
import { registerLogs } from './commands/logs';
import { registerMessage } from './commands/message';
import { registerNetworks } from './commands/networks';
import { registerOracle } from './commands/oracle';
import { registerParty } from './commands/party';
import { registerPrepared } from './commands/prepared';
import { registerPruneCommands } from './commands/prune';
import { registerReassignCommands } from './commands/reassign';
import { registerRepairCommands } from './commands/repair';
import { registerSimulator } from './commands/simulator';
import { registerSnapshot } from './commands/snapshot';
import { registerSubmit } from './commands/submit';
import { registerTimelineCommand } from './commands/timeline';
import { registerToken } from './commands/token';
import { registerTour } from './commands/tour';
import { registerWorkshop } from './commands/workshop';

// prettier-ignore
export const commandGroups: ((program: Command) => void)[] = [
  registerCompletionsCommand,
  registerContractCommands,
  registerDarProjects,
  registerDar,
  registerDebug,
  registerDoctor,
  registerEnv,
  registerKey,
  registerLocalnet,
  registerLogs,
  registerMessage,
  registerNetworks,
  registerOracle,
  registerParty,
  registerPrepared,
  registerPruneCommands,
  registerReassignCommands,
  registerRepairCommands,
  registerSimulator,
  registerSnapshot,
  registerSubmit,
  registerTimelineCommand,
  registerToken,
  registerTour,
  registerWorkshop,
];
