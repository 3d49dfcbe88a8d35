// The names and ports that a user gives to a network's nodes.
import { inputError } from '../../core/base/errors';
import { numbered, participantNamesOf, synchronizerNamesOf } from '../../core/canton/ids';
import type { NetworkSpec, NodePorts } from './spec';

export type PortName = keyof NodePorts;

export interface NamedPort {
  /** A participant's name or a synchronizer's alias. */
  node: string;
  api: PortName;
  port: number;
}

export const namedPorts = ({ ports = {} }: NetworkSpec): NamedPort[] =>
  Object.entries(ports).flatMap(([node, own]) =>
    Object.entries(own).map(([api, port]) => ({ node, api: api as PortName, port })),
  );

/** Strict ports hold `port` too, and its default where no port at all is given. */
export const isFirstPortRequired = (spec: NetworkSpec): boolean =>
  Boolean(spec.strictPorts) && (spec.port !== undefined || namedPorts(spec).length === 0);

const repeatedIn = <Item>(items: Item[]): Item | undefined =>
  items.find((item, at) => items.indexOf(item) !== at);

function checkNames(spec: NetworkSpec): void {
  for (const [noun, names, count] of [
    ['participants', spec.participantNames, spec.participants],
    ['synchronizers', spec.synchronizerNames, spec.synchronizers],
  ] as const) {
    if (!names || names.length <= count) continue;
    throw inputError(
      `${names.length} ${noun} are named, but the network has ${count}.`,
      'Give fewer names, or raise the number.',
    );
  }
  const names = [
    ...participantNamesOf(spec),
    ...synchronizerNamesOf(spec).flatMap(({ name, alias }) => [...new Set([name, alias])]),
    ...['sequencer', 'mediator'].flatMap((role) => numbered(role, spec.synchronizers)),
  ];
  // A name becomes a file's, and some systems ignore case.
  const twice = repeatedIn(names.map((name) => name.toLowerCase()));
  if (twice) throw inputError(`Two nodes would be named ${twice}.`, 'Give each its own name.');
}

function apisByNode(spec: NetworkSpec): Map<string, PortName[]> {
  const isEmbedded = spec.kind === 'embedded';
  const ofParticipant: PortName[] = ['ledgerApi', 'adminApi'];
  const ofSynchronizer: PortName[] = ['sequencerAdminApi', 'mediatorAdminApi'];
  if (spec.jsonApi ?? isEmbedded) ofParticipant.push('jsonApi');
  if (!isEmbedded) ofSynchronizer.push('sequencerPublicApi');
  return new Map([
    ...participantNamesOf(spec).map((name) => [name, ofParticipant] as const),
    ...synchronizerNamesOf(spec).map(({ alias }) => [alias, ofSynchronizer] as const),
  ]);
}

function checkPorts(spec: NetworkSpec): void {
  const [ports, nodes] = [namedPorts(spec), apisByNode(spec)];
  for (const { node, api } of ports) {
    const apis = nodes.get(node);
    if (!apis) {
      throw inputError(
        `A port is given for ${node}, and the network has no such node.`,
        `Choose one of: ${[...nodes.keys()].join(', ')}.`,
      );
    }
    if (apis.includes(api)) continue;
    const orServe = api === 'jsonApi' && apis.includes('ledgerApi') ? ' Or add --json-api.' : '';
    throw inputError(`${node} serves no ${api}.`, `Choose one of: ${apis.join(', ')}.${orServe}`);
  }
  const twice = repeatedIn(ports.map(({ port }) => port));
  if (twice) throw inputError(`Port ${twice} is given twice.`, 'Give each API its own port.');
}

export function checkNodeSettings(spec: NetworkSpec): void {
  checkNames(spec);
  checkPorts(spec);
}
