import type { Participant } from '../../core/client';
import type { Package } from '../../daml/lf/ast';
import { compareVersions, isStandardLibrary } from '../../daml/lf/lookup';
import { checkVetting, type VettingProblem } from '../../daml/upgrades/check-vetting';
import type { Change } from '../../daml/upgrades/compare';
import { WorkbenchError, type ErrorDescription } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { listed } from '../../core/base/words';
import { dependentsOf } from './change-vetting';
import { loadReadablePackages } from './load';
import type { Vetting } from './vetted';

export interface PackageName {
  id: string;
  name: string;
  version: string;
}

export const nameOf = ({ id, name, version }: PackageName): PackageName => ({ id, name, version });

export const labelOf = ({ name, version }: Omit<PackageName, 'id'>): string => `${name} ${version}`;

/** Why packages cannot be vetted beside those that are, and what would cure it. */
export interface Conflict {
  code: VettingProblem['code'];
  summary: string;
  packageName: string;
  /** The package that was asked for, when the one in conflict is only a dependency of it. */
  dependencyOf?: string;
  /** Which type and which field. */
  problems: Change[];
  /** A version that is free, when nothing but the version is in the way. */
  bumpTo?: string;
  /** What must be unvetted to make room, with what depends on it. */
  unvet: PackageName[];
}

function cureOf({ code, bumpTo, packageName, dependencyOf }: Conflict): string {
  if (dependencyOf) {
    const ownCure = bumpTo ? ` (or, if that project is yours, raise it to ${bumpTo})` : '';
    return `Build ${dependencyOf} against the vetted build of ${packageName}${ownCure}`;
  }
  if (bumpTo) return `Raise the version in daml.yaml to ${bumpTo}`;
  return `Make the change compatible${code === 'KNOWN_PACKAGE_VERSION' ? ' and raise the version' : ''}`;
}

export class ConflictError extends WorkbenchError {
  constructor(readonly conflict: Conflict) {
    const { code, summary, problems, unvet } = conflict;
    const lines = problems.map(({ where, message }) => `\n  ${where}: ${message}`);
    super(summary + lines.join(''), {
      code,
      wayOut: `${cureOf(conflict)}, unvet ${listed(unvet.map(labelOf))}, or reset the network.`,
    });
  }

  override describe(): ErrorDescription & { conflict: Conflict } {
    return { ...super.describe(), conflict: this.conflict };
  }
}

export const nextVersion = (version: string): string =>
  version.replace(/\d+$/, (last) => String(BigInt(last) + 1n));

function summaryOf(
  { code, older, newer, problems }: VettingProblem,
  adding: Package[],
  place: string,
): string {
  if (code === 'KNOWN_PACKAGE_VERSION') {
    const also = problems.length > 0 ? ', and this one is not a valid upgrade of it' : '';
    return `Another build of ${labelOf(older)} is already vetted on ${place}${also}.`;
  }
  return adding.includes(newer)
    ? `${labelOf(newer)} is not a valid upgrade of version ${older.version}, which is vetted on ${place}.`
    : `${labelOf(newer)}, which is vetted on ${place}, is not a valid upgrade of this version, ${older.version}.`;
}

/** Works out, without sending anything, whether the participant would refuse to vet `adding`. */
export async function findConflict(
  participant: Participant,
  vetting: Vetting,
  adding: ReadonlyMap<string, Package>,
  mainId: string,
  task: Task,
): Promise<Conflict | undefined> {
  const added = [...adding.values()];
  const names = new Set(added.map(({ name }) => name).filter((name) => !isStandardLibrary(name)));
  const rivals = vetting.packages.filter(({ packageName }) => names.has(packageName));
  const staying = new Set(rivals.map(({ packageId }) => packageId));
  const packages = await loadReadablePackages(participant, staying, task, adding);
  const own = added.filter(({ name }) => names.has(name));
  const check = (): VettingProblem[] => checkVetting(packages, own, staying);
  const [first] = check();
  if (!first) return undefined;

  const mine = adding.has(first.newer.id) ? first.newer : first.older;
  const [newest] = rivals
    .filter(({ packageName }) => packageName === mine.name)
    .flatMap(({ packageId }) => packages.get(packageId) ?? [])
    .sort((a, b) => compareVersions(b.version, a.version));
  const bumped = newest && { ...mine, version: nextVersion(newest.version) };
  const bumpCures = bumped && checkVetting(packages, [bumped], [newest.id]).length === 0;

  // Unvetting one version makes the next one the neighbour, which may be in the way too.
  const inTheWay: Package[] = [];
  for (let problems = [first]; problems.length > 0; problems = check()) {
    const other = [problems[0].older, problems[0].newer].find(({ id }) => !adding.has(id));
    if (!other) break;
    inTheWay.push(other);
    staying.delete(other.id);
  }
  const dependents = await dependentsOf(
    participant,
    vetting,
    inTheWay.map(({ id }) => id),
    task,
  );
  const main = adding.get(mainId);
  const dependencyOf = main && main.name !== mine.name ? labelOf(main) : undefined;
  const role = dependencyOf ? `${dependencyOf} depends on ${labelOf(mine)}. ` : '';
  return {
    code: first.code,
    summary: role + summaryOf(first, added, participant.name),
    dependencyOf,
    packageName: mine.name,
    problems: first.problems,
    bumpTo: bumpCures ? bumped.version : undefined,
    unvet: [...inTheWay, ...dependents].map(nameOf),
  };
}
