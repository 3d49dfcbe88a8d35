import type { Participant } from '../../core/client';
import type { Task } from '../../core/base/task';
import { WorkbenchError } from '../../core/base/errors';
import type { Consent } from '../consent';
import { changeVetting, dependentsOf, vettingHasSpread } from './change-vetting';
import { ConflictError, findConflict, labelOf, nameOf, type PackageName } from './conflicts';
import { loadPackages } from './load';
import { vettingOf, type Vetting } from './vetted';

export interface VetOptions extends Task, Consent {
  /** An alias or id; every connected synchronizer unless given. */
  synchronizer?: string;
  /** Unvets what is in the way of vetting, or what depends on a package that is unvetted. */
  force?: boolean;
}

export interface VettingChange {
  participant: string;
  synchronizer: string;
  /** Package ids; both are empty where there was nothing to do. */
  vet: string[];
  unvet: string[];
}

type Planner = (
  participant: Participant,
  vetting: Vetting,
) => Promise<Pick<VettingChange, 'vet' | 'unvet'>>;

/** Plans everywhere before it changes anything. */
async function applyEverywhere(
  participants: readonly Participant[],
  options: VetOptions,
  plan: Planner,
): Promise<(VettingChange & { synchronizerId: string })[]> {
  const steps = [];
  for (const participant of participants) {
    for (const vetting of await vettingOf(participant, options, options.synchronizer)) {
      steps.push({ participant, vetting, change: await plan(participant, vetting) });
    }
  }
  for (const { participant, vetting, change } of steps) {
    options.progress?.(`Changing what ${participant.name} vets on ${vetting.alias}`);
    await changeVetting(participant, vetting, change, options);
  }
  return steps.map(({ participant, vetting, change }) => ({
    participant: participant.name,
    synchronizer: vetting.alias,
    synchronizerId: vetting.synchronizerId,
    ...change,
  }));
}

const isVetted = ({ packages }: Vetting, id: string): boolean =>
  packages.some(({ packageId }) => packageId === id);

/** Vets an uploaded package, with what it depends on. */
export async function vetPackage(
  participants: readonly Participant[],
  id: string,
  options: VetOptions = {},
): Promise<VettingChange[]> {
  const changes = await applyEverywhere(participants, options, async (participant, vetting) => {
    const packages = await loadPackages(participant, [id], options);
    const conflict = await findConflict(participant, vetting, packages, id, options);
    if (conflict && !options.force) throw new ConflictError(conflict);
    return {
      vet: [...packages.keys()].filter((each) => !isVetted(vetting, each)),
      unvet: conflict?.unvet.map((pkg) => pkg.id) ?? [],
    };
  });
  const places = participants.map((participant) => ({
    participant,
    synchronizerIds: changes
      .filter((each) => each.participant === participant.name)
      .map((each) => each.synchronizerId),
  }));
  await vettingHasSpread(places, id, options);
  return changes;
}

/** The package stays uploaded, and its contracts stay; they need a vetted version to be used. */
export function unvetPackage(
  participants: readonly Participant[],
  pkg: PackageName,
  options: VetOptions = {},
): Promise<VettingChange[]> {
  return applyEverywhere(participants, options, async (participant, vetting) => {
    if (!isVetted(vetting, pkg.id)) return { vet: [], unvet: [] };
    const dependents = (await dependentsOf(participant, vetting, [pkg.id], options)).map(nameOf);
    if (dependents.length > 0 && !options.force) {
      throw new WorkbenchError(
        `${labelOf(pkg)} is needed by ${dependents.map(labelOf).join(', ')}.`,
        {
          code: 'PACKAGE_IN_USE',
          wayOut: 'Unvet those first, or all at once with --force.',
        },
      );
    }
    return { vet: [], unvet: [pkg, ...dependents].map(({ id }) => id) };
  });
}
