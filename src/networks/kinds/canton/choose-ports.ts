import { WorkbenchError } from '../../../core/base/errors';
import { requiredPortTaken } from '../../../core/base/listen';
import { isFirstPortRequired } from '../../records/node-settings';
import type { NetworkInstance } from '../common/kind';
import { isPortFree, USUAL_PORT } from '../../host/ports';
import { givenPorts, isForClients, nodesOf, portsFrom, type Ports } from './nodes';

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

/** Those of the given ports that are free. */
async function freeGivenPorts(instance: NetworkInstance<object>): Promise<Ports> {
  const free: Ports = {};
  for (const [api, port] of Object.entries(givenPorts(instance.spec))) {
    if (await isPortFree(port)) free[api] = port;
    else if (instance.spec.strictPorts) throw requiredPortTaken(port, api);
  }
  return free;
}

/** The first API of a block that has no port of its own, and cannot have the block's. */
async function firstBlocked(block: Ports, given: Ports): Promise<string | undefined> {
  for (const [api, port] of Object.entries(block)) {
    if (api in given) continue;
    if (Object.values(given).includes(port) || !(await isPortFree(port))) return api;
  }
  return undefined;
}

/**
 * Loopback ports for the APIs: those that are given, and for the rest those of the last start where
 * they are free, so that an app's settings hold. `lost` has the bases on which another program has
 * just won a race.
 */
export async function choosePorts(
  instance: NetworkInstance<PortNotes>,
  lost: number[],
): Promise<Ports> {
  const { spec, notes } = instance;
  const given = await freeGivenPorts(instance);
  const isRequired = isFirstPortRequired(spec);
  const wished = spec.port ?? USUAL_PORT;
  const last = notes.port?.wished === wished ? notes.port.used : undefined;
  const blocks = Array.from({ length: MAX_BLOCKS }, (_, index) => wished + index * BLOCK);
  const bases = [...new Set([last ?? wished, ...blocks])].filter(
    (base) => base + BLOCK < 65_536 && !lost.includes(base),
  );
  let taken = lost.at(0);
  for (const base of isRequired ? [wished] : bases) {
    const block = clientPorts(instance, base);
    const blocked = await firstBlocked(block, given);
    if (blocked === undefined) {
      const ports = { ...block, ...given };
      if (taken && ports[`${nodesOf(spec).participants[0]}.ledger`] === base)
        instance.warn(`Port ${taken} is taken, so the Ledger API listens on ${base}.`);
      for (const [api, port] of Object.entries(givenPorts(spec))) {
        if (!(api in given)) instance.warn(`Port ${port} is taken, so ${api} listens on another.`);
      }
      await instance.note({ port: { used: base, wished } });
      return ports;
    }
    if (isRequired) throw requiredPortTaken(block[blocked], blocked);
    taken ??= block[blocked];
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
      if (!raced || lost.push(instance.notes.port?.used ?? USUAL_PORT) === MAX_TRIES) throw error;
    }
  }
}
