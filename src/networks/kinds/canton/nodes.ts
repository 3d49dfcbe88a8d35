// The nodes of a network that runs in one JVM, and the ports that they listen on.
import type { NetworkEndpoints } from '../../../core/canton/endpoints';
import { participantNamesOf, synchronizerNamesOf } from '../../../core/canton/ids';
import { LOOPBACK } from '../../host/ports';
import type { NetworkSpec } from '../../records/spec';
import { namedPorts, type PortName } from '../../records/node-settings';

/** By `node.api`, such as `participant1.ledger`. */
export type Ports = Record<string, number>;

export interface Nodes {
  participants: string[];
  synchronizers: { name: string; alias: string; sequencer: string; mediator: string }[];
}

export function nodesOf(spec: NetworkSpec): Nodes {
  return {
    participants: participantNamesOf(spec),
    synchronizers: synchronizerNamesOf(spec).map((names, at) => ({
      ...names,
      sequencer: `sequencer${at + 1}`,
      mediator: `mediator${at + 1}`,
    })),
  };
}

export function nodeNames(spec: NetworkSpec): string[] {
  const { participants, synchronizers } = nodesOf(spec);
  return [...participants, ...synchronizers.flatMap((each) => [each.sequencer, each.mediator])];
}

/** From 6865 the first nodes get the sandbox's ports, and each further node those plus ten. */
export function portsFrom(base: number, spec: NetworkSpec): Ports {
  const { participants, synchronizers } = nodesOf(spec);
  const ports: Ports = {};
  participants.forEach((name, index) => {
    if (spec.jsonApi) ports[`${name}.json`] = base + 10 * index - 1;
    ports[`${name}.ledger`] = base + 10 * index;
    ports[`${name}.admin`] = base + 10 * index + 1;
  });
  synchronizers.forEach(({ sequencer, mediator }, index) => {
    ports[`${sequencer}.public`] = base + 10 * index + 2;
    ports[`${sequencer}.admin`] = base + 10 * index + 3;
    ports[`${mediator}.admin`] = base + 10 * index + 4;
  });
  return ports;
}

/** The ports that the user has given one by one. */
export function givenPorts(spec: NetworkSpec): Ports {
  const { synchronizers } = nodesOf(spec);
  const entries = namedPorts(spec).map(({ node, api, port }) => {
    const { sequencer, mediator } = synchronizers.find(({ alias }) => alias === node) ?? {};
    const keys: Record<PortName, string> = {
      ledgerApi: `${node}.ledger`,
      adminApi: `${node}.admin`,
      jsonApi: `${node}.json`,
      sequencerAdminApi: `${sequencer}.admin`,
      sequencerPublicApi: `${sequencer}.public`,
      mediatorAdminApi: `${mediator}.admin`,
    };
    return [keys[api], port] as const;
  });
  return Object.fromEntries(entries);
}

/** Only nodes dial a sequencer's public API. */
export const isForClients = (api: string): boolean => !api.endsWith('.public');

/** Canton's static clock starts again at 1970, before anything that a database holds. */
export const storageOf = (spec: NetworkSpec): NetworkSpec['storage'] =>
  spec.staticTime ? 'memory' : spec.storage;

function lacksOf(spec: NetworkSpec): NetworkEndpoints['lacks'] {
  const inMemory = (what: string): string =>
    `${what} storage in files or Postgres, and this network keeps its data in memory.`;
  return {
    holdSynchronizer: 'Only the embedded simulator can hold its synchronizer.',
    ...(!spec.staticTime && { setTime: 'This network was not started with static time.' }),
    ...(storageOf(spec) === 'memory' && {
      repair: inMemory('Repair needs'),
      sequencedEvents: inMemory('Ignoring events needs'),
      snapshots: inMemory('Snapshots need'),
      bftOrderer: inMemory('The BFT orderer runs with'),
    }),
  };
}

/** Synchronizer ids are empty until the nodes have told them. */
export function endpointsOf(spec: NetworkSpec, ports: Ports): NetworkEndpoints {
  const at = (api: string): string => `${LOOPBACK}:${ports[api]}`;
  const { participants, synchronizers } = nodesOf(spec);
  return {
    name: spec.name,
    participants: participants.map((name) => ({
      name,
      ledgerApi: at(`${name}.ledger`),
      adminApi: at(`${name}.admin`),
      ...(spec.jsonApi && { jsonApi: `http://${at(`${name}.json`)}` }),
    })),
    synchronizers: synchronizers.map(({ alias, sequencer, mediator }) => ({
      alias,
      id: '',
      sequencerAdminApi: at(`${sequencer}.admin`),
      mediatorAdminApi: at(`${mediator}.admin`),
    })),
    lacks: lacksOf(spec),
  };
}
