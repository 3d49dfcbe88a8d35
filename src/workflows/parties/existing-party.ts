import type { PartyToParticipant } from '#proto/protocol';
import { WorkbenchError } from '../../core/base/errors';
import { listed } from '../../core/base/words';
import { hostingDifferences, keyDifferences, type Setup } from './intent';
import type { TopologyReader } from './topology-reader';
import { hostingView } from './topology-view';

export const partyExists = (party: string, how: string): WorkbenchError =>
  new WorkbenchError(`${party} exists already, and ${how}.`, {
    code: 'PARTY_EXISTS',
    wayOut: 'Use it as it is, or choose another hint or key.',
  });

/** Onboarding a party again is no error, unless it asks for something else than is in force. */
export async function refuseOtherSetup(
  reader: TopologyReader,
  hosting: PartyToParticipant,
  wanted: Setup,
): Promise<void> {
  const keys = await reader.signingKeys(hosting);
  const differences = [
    ...hostingDifferences(wanted, hostingView(hosting)),
    ...(keys ? keyDifferences(wanted, keys) : []),
  ];
  if (differences.length > 0) throw partyExists(hosting.party, listed(differences));
}
