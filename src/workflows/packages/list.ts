import { PackageService } from '#proto/ledger';
import { PackageManagementService } from '#proto/ledger-admin';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Participant } from '../../core/client';
import { compareVersions, isStandardLibrary } from '../../daml/lf/lookup';
import { inputError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { shortId } from '../../core/canton/ids';
import { labelOf, type PackageName } from './conflicts';
import { vettingOf } from './vetted';

export interface ListedPackage extends PackageName {
  standardLibrary: boolean;
  /** The participants that hold it, each with the synchronizers on which it has vetted it. */
  uploadedTo: { participant: string; vettedOn: string[] }[];
}

export interface PackageListing {
  /** `error` says why a participant's packages are missing from the list. */
  participants: { name: string; synchronizers: string[]; error?: string }[];
  /** By name, and the newest version first. */
  packages: ListedPackage[];
}

/** A user who is not an administrator learns the ids only. */
async function uploadedTo(participant: Participant, { signal }: Task): Promise<PackageName[]> {
  const { ledger } = participant;
  try {
    const { packageDetails } = await ledger
      .service(PackageManagementService)
      .listKnownPackages({}, { signal });
    return packageDetails.map(({ packageId, name, version }) => ({ id: packageId, name, version }));
  } catch (error) {
    if (!isRpcError(error, 'PERMISSION_DENIED')) throw error;
    const { packageIds } = await ledger.service(PackageService).listPackages({}, { signal });
    return packageIds.map((id) => ({ id, name: '', version: '' }));
  }
}

async function holdingsOf(
  participant: Participant,
  task: Task,
): Promise<{ synchronizers: string[]; packages: ListedPackage[] }> {
  const [uploaded, vettings] = await Promise.all([
    uploadedTo(participant, task),
    vettingOf(participant, task),
  ]);
  const vetted = vettings.map(({ alias, packages }) => ({
    alias,
    byId: new Map(packages.map((pkg) => [pkg.packageId, pkg])),
  }));
  const packages = uploaded.map(({ id, ...known }) => {
    const places = vetted.filter(({ byId }) => byId.has(id));
    const entry = places[0]?.byId.get(id);
    const name = known.name || entry?.packageName || shortId(id);
    return {
      id,
      name,
      version: known.version || (entry?.packageVersion ?? ''),
      standardLibrary: isStandardLibrary(name),
      uploadedTo: [{ participant: participant.name, vettedOn: places.map(({ alias }) => alias) }],
    };
  });
  return { synchronizers: vettings.map(({ alias }) => alias), packages };
}

/** What is uploaded and what is vetted. It fails only when no participant answers. */
export async function listPackages(
  participants: readonly Participant[],
  task: Task = {},
): Promise<PackageListing> {
  const answers = await Promise.all(
    participants.map((participant) =>
      holdingsOf(participant, task).catch((error: unknown) => {
        if (isRpcError(error)) return error;
        throw error;
      }),
    ),
  );
  if (answers.length > 0 && answers.every((answer) => answer instanceof Error)) throw answers[0];
  const merged = new Map<string, ListedPackage>();
  for (const pkg of answers.flatMap((answer) => (answer instanceof Error ? [] : answer.packages))) {
    merged.set(pkg.id, {
      ...pkg,
      uploadedTo: [...(merged.get(pkg.id)?.uploadedTo ?? []), ...pkg.uploadedTo],
    });
  }
  return {
    participants: answers.map((answer, at) => ({
      name: participants[at].name,
      ...(answer instanceof Error
        ? { synchronizers: [], error: answer.message }
        : { synchronizers: answer.synchronizers }),
    })),
    packages: [...merged.values()].sort(
      (a, b) => a.name.localeCompare(b.name) || compareVersions(b.version, a.version),
    ),
  };
}

/** By `name`, `name@version`, or an id or its start. */
export async function findPackage(
  participants: readonly Participant[],
  text: string,
  task: Task = {},
): Promise<ListedPackage> {
  const { packages } = await listPackages(participants, task);
  const found = packages.filter(
    ({ id, name, version }) =>
      text === name || text === `${name}@${version}` || (text.length >= 6 && id.startsWith(text)),
  );
  if (found.length === 1) return found[0];
  if (found.length === 0) {
    throw inputError(
      `No package "${text}" is uploaded.`,
      'Name one as name, name@version or by its id; `dar list` shows them.',
    );
  }
  const choices = found.map((pkg) => `${pkg.id.slice(0, 12)} (${labelOf(pkg)})`);
  throw inputError(
    `Several packages match "${text}".`,
    `Name one by its version or id: ${choices.join(', ')}.`,
  );
}
