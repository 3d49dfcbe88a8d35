import { WorkbenchError } from '../../../core/base/errors';
import type { NetworkInstance } from '../common/kind';
import { isPortFree, USUAL_PORT } from '../../host/ports';
import { isForClients, portsFrom, type Ports } from './nodes';

const BLOCK = 200;
const MAX_BLOCKS = 100;

export interface PortNotes {
  /** The first Ledger API port of the last start, and the one that was asked for then. */
  port: { used: number; wished: number };
}

const clientPorts = (instance: NetworkInstance<object>, base: number): Ports =>
  Object.fromEntries(
    Object.entries(portsFrom(base, instance.spec)).filter(([api]) => isForClients(api)),
  );

async function firstTaken(ports: Ports): Promise<number | undefined> {
  for (const port of Object.values(ports)) if (!(await isPortFree(port))) return port;
  return undefined;
}

/**
 * Loopback ports for the APIs: those of the last start where they are free, so that an app's
 * settings hold. `lost` has the bases on which another program has just won a race.
 */
export async function choosePorts(
  instance: NetworkInstance<PortNotes>,
  lost: number[],
): Promise<Ports> {
  const wished = instance.spec.port ?? USUAL_PORT;
  const last = instance.notes.port?.wished === wished ? instance.notes.port.used : undefined;
  const blocks = Array.from({ length: MAX_BLOCKS }, (_, index) => wished + index * BLOCK);
  const bases = [...new Set([last ?? wished, ...blocks])].filter((base) => base + BLOCK < 65_536);
  let taken = lost.at(0);
  for (const base of bases.filter((each) => !lost.includes(each))) {
    const ports = clientPorts(instance, base);
    const busy = await firstTaken(ports);
    if (busy === undefined) {
      if (taken) instance.warn(`Port ${taken} is taken, so the Ledger API listens on ${base}.`);
      await instance.note({ port: { used: base, wished } });
      return ports;
    }
    taken ??= busy;
  }
  throw new WorkbenchError(`No block of ports from ${wished} up is free.`, {
    wayOut: 'Give another with --port.',
  });
}

const MAX_TRIES = 3;

/** A port that was free when chosen may be taken before it is bound; then `start` runs again. */
export async function onFreePorts<Result>(
  instance: NetworkInstance<PortNotes>,
  start: (ports: Ports) => Promise<Result>,
): Promise<Result> {
  const lost: number[] = [];
  for (;;) {
    const ports = await choosePorts(instance, lost);
    try {
      return await start(ports);
    } catch (error) {
      const raced = error instanceof WorkbenchError && error.code === 'PORT_TAKEN';
      if (!raced || lost.push(ports['participant1.ledger']) === MAX_TRIES) throw error;
    }
  }
}
