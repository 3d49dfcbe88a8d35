// What work that takes something away needs first. On a shared network, it is the network's name.
import type { Network } from '../../core/client';
import { inputError } from '../../core/base/errors';

interface Rule {
  /** It can be undone, so a network of one's own does not ask. */
  reversible?: true;
  /** What was enough on a shared network in the first release. Scripts that rely on it still run. */
  tolerates?: 'yes' | 'silence';
}

export type Work = 'prune' | 'repair' | 'unvet' | 'deleteUser' | 'revoke';

const RULES: Record<Work, Rule> = {
  prune: { tolerates: 'yes' },
  repair: {},
  unvet: { reversible: true, tolerates: 'yes' },
  deleteUser: { tolerates: 'yes' },
  revoke: { reversible: true, tolerates: 'silence' },
};

/** What `obtainConsent` gives, and such work takes among its options. */
export interface Consent {
  /** The name of the network that the user agreed to. */
  confirmed?: string;
}

/** How the command line or the editor asks. Each question throws when the user declines. */
export interface Asker {
  /** Answers that were given in advance. */
  given?: { yes?: boolean; confirm?: string };
  /** Nobody is there to answer. */
  unattended?: boolean;
  confirm(): Promise<void>;
  /** Shows the reason, and has the network's name typed. */
  typeName(reason: string): Promise<void>;
  warn?(sentence: string): void;
}

export async function obtainConsent(
  { name, endpoints }: Network,
  work: Work,
  asker: Asker,
): Promise<Consent> {
  const { reversible, tolerates } = RULES[work];
  const { given: { yes, confirm } = {}, unattended } = asker;
  const reason = `Others rely on ${name}, so its name must be typed.`;
  const wayOut = `Nothing was changed. Add --confirm ${name} to go on.`;
  if (confirm !== undefined) {
    if (confirm !== name) throw inputError(`This network is ${name}, not ${confirm}.`, wayOut);
  } else if (!endpoints.shared) {
    if (!reversible && !yes) await asker.confirm();
  } else if (tolerates === 'yes' ? yes : tolerates === 'silence' && unattended) {
    const instead = yes ? ', in place of --yes' : '';
    asker.warn?.(`Others rely on ${name}. Confirm such work with --confirm ${name}${instead}.`);
  } else if (unattended) throw inputError(reason, wayOut);
  else await asker.typeName(reason);
  return { confirmed: name };
}

/** The guard inside each such workflow, so that no caller can leave the question out. */
export function requireConsent({ name, endpoints }: Network, { confirmed }: Consent): void {
  if (!endpoints.shared || confirmed === name) return;
  throw inputError(
    `Others rely on ${name}, and this work was not confirmed with its name.`,
    'Nothing was changed.',
  );
}
