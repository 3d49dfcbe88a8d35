import { setTimeout as sleep } from 'node:timers/promises';
import type { Participant } from '../../core/client';
import type { TokenPolicy } from '../../core/crypto/tokens/check';
import type { Task } from '../../core/base/task';
import { diagnoseToken, type TokenDiagnosis, type TokenUse } from '../../workflows/users';
import { recentEntries } from './read-logs';
import type { ManagedNetwork } from './managed-network';
import { Issuer } from '../auth/issuer';

const LOG_ATTEMPTS = 6;

async function warningsOf(
  network: ManagedNetwork,
  traceId: string,
  { signal }: Task,
): Promise<string[]> {
  // The node answers before its log is written.
  for (let attempt = 1; ; attempt++) {
    const { entries } = await recentEntries(network, { traceId, level: 'WARN' }, 10, signal);
    if (entries.length > 0 || attempt === LOG_ATTEMPTS) {
      return [...new Set(entries.map(({ message }) => message.split('\n')[0]))];
    }
    await sleep(300, undefined, { signal });
  }
}

/** `assumed` is what the user knows of a node that is not set up here. */
export async function whyRefused(
  network: ManagedNetwork,
  participant: Participant,
  token: string,
  { assumed, ...options }: Task & { use?: TokenUse; assumed?: TokenPolicy } = {},
): Promise<TokenDiagnosis> {
  const policy = (await Issuer.of(network))?.policy ?? { ...assumed, foreign: true };
  const diagnosis = await diagnoseToken(participant, token, policy, options);
  if (!diagnosis.traceId || !network.kind.logs) return diagnosis;
  return { ...diagnosis, logLines: await warningsOf(network, diagnosis.traceId, options) };
}
