import { PackageService } from '#proto/admin-participant';
import {
  PackageManagementService,
  UploadDarFileRequest_VettingChange as VettingChange,
} from '#proto/ledger-admin';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Participant } from '../../core/client';
import { decodeDar, openDar, type DarFile } from '../../daml/dar/read-dar';
import { writeDar } from '../../daml/dar/write-dar';
import { headerOf, isSupported, unsupportedVersion } from '../../daml/lf/archive';
import type { Package } from '../../daml/lf/ast';
import { definitionsOf, qualifiedName } from '../../daml/lf/lookup';
import { WorkbenchError } from '../../core/base/errors';
import { MIB } from '../../core/base/files';
import type { Task } from '../../core/base/task';
import type { Consent } from '../consent';
import { unlessRefused } from '../parties';
import { changeVetting, retryingVetting, vettingHasSpread } from './change-vetting';
import { ConflictError, findConflict, labelOf, type PackageName } from './conflicts';
import { vettingOf, type Vetting } from './vetted';

/** What a participant takes in one message, unless it is set up otherwise. */
const MESSAGE_LIMIT = 10 * MIB;
const ROOM_FOR_THE_REQUEST = 1024;

export interface UploadOptions extends Task, Consent {
  /** Names the DAR in errors. */
  fileName?: string;
  /** An alias or id; every connected synchronizer unless given. */
  synchronizer?: string;
  /** False uploads without vetting. */
  vet?: boolean;
  /** Unvets whatever is in the way, in place of throwing a `ConflictError`. */
  replace?: boolean;
  /** False leaves the size and the upgrade check to the participant. */
  check?: boolean;
  /** Checks, and sends nothing. */
  dryRun?: boolean;
}

export interface Upload {
  mainPackageId: string;
  name: string;
  version: string;
  /** `Module:Name` */
  templates: string[];
  /** `changed` is false where it was vetted already. */
  participants: { name: string; vettedOn: string[]; changed: boolean }[];
  unvetted: PackageName[];
  notes: string[];
}

interface Parcel {
  file: DarFile;
  bytes: Uint8Array;
  /** Absent when the DAR's Daml-LF is newer than what is read here. */
  packages?: ReadonlyMap<string, Package>;
  notes: string[];
}

function pack(bytes: Uint8Array, { fileName, check = true }: UploadOptions): Parcel {
  const file = openDar(bytes, fileName);
  const archives = [...file.archives.values()];
  const headers = archives.map(headerOf);
  const old = headers.find(({ lfVersion }) => lfVersion.startsWith('1.'));
  if (old) throw unsupportedVersion(old);

  const parcel: Parcel = { file, bytes, notes: [] };
  const newer = headers.find(({ lfVersion }) => !isSupported(lfVersion));
  if (newer)
    parcel.notes.push(
      `${labelOf(newer)} is in Daml-LF ${newer.lfVersion}, so only the participant checked it.`,
    );
  else parcel.packages = decodeDar(file, fileName).packages;
  if (file.hasOverlongManifestLines) {
    parcel.bytes = writeDar(archives[0], archives.slice(1), file.sources);
    parcel.notes.push(
      "Canton cannot read this DAR's manifest, whose lines are too long, so its packages were sent repacked.",
    );
  }
  if (check && parcel.bytes.length > MESSAGE_LIMIT - ROOM_FOR_THE_REQUEST) {
    const size = (parcel.bytes.length / MIB).toFixed(1);
    throw new WorkbenchError(
      `The DAR of ${labelOf(headers[0])} is ${size} MiB, and a participant takes ${MESSAGE_LIMIT / MIB} MiB.`,
      {
        code: 'DAR_TOO_LARGE',
        wayOut:
          "Drop dependencies that it does not need, such as daml-script. Or raise the participant's ledger-api.max-inbound-message-size, and upload with --no-check.",
      },
    );
  }
  return parcel;
}

interface Plan {
  participant: Participant;
  vettings: Vetting[];
  /** The synchronizers where something is still to be vetted. */
  steps: { vetting: Vetting; unvet: PackageName[] }[];
  /** It is vetted, and the participant has this very DAR. */
  isDone?: boolean;
}

/** A package that came as another DAR's dependency is vetted, but its own DAR, with its source, is not there. */
async function holdsDar(
  participant: Participant,
  file: DarFile,
  { signal }: Task,
): Promise<boolean> {
  const filterName = headerOf([...file.archives.values()][0]).name;
  const listing = await participant.adminIfAny
    ?.service(PackageService)
    .listDars({ filterName }, { signal })
    .catch(unlessRefused);
  return listing?.dars.some(({ main }) => main === file.mainPackageId) ?? false;
}

