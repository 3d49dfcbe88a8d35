import { clientFor, findEngine, stoppedError } from '../kinds/docker/discover';
import { unlessGone } from '../kinds/docker/errors';
import { imageOf, roomProblem, type EngineInfo } from '../kinds/docker/fitness';
import { emulationWarning } from '../kinds/docker/images';
import type { Host } from '../host/home';
import type { NetworkSpec } from '../records/spec';
import { failed, gibibytes, ok, warning, type Finding } from './finding';

/** `spec` is the network whose image and size are checked. */
export async function dockerChecks(
  host: Host,
  spec: NetworkSpec,
  needed: boolean,
): Promise<Finding[]> {
  try {
    const { endpoint, source } = await findEngine(host);
    const docker = clientFor(endpoint, host);
    if (!docker) throw stoppedError(endpoint, host);
    const engine = (await docker.info()) as EngineInfo;
    const name = imageOf(spec, host);
    const image = await docker.getImage(name).inspect().catch(unlessGone);
    const room = roomProblem(spec, engine);
    const emulation = image && emulationWarning(name, image.Architecture, engine.Architecture);
    const whereabouts = `; ${name} is ${image ? 'here' : 'pulled at the first start'}`;
    return [
      ok(
        'Docker',
        `${engine.ServerVersion} on ${engine.OperatingSystem}, at ${endpoint} (${source}).`,
      ),
      room
        ? failed('Docker memory', room, needed)
        : ok('Docker memory', `${gibibytes(engine.MemTotal)}.`),
      emulation
        ? warning('Architecture', emulation, 'Remove the image, so that the native one is pulled.')
        : ok(
            'Architecture',
            `${engine.Architecture}${spec.kind === 'localnet' ? '' : whereabouts}.`,
          ),
    ];
  } catch (error) {
    return [failed('Docker', error, needed)];
  }
}
