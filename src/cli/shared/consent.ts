import type { Network } from '../../core/client';
import { obtainConsent, type Consent, type Work } from '../../workflows/consent';
import { confirm } from './action';
import type { CONSENT } from './options';
import { note } from './output';
import type { OptionsOf } from './program';

/** Asks as much as the work and the network call for. */
export const consentTo = (
  network: Network,
  work: Work,
  question: string,
  given: OptionsOf<typeof CONSENT>,
): Promise<Consent> =>
  obtainConsent(network, work, {
    given,
    unattended: !process.stdin.isTTY,
    confirm: () => confirm(question),
    typeName: (reason) => confirm(`${question} ${reason}`, false, network.name),
    warn: (sentence) => note(`warning: ${sentence}`),
  });
