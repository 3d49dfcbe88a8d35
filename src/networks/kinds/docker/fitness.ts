// Which image a network runs, and whether the engine can run it well.
import type Docker from 'dockerode';
import { WorkbenchError } from '../../../core/base/errors';
import { MIB } from '../../../core/base/files';
import { neededMemoryMb } from '../canton/jvm';
import { DEFAULT_VERSION } from '../canton/version';
import type { Host } from '../../host/home';
import type { NetworkInstance } from '../common/kind';
import type { NetworkSpec } from '../../records/spec';
import { emulationWarning } from './images';

const RELEASES = 'europe-docker.pkg.dev/da-images/public/docker/canton-base';

export interface EngineInfo {
  MemTotal: number;
  Architecture: string;
  OSType: string;
  OperatingSystem: string;
  ServerVersion: string;
}

/** The network's own image; else CANTON_IMAGE or the release, with the tag of a chosen version. */
export function imageOf({ image, version }: NetworkSpec, { env }: Host): string {
  if (image) return image;
  const general = env.CANTON_IMAGE || `${RELEASES}:${DEFAULT_VERSION}`;
  return version ? `${general.replace(/(:[^/@:]+)?(@.*)?$/, '')}:${version}` : general;
}

export function roomProblem(spec: NetworkSpec, engine: EngineInfo): WorkbenchError | undefined {
  if (engine.OSType === 'windows') {
    return new WorkbenchError('Docker is set to run Windows containers.', {
      code: 'WINDOWS_CONTAINERS',
      wayOut: 'Choose "Switch to Linux containers" in the menu of Docker Desktop.',
    });
  }
  const [has, needs] = [Math.round(engine.MemTotal / MIB), neededMemoryMb(spec)];
  if (has >= needs) return undefined;
  return new WorkbenchError(
    `Docker has ${has} MiB of memory, and this network needs about ${needs}.`,
    {
      code: 'TOO_LITTLE_MEMORY',
      wayOut:
        'Give it more (Docker Desktop: Settings, Resources; `colima start --memory 6`), start fewer nodes, or lower memoryMb.',
    },
  );
}

/** Checks the engine before the image is pulled, and the image after. */
export async function requireRoom(
  instance: NetworkInstance<object>,
  docker: Docker,
  getImage: () => Promise<Docker.ImageInspectInfo>,
): Promise<Docker.ImageInspectInfo> {
  const engine = (await docker.info()) as EngineInfo;
  const problem = roomProblem(instance.spec, engine);
  if (problem) throw problem;
  const image = await getImage();
  const warning = emulationWarning(
    imageOf(instance.spec, instance.host),
    image.Architecture,
    engine.Architecture,
  );
  if (warning) instance.warn(warning);
  return image;
}
