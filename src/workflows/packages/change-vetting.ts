import { setTimeout as sleep } from 'node:timers/promises';
import { PackageManagementService } from '#proto/ledger-admin';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Participant } from '../../core/client';
import type { Package } from '../../daml/lf/ast';
import { isStandardLibrary } from '../../daml/lf/lookup';
import type { Task } from '../../core/base/task';
import { requireConsent, type Consent } from '../consent';
import { uidOf } from '../parties';
import { loadReadablePackages } from './load';
import { listVetted, type Vetting } from './vetted';

const ATTEMPTS = 5;
const SPREAD_TIMEOUT_MS = 15_000;

/** A participant's vetting is one topology transaction, so a change fails if another overtakes it. */
export async function retryingVetting(
  change: () => Promise<unknown>,
  { signal }: Task,
): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      await change();
      return;
    } catch (error) {
      const overtaken = isRpcError(error) && /SERIAL_MISMATCH/.test(error.errorId ?? '');
      if (!overtaken || attempt === ATTEMPTS) throw error;
      await sleep(200 * attempt, undefined, { signal });
    }
  }
}

/** Both parts take effect together, or neither does. */
export function changeVetting(
  participant: Participant,
  { synchronizerId }: Vetting,
  { vet = [], unvet = [] }: { vet?: string[]; unvet?: string[] },
  task: Task & Consent,
): Promise<void> {
  if (unvet.length > 0) requireConsent(participant.network, task);
  const changes = (
    [
      ['unvet', unvet],
      ['vet', vet],
    ] as const
  )
    .filter(([, ids]) => ids.length > 0)
    .map(([operation, ids]) => ({
      operation: { case: operation, value: { packages: ids.map((packageId) => ({ packageId })) } },
    }));
  if (changes.length === 0) return Promise.resolve();
  const service = participant.ledger.service(PackageManagementService);
  return retryingVetting(
    () => service.updateVettedPackages({ synchronizerId, changes }, { signal: task.signal }),
    task,
  );
}

/** The vetted packages that depend on any of these, directly or not. */
export async function dependentsOf(
  participant: Participant,
  vetting: Vetting,
  packageIds: string[],
  task: Task,
): Promise<Package[]> {
  if (packageIds.length === 0) return [];
  const ids = vetting.packages
    .filter(({ packageName }) => packageName && !isStandardLibrary(packageName))
    .map(({ packageId }) => packageId);
  const packages = await loadReadablePackages(participant, ids, task);
  const vetted = ids.flatMap((id) => packages.get(id) ?? []);
  const reached = new Set(packageIds);
  for (const id of reached) {
    for (const pkg of vetted) if (pkg.dependencies.includes(id)) reached.add(pkg.id);
  }
  return vetted.filter(({ id }) => reached.has(id) && !packageIds.includes(id));
}

export interface VettedOn {
  participant: Participant;
  synchronizerIds: string[];
}

/**
 * Waits until each participant has seen the others vet a package; a command sent sooner is
 * rejected. False when they have not in time.
 */
export async function vettingHasSpread(
  places: VettedOn[],
  packageId: string,
  task: Task,
): Promise<boolean> {
  const participantIds = await Promise.all(
    places.map(({ participant }) => uidOf(participant, task)),
  );
  const seesAll = async ({ participant, synchronizerIds }: VettedOn): Promise<boolean> => {
    const seen = await listVetted(participant, { participantIds, packageIds: [packageId] }, task);
    return places.every((other, at) =>
      other.synchronizerIds
        .filter((id) => synchronizerIds.includes(id))
        .every((id) =>
          seen.some(
            (list) =>
              list.synchronizerId === id &&
              list.participantId === participantIds[at] &&
              list.packages.length > 0,
          ),
        ),
    );
  };
  for (const deadline = Date.now() + SPREAD_TIMEOUT_MS; Date.now() < deadline;) {
    if ((await Promise.all(places.map(seesAll))).every(Boolean)) return true;
    await sleep(100, undefined, { signal: task.signal });
  }
  return false;
}