async function plan(
  participant: Participant,
  { file, packages }: Parcel,
  options: UploadOptions,
): Promise<Plan> {
  if (options.vet === false) return { participant, vettings: [], steps: [] };
  const vettings = await vettingOf(participant, options, options.synchronizer);
  if (vettings.length === 0) {
    throw new WorkbenchError(
      `${participant.name} is connected to no synchronizer, so it cannot vet.`,
      {
        wayOut: 'Connect it, or upload without vetting.',
      },
    );
  }
  const steps: Plan['steps'] = [];
  for (const vetting of vettings) {
    const vetted = new Set(vetting.packages.map(({ packageId }) => packageId));
    if ([...file.archives.keys()].every((id) => vetted.has(id))) continue;
    const checked = packages && (options.check !== false || options.replace);
    const conflict = checked
      ? await findConflict(participant, vetting, packages, file.mainPackageId, options)
      : undefined;
    if (conflict && !options.replace) throw new ConflictError(conflict);
    steps.push({ vetting, unvet: conflict?.unvet ?? [] });
  }
  const isDone = steps.length === 0 && (await holdsDar(participant, file, options));
  return { participant, vettings, steps, isDone };
}

async function send(
  { participant, steps }: Plan,
  { file, bytes, notes }: Parcel,
  options: UploadOptions,
): Promise<void> {
  // Vetting with the upload saves a call, but only a change of its own can also unvet.
  const first = steps.find(({ unvet }) => unvet.length === 0);
  const request = {
    darFile: bytes,
    synchronizerId: first?.vetting.synchronizerId,
    vettingChange: first ? VettingChange.VET_ALL_PACKAGES : VettingChange.DONT_VET_ANY_PACKAGES,
  };
  const service = participant.ledger.service(PackageManagementService);
  try {
    await retryingVetting(
      () => service.uploadDarFile(request, { signal: options.signal }),
      options,
    );
  } catch (error) {
    const wasVetted = options.vet !== false && steps.length === 0;
    if (!wasVetted || !isRpcError(error, 'PERMISSION_DENIED')) throw error;
    notes.push(`This user may not upload to ${participant.name}, which may lack the DAR's source.`);
  }
  for (const { vetting, unvet } of steps.filter((step) => step !== first)) {
    const vetted = new Set(vetting.packages.map(({ packageId }) => packageId));
    const vet = [...file.archives.keys()].filter((id) => !vetted.has(id));
    await changeVetting(participant, vetting, { vet, unvet: unvet.map(({ id }) => id) }, options);
  }
}

async function sendAll(
  plans: Plan[],
  parcel: Parcel,
  label: string,
  options: UploadOptions,
): Promise<void> {
  const due = plans.filter(({ isDone }) => !isDone);
  if (due.length === 0) return;
  const sending = `Uploading ${label} to ${due.map((each) => each.participant.name).join(', ')}`;
  let done = 0;
  const advance = (): void => options.progress?.(sending, ++done / (due.length + 2));
  advance();
  await Promise.all(due.map((each) => send(each, parcel, options).then(advance)));

  if (plans.some(({ steps }) => steps.length > 0)) {
    const places = plans.map(({ participant, vettings }) => ({
      participant,
      synchronizerIds: vettings.map(({ synchronizerId }) => synchronizerId),
    }));
    if (!(await vettingHasSpread(places, parcel.file.mainPackageId, options))) {
      parcel.notes.push(
        'Not every participant has seen the vetting yet; a command may be rejected until then.',
      );
    }
  }
}

/** Uploads and vets. Every participant is checked before anything is sent; it is safe to repeat. */
export async function uploadDar(
  to: Participant | readonly Participant[],
  bytes: Uint8Array,
  options: UploadOptions = {},
): Promise<Upload> {
  const participants = [to].flat();
  const parcel = pack(bytes, options);
  const { mainPackageId, archives } = parcel.file;
  const { name, version } = headerOf([...archives.values()][0]);
  const label = labelOf({ name, version });

  options.progress?.(`Checking ${label}`, 0);
  const plans: Plan[] = [];
  for (const participant of participants) plans.push(await plan(participant, parcel, options));
  if (!options.dryRun) await sendAll(plans, parcel, label, options);

  const main = parcel.packages?.get(mainPackageId);
  const unvetted = plans.flatMap(({ steps }) => steps.flatMap(({ unvet }) => unvet));
  return {
    mainPackageId,
    name,
    version,
    templates: main
      ? definitionsOf(main, 'templates')
          .map(({ ref }) => qualifiedName(ref))
          .sort()
      : [],
    participants: plans.map(({ participant, vettings, steps }) => ({
      name: participant.name,
      vettedOn: vettings.map(({ alias }) => alias),
      changed: options.vet === false || steps.length > 0,
    })),
    unvetted: [...new Map(unvetted.map((pkg) => [pkg.id, pkg])).values()],
    notes: parcel.notes,
  };
}
