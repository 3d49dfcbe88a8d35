import type { Workbench } from './workbench/workbench';
import { registerSimulator } from './simulator/register';
import { registerCompletions } from './completions/register';
import { registerPackages } from './packages/register';
import { registerDebugger } from './debugger/register';
import { registerLauncher } from './launcher/register';
import { registerLocalnet } from './localnet/register';
import { registerNetworks } from './networks/register';
import { registerContracts } from './contracts/register';
import { registerReassignments } from './reassignments/register';
import { registerRepair } from './repair/register';
import { registerTimeline } from './timeline/register';
import { registerOracle } from './oracle/register';
import { registerParties } from './parties/register';
import { registerPruning } from './pruning/register';
import { registerScripts } from './scripts/register';
import { registerSignatures } from './signatures/register';
import { registerTransactions } from './transactions/register';
import { registerUsers } from './users/register';
import { registerWallet } from './wallet/register';
import { registerWorkshop } from './workshop/register';

// prettier-ignore
export const features: ((workbench: Workbench) => void)[] = [
  registerSimulator,
  registerCompletions,
  registerPackages,
  registerDebugger,
  registerLauncher,
  registerLocalnet,
  registerNetworks,
  registerContracts,
  registerReassignments,
  registerRepair,
  registerTimeline,
  registerOracle,
  registerParties,
  registerPruning,
  registerScripts,
  registerSignatures,
  registerTransactions,
  registerUsers,
  registerWallet,
  registerWorkshop,
];
