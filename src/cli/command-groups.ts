import type { Command } from 'commander';
import { registerCompletionsCommand } from './completions/actions';
import { registerContractCommands } from './contracts/commands';
import { registerDarProjects } from './daml-projects/actions';
import { registerDar } from './packages/actions';
import { registerDebug } from './replay/commands';
import { registerDoctor } from './networks/doctor/actions';
import { registerEnv } from './env/actions';
import { registerKey } from './keys/actions';
import { registerLocalnet } from './localnet/commands';
import { registerLogs } from './networks/logs/actions';
import { registerMessage } from './signatures/commands';
import { registerNetworks } from './networks/actions';
import { registerOracle } from './oracle/commands';
import { registerParty } from './parties/commands';
import { registerPrepared } from './transactions/commands';
import { registerPruneCommands } from './pruning/actions';
import { registerReassignCommands } from './reassignments/commands';
import { registerRepairCommands } from './repair/commands';
import { registerSimulator } from './simulator/actions';
import { registerSnapshot } from './networks/snapshots/actions';
import { registerSubmit } from './transactions/submit-commands';
import { registerTimelineCommand } from './timeline/actions';
import { registerToken } from './users/tokens/commands';
import { registerTour } from './workshop/commands';
import { registerWorkshop } from './workshop/new-workshop';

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
