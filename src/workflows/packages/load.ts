import { PackageService } from '#proto/ledger';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Participant } from '../../core/client';
import { archiveOfPayload, decodePackage } from '../../daml/lf/archive';
import type { Package } from '../../daml/lf/ast';
import { WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { shortId } from '../../core/canton/ids';

const AT_ONCE = 8;

/** An id is the hash of its package, so what was loaded once stays right. */
const caches = new WeakMap<Participant, Map<string, Package>>();

async function loadPackage(
  participant: Participant,
  packageId: string,
  { signal }: Task,
): Promise<Package> {
  const cache = caches.get(participant) ?? new Map<string, Package>();
  caches.set(participant, cache);
  const known = cache.get(packageId);
  if (known) return known;
  const { archivePayload } = await participant.ledger
    .service(PackageService)
    .getPackage({ packageId }, { signal });
  const archive = archiveOfPayload(archivePayload);
  if (archive.id !== packageId) {
    throw new WorkbenchError(
      `${participant.name} sent other content for package ${shortId(packageId)}.`,
      {
        wayOut: 'Check that its address is the right one.',
      },
    );
  }
  const pkg = decodePackage(archive);
  cache.set(packageId, pkg);
  return pkg;
}

/**
 * Those packages and all that they depend on, by id. What `atHand` holds is not asked for. A
 * dependency that the participant lacks is left out, and is missed only if something needs it.
 */
export async function loadPackages(
  participant: Participant,
  packageIds: Iterable<string>,
  task: Task = {},
  atHand: ReadonlyMap<string, Package> = new Map(),
): Promise<Map<string, Package>> {
  const packages = new Map(atHand);
  const wanted = new Set(packageIds);
  const named = new Set(wanted);
  const queue = [...wanted];
  const load = (id: string): Promise<Package | undefined> =>
    loadPackage(participant, id, task).catch((error: unknown) => {
      if (named.has(id) || !isRpcError(error, 'NOT_FOUND')) throw error;
      return undefined;
    });
  while (queue.length > 0) {
    const loaded = await Promise.all(
      queue.splice(0, AT_ONCE).map(async (id) => packages.get(id) ?? load(id)),
    );
    for (const pkg of loaded.filter((each) => each !== undefined)) {
      packages.set(pkg.id, pkg);
      const unseen = pkg.dependencies.filter((id) => !wanted.has(id));
      for (const id of unseen) wanted.add(id);
      queue.push(...unseen);
    }
  }
  return packages;
}

/** Like `loadPackages`, but it leaves out a package that is absent or in a newer Daml-LF. */
export async function loadReadablePackages(
  participant: Participant,
  packageIds: Iterable<string>,
  task: Task = {},
  atHand: ReadonlyMap<string, Package> = new Map(),
): Promise<Map<string, Package>> {
  const ids = [...packageIds];
  try {
    return await loadPackages(participant, ids, task, atHand);
  } catch (error) {
    const isNewer = error instanceof WorkbenchError && error.code === 'NEWER_DAML_LF';
    if (!isNewer && !isRpcError(error, 'NOT_FOUND')) throw error;
    let packages = new Map(atHand);
    if (ids.length === 1) return packages;
    for (const id of ids) packages = await loadReadablePackages(participant, [id], task, packages);
    return packages;
  }
}
