import type { CommandId } from '../../../webview/shared/commands';

export interface PanelLink {
  /** The panel's folder under webview/. */
  name: string;
  label: string;
  description: string;
  icon: string;
  command: CommandId;
}

/** In the order of the main job, then what operates a ledger, then tools. */
// prettier-ignore
export const PANEL_LINKS: PanelLink[] = [
  { name: 'dars', label: 'DARs', description: 'upload, vet', icon: 'package', command: 'canton.showDars' },
  { name: 'onboarding', label: 'Parties', description: 'onboard, keys', icon: 'person', command: 'canton.onboardParty' },
  { name: 'transaction', label: 'Transaction', description: 'compose, inspect, sign', icon: 'edit', command: 'canton.composeCommand' },
  { name: 'completions', label: 'Completions', description: 'how commands ended', icon: 'pulse', command: 'canton.showCompletions' },
  { name: 'contracts', label: 'Contracts', description: 'at any offset', icon: 'files', command: 'canton.showContracts' },
  { name: 'timeline', label: 'Timeline', description: 'who saw what', icon: 'history', command: 'canton.showTimeline' },
  { name: 'wallet', label: 'Wallet', description: 'Canton Coin, tokens', icon: 'credit-card', command: 'canton.showWallet' },
  { name: 'reassignments', label: 'Reassignments', description: 'move contracts', icon: 'arrow-swap', command: 'canton.showReassignments' },
  { name: 'pruning', label: 'Pruning', description: 'remove history', icon: 'trash', command: 'canton.showPruning' },
  { name: 'repair', label: 'Repair', description: 'export, import, purge', icon: 'tools', command: 'canton.showRepair' },
  { name: 'users', label: 'Users and Tokens', description: 'rights, refusals', icon: 'key', command: 'canton.showUsers' },
  { name: 'signatures', label: 'Message Signatures', description: 'sign, verify', icon: 'verified', command: 'canton.signMessage' },
  { name: 'oracle', label: 'Oracle Reports', description: 'Chainlink', icon: 'link', command: 'canton.showOracleReports' },
];
