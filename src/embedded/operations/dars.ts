// Uploads DARs, and vets or unvets what they hold.
import { decodeDar, openDar, type Dar } from '../../daml/dar/read-dar';
import { TUPLES_PACKAGE_ID } from '../../daml/lf/types';
import { WorkbenchError } from '../../core/base/errors';
import { inTurns, Turn, type Work } from '../../core/base/turns';
import type { Call } from '../api/service';
import { invalid, missing } from '../base/errors';
import type { Participant } from '../node/participant';
import type { DarInfo, SynchronizerState } from '../state/model';
import { vettingOf, type Vetting } from '../state/mappings';
import {
  checkVetted,
  plainVetting,
  setVetting,
  synchronizerForVetting,
  versionsOf,
} from '../topology/vetting';

function refusing<T>(idOf: (error: WorkbenchError) => string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof WorkbenchError)) throw error;
    throw invalid(idOf(error), error.message);
  }
}

function* reading(bytes: Uint8Array): Work<Dar> {
  const file = refusing(
    () => 'INVALID_DAR',
    () => openDar(bytes, 'The DAR'),
  );
  yield;
  const parsing = <T>(read: () => T): T =>
    refusing(
      ({ code }) => (code === 'NEWER_DAML_LF' ? 'ALLOWED_LANGUAGE_VERSIONS' : 'DAR_PARSE_ERROR'),
      read,
    );
  const dar = parsing(() => decodeDar(file, 'The DAR'));
  const absent = new Set<string>();
  for (const pkg of dar.packages.values()) {
    yield;
    // Built packages with keys name the standard library's tuples, which the engine knows itself.
    for (const id of parsing(() => pkg.dependencies))
      if (!dar.packages.has(id) && id !== TUPLES_PACKAGE_ID) absent.add(id);
  }
  if (absent.size === 0) return dar;
  throw invalid(
    'DAR_DEPENDENCIES_NOT_VALID',
    `The DAR lacks packages that it depends on: ${[...absent].join(', ')}`,
  );
}

export const readUpload = (bytes: Uint8Array, call: Call): Promise<Dar> =>
  inTurns(reading(bytes), new Turn(call));

function withVetted(
  node: Participant,
  { topology }: SynchronizerState,
  ids: Iterable<string>,
): Map<string, Vetting> {
  const vetted = new Map(vettingOf(topology, node.id));
  for (const id of ids) vetted.set(id, plainVetting(id));
  return vetted;
}

export function checkDar(node: Participant, dar: Dar, synchronizer: SynchronizerState): void {
  checkVetted(
    node,
    synchronizer,
    withVetted(node, synchronizer, dar.packages.keys()),
    dar.packages,
  );
}

export async function storeDar(node: Participant, dar: Dar, description: string): Promise<void> {
  const { ledger } = node;
  await ledger.packageFiles.add(dar);
  if (node.state.dars.has(dar.mainPackageId)) return;
  ledger.commit({
    kind: 'uploaded',
    participant: node.name,
    time: ledger.now(),
    dar: { mainPackageId: dar.mainPackageId, description, packageIds: [...dar.packages.keys()] },
    packages: [...dar.packages.values()].map(({ id, name, version }) => ({
      id,
      name,
      version,
      size: dar.archives.get(id)!.payload.length,
    })),
  });
}

export function darOf(node: Participant, mainPackageId: string): DarInfo {
  const dar = node.state.dars.get(mainPackageId);
  if (dar) return dar;
  throw missing('DAR_NOT_FOUND', `The DAR with the main package ${mainPackageId} does not exist.`);
}

export function vetDar(
  node: Participant,
  mainPackageId: string,
  synchronizer: SynchronizerState,
): void {
  const vetted = withVetted(node, synchronizer, darOf(node, mainPackageId).packageIds);
  checkVetted(node, synchronizer, vetted);
  setVetting(node, synchronizer, vetted);
}

/** Uploads it and vets it on every synchronizer. One that is there stays as it was vetted. */
export async function installDar(node: Participant, dar: Dar): Promise<void> {
  if (node.state.dars.has(dar.mainPackageId)) return;
  await storeDar(node, dar, `${dar.main.name}-${dar.main.version}`);
  for (const synchronizer of node.connections()) vetDar(node, dar.mainPackageId, synchronizer);
}

/** Modules are decoded when first read, and the upgrade check reads these tables of each version. */
function* loadingVersions(node: Participant, names: Iterable<string>): Work {
  for (const name of names) {
    const versions = versionsOf(node, name);
    for (const { id } of versions) {
      const pkg = node.packages.get(id)!;
      yield;
      if (versions.length === 1) continue;
      for (const module of pkg.modules.values()) {
        void [module.dataTypes, module.templates, module.interfaces];
        yield;
      }
    }
  }
}

/**
 * Vetting is one step, so what it reads is loaded beforehand, in turns: the DAR's packages and their
 * other versions. It goes on if the client leaves, as the DAR is stored by then.
 */
export async function vetUploaded(
  node: Participant,
  mainPackageId: string,
  synchronizerId: string | undefined,
): Promise<void> {
  const { packageIds } = darOf(node, mainPackageId);
  const names = new Set(packageIds.map((id) => node.ledger.state.packages.get(id)!.name));
  await inTurns(loadingVersions(node, names));
  vetDar(node, mainPackageId, synchronizerForVetting(node, synchronizerId));
}

/** Only its main package: others may rely on the rest. */
export function unvetDar(
  node: Participant,
  mainPackageId: string,
  synchronizer: SynchronizerState,
): void {
  const vetted = withVetted(node, synchronizer, []);
  vetted.delete(darOf(node, mainPackageId).mainPackageId);
  setVetting(node, synchronizer, vetted);
}
