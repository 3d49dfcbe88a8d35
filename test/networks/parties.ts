import type { Participant } from '../../src/core/client';
import { hintOf } from '../../src/core/text';
import { knownParties } from '../../src/core/workflows/known-parties';
import { allocateLocalParty } from '../../src/core/workflows/parties';
import type { NetworkManager } from '../../src/networks/manager';

/** For a test that starts real Canton several times. */
export const SLOW = { timeout: 900_000 };

async function onParticipant<Result>(
  manager: NetworkManager,
  work: (participant: Participant) => Promise<Result>,
) {
  const network = await manager.open();
  return work(network.participant()).finally(() => network.close());
}

export const allocate = (manager: NetworkManager, hint: string) =>
  onParticipant(manager, (participant) => allocateLocalParty(participant, hint));

/** Without the participant's own party. */
export async function partiesOf(manager: NetworkManager) {
  const parties = await onParticipant(manager, knownParties);
  return parties.map(({ party }) => hintOf(party)).filter((hint) => hint !== 'participant1');
}
