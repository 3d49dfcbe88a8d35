import type { Command } from 'commander';
import type { Network } from '../../core/client';
import { obtainConsent, type Consent, type Work } from '../../workflows/consent';
import { confirm } from './action';
import { note } from './output';

export interface ConsentOptions {
  yes?: boolean;
  confirm?: string;
}

export const confirmOption = (command: Command): Command =>
  command.option('--confirm <network>', "do not ask on a shared network: the network's name");

export const consentOptions = (command: Command): Command =>
  confirmOption(command.option('--yes', 'do not ask; on a shared network, use --confirm'));

/** Asks as much as the work and the network call for. */
export const consentTo = (
  network: Network,
  work: Work,
  question: string,
  given: ConsentOptions,
): Promise<Consent> =>
  obtainConsent(network, work, {
    given,
    unattended: !process.stdin.isTTY,
    confirm: () => confirm(question),
    typeName: (reason) => confirm(`${question} ${reason}`, false, network.name),
    warn: (sentence) => note(`warning: ${sentence}`),
  });
