import type { Participant } from '../../src/core/client';
import { hintOf } from '../../src/core/canton/ids';
import { knownParties } from '../../src/core/client/known-parties';
import { allocateLocalParty } from '../../src/workflows/parties';
import type { NetworkManager } from '../../src/networks/manager/manager';
import { restoreSnapshot, saveSnapshot } from '../../src/networks/manager/snapshots';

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

/** Deletes the data, and starts on a snapshot of it. Stopped throughout, which saves two starts. */
export async function throughSnapshot(manager: NetworkManager, name: string) {
  await manager.down(name);
  await saveSnapshot(manager, name, 'one');
  await manager.reset(name);
  await restoreSnapshot(manager, name, 'one');
  await manager.up(name);
}
