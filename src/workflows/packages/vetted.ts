import {
  PackageService,
  StateService,
  type VettedPackage,
  type VettedPackages,
} from '#proto/ledger';
import { allPages, type Participant } from '../../core/client';
import { compareVersions } from '../../daml/lf/lookup';
import { inputError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { uidOf } from '../parties';

/** What one participant has vetted on one synchronizer that it is connected to. */
export interface Vetting {
  synchronizerId: string;
  alias: string;
  packages: VettedPackage[];
}

/** The vetting of those participants, as `observer` sees it. */
export function listVetted(
  observer: Participant,
  filter: { participantIds: string[]; packageIds?: string[] },
  { signal }: Task = {},
): Promise<VettedPackages[]> {
  const { participantIds, packageIds } = filter;
  const request = {
    topologyStateFilter: { participantIds },
    packageMetadataFilter: packageIds && { packageIds },
  };
  const service = observer.ledger.service(PackageService);
  return allPages(
    (pageToken) => service.listVettedPackages({ ...request, pageToken }, { signal }),
    (page) => page.vettedPackages,
  );
}

/** On every connected synchronizer, or on the one with that alias or id. */
export async function vettingOf(
  participant: Participant,
  task: Task = {},
  only?: string,
): Promise<Vetting[]> {
  const [{ connectedSynchronizers }, lists] = await Promise.all([
    participant.ledger.service(StateService).getConnectedSynchronizers({}, { signal: task.signal }),
    uidOf(participant, task).then((id) => listVetted(participant, { participantIds: [id] }, task)),
  ]);
  const all = connectedSynchronizers
    .map(({ synchronizerId, synchronizerAlias }) => ({
      synchronizerId,
      alias: synchronizerAlias,
      packages: lists
        .filter((list) => list.synchronizerId === synchronizerId)
        .flatMap((list) => list.packages),
    }))
    .sort((a, b) => a.alias.localeCompare(b.alias));
  if (only === undefined) return all;
  const chosen = all.filter(
    ({ alias, synchronizerId }) => only === alias || only === synchronizerId,
  );
  if (chosen.length > 0) return chosen;
  throw inputError(
    `${participant.name} is not connected to a synchronizer named "${only}".`,
    all.length > 0
      ? `Choose one of: ${all.map(({ alias }) => alias).join(', ')}.`
      : 'Connect it first.',
  );
}

/** Each package that is vetted on any synchronizer: by name, and the newest version first. */
export async function vettedPackages(
  participant: Participant,
  task: Task = {},
): Promise<VettedPackage[]> {
  const all = (await vettingOf(participant, task)).flatMap(({ packages }) => packages);
  return [...new Map(all.map((pkg) => [pkg.packageId, pkg])).values()].sort(
    (a, b) =>
      a.packageName.localeCompare(b.packageName) ||
      compareVersions(b.packageVersion, a.packageVersion),
  );
}

/** Of packages in the order that `vettedPackages` gives, the newest of each name. */
export const newestOfEach = (packages: VettedPackage[]): VettedPackage[] =>
  packages.filter((pkg, at) => pkg.packageName !== packages[at - 1]?.packageName);
