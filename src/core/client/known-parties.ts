import { PartyManagementService } from '#proto/ledger-admin';
import { allPages, type Participant } from '.';
import { isRpcError } from '../canton/rpc-error';
import type { Task } from '../base/task';
import { readableParties } from './readable-parties';

export interface KnownParty {
  party: string;
  /** Whether the participant that was asked hosts it. */
  hosted: boolean;
}

/** Every party that a participant knows of, by name; for a user who may not list them, its own. */
export async function knownParties(
  participant: Participant,
  { signal }: Task = {},
): Promise<KnownParty[]> {
  const parties = participant.ledger.service(PartyManagementService);
  const known = await allPages(
    (pageToken) => parties.listKnownParties({ pageToken }, { signal }),
    (page) => page.partyDetails.map(({ party, isLocal }) => ({ party, hosted: isLocal })),
  ).catch(async (error: unknown) => {
    const own =
      isRpcError(error, 'PERMISSION_DENIED') && (await readableParties(participant, { signal }));
    if (!own) throw error;
    return own.map((party) => ({ party, hosted: true }));
  });
  return known.sort((a, b) => a.party.localeCompare(b.party));
}
