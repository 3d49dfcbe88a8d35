import { existsSync } from 'node:fs';
import { access, constants, statfs } from 'node:fs/promises';
import { totalmem } from 'node:os';
import { dirname } from 'node:path';
import { MIB } from '../../core/base/files';
import { neededMemoryMb } from '../kinds/canton/jvm';
import { givenPorts, isForClients, portsFrom } from '../kinds/canton/nodes';
import type { Host } from '../host/home';
import { findDpm } from '../kinds/local/dpm';
import { findCanton, findJava } from '../kinds/local/installation';
import type { NetworkStatus } from '../manager/manager';
import { isPortFree, USUAL_PORT } from '../host/ports';
import type { NetworkSpec } from '../records/spec';
import { failed, gibibytes, ok, warning, type Finding } from './finding';

/** The editor and the system need theirs too. */
const SPARE_MEMORY_MB = 2048;
const LOW_DISK = 2048 * MIB;
const FULL_DISK = 200 * MIB;

export function memoryCheck(spec: NetworkSpec, total = totalmem()): Finding {
  const needs = neededMemoryMb(spec);
  if (total >= (needs + SPARE_MEMORY_MB) * MIB) return ok('Memory', `${gibibytes(total)}.`);
  const message = `This machine has ${gibibytes(total)}, and real Canton takes about ${gibibytes(needs * MIB)}.`;
  return warning(
    'Memory',
    message,
    'Close other programs, start fewer nodes, or use the kind embedded.',
  );
}

export function diskFinding(home: string, free: number): Finding {
  const message = `${gibibytes(free)} free for ${home}.`;
  if (free >= LOW_DISK) return ok('Disk', message);
  const fix = 'Free some space, delete snapshots, or set CANTON_WORKBENCH_HOME to another disk.';
  return { check: 'Disk', verdict: free < FULL_DISK ? 'problem' : 'warning', message, fix };
}

export async function diskCheck({ home }: Host): Promise<Finding> {
  let folder = home;
  while (!existsSync(folder) && dirname(folder) !== folder) folder = dirname(folder);
  try {
    await access(folder, constants.W_OK);
    const { bavail, bsize } = await statfs(folder);
    return diskFinding(home, bavail * bsize);
  } catch {
    const fix = 'Set CANTON_WORKBENCH_HOME to a folder of your own.';
    return { check: 'Disk', verdict: 'problem', message: `${folder} cannot be written.`, fix };
  }
}

export async function portsCheck(spec: NetworkSpec, networks: NetworkStatus[]): Promise<Finding> {
  const base = spec.port ?? USUAL_PORT;
  const own = JSON.stringify(networks.map(({ endpoints, attached }) => !attached && endpoints));
  const taken: number[] = [];
  for (const [api, port] of Object.entries({ ...portsFrom(base, spec), ...givenPorts(spec) })) {
    if (isForClients(api) && !own.includes(`:${port}"`) && !(await isPortFree(port)))
      taken.push(port);
  }
  if (taken.length === 0) return ok('Ports', `No other program uses those from ${base}.`);
  const fix = spec.strictPorts
    ? 'Stop that program, or give other ports.'
    : 'Others are picked. To keep these, stop that program; a sandbox uses them too.';
  return warning('Ports', `Another program listens on ${taken.join(', ')}.`, fix);
}

export const javaCheck = (host: Host, needed: boolean): Promise<Finding> =>
  findJava(host).then(
    ({ major }) => ok('Java', `Version ${major}.`),
    (error: unknown) => failed('Java', error, needed),
  );

export const cantonCheck = (host: Host, spec: NetworkSpec, needed: boolean): Promise<Finding> =>
  findCanton(spec, host).then(
    ({ home, version }) => ok('Canton', `${version ?? 'An unknown version'} in ${home}.`),
    (error: unknown) => failed('Canton', error, needed),
  );

export function dpmCheck(host: Host): Finding {
  try {
    return ok('dpm', `At ${findDpm(host).at(-1)}.`);
  } catch (error) {
    return failed('dpm', error, false);
  }
}
