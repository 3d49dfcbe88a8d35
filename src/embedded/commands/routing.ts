// Chooses the synchronizer for a transaction.
import { visitNodes, witnessesOf, type Transaction } from '../../daml/engine';
import { missing, wrongState, type LedgerError } from '../base/errors';
import type { Participant } from '../node/participant';
import { activeStay, type SynchronizerState } from '../state/model';
import { hostingOf, hostsOf, Permission, permissionOf } from '../state/mappings';
import { hostsLacking } from '../topology/vetting';

export interface RoutingRequest {
  actAs: string[];
  /** The synchronizer that the client named, if any. */
  prescribed: string;
  /** The parties sign for themselves, so this participant need not be able to submit for them. */
  external: boolean;
  ledgerTime: bigint;
}

export interface Route {
  synchronizer: SynchronizerState;
  /** Inputs that must first be reassigned, each with the synchronizer that it is on. */
  elsewhere: [contractId: string, synchronizerId: string][];
}

const setOf = (parties: string[]): string => `Set(${parties.join(', ')})`;

export const notPrescribed = (id: string, reason: string): LedgerError =>
  wrongState(
    'INVALID_PRESCRIBED_SYNCHRONIZER_ID',
    `Cannot submit transaction to prescribed synchronizer \`${id}\` because: ${reason}`,
    { metadata: { reason, synchronizerId: id } },
  );

const isHosted = ({ topology }: SynchronizerState, party: string): boolean =>
  hostsOf(topology, party).length > 0;

const unknownAmong = (node: Participant, parties: string[]): string[] => {
  const all = node.connections();
  return parties.filter((party) => !all.some((each) => isHosted(each, party)));
};

/** The synchronizers on which the acting parties can submit through this participant. */
export function candidatesFor(node: Participant, request: RoutingRequest): SynchronizerState[] {
  const { actAs, prescribed, external } = request;
  const all = node.connections();
  if (all.length === 0) {
    throw wrongState(
      'NOT_CONNECTED_TO_ANY_SYNCHRONIZER',
      'This participant is not connected to any synchronizer.',
    );
  }
  const canSubmit = (synchronizer: SynchronizerState, party: string): boolean =>
    external
      ? isHosted(synchronizer, party)
      : permissionOf(synchronizer.topology, party, node.id) === Permission.SUBMISSION &&
        hostingOf(synchronizer.topology, party)?.threshold === 1;
  const able = all.filter((each) => actAs.every((party) => canSubmit(each, party)));
  if (able.length === 0) {
    const unknown = unknownAmong(node, actAs);
    if (unknown.length > 0) {
      throw missing(
        'UNKNOWN_SUBMITTERS',
        'The participant is not connected to any synchronizer where the given submitters are known.',
        { metadata: { unknownSubmitters: setOf(unknown) } },
      );
    }
    throw missing(
      'NO_SYNCHRONIZER_ON_WHICH_ALL_SUBMITTERS_CAN_SUBMIT',
      'This participant cannot submit as the given submitter on any connected synchronizer',
      { metadata: { unknownSubmitter: actAs.join(', ') } },
    );
  }
  if (!prescribed) return able;
  const named = node.connection(prescribed);
  if (named && able.includes(named)) return [named];
  throw notPrescribed(
    prescribed,
    named ? 'The submitters cannot submit on it.' : 'The participant is not connected to it.',
  );
}

/** For each package that the transaction uses, the parties who see it used. */
export function packageUsers({ roots }: Transaction): Map<string, Set<string>> {
  const users = new Map<string, Set<string>>();
  const visits = visitNodes(roots);
  for (const [at, witnesses] of witnessesOf(visits).entries()) {
    const { node } = visits[at];
    if (node.kind === 'rollback') continue;
    const interfaceId = 'interfaceId' in node ? node.interfaceId : undefined;
    for (const { packageId } of interfaceId ? [node.templateId, interfaceId] : [node.templateId]) {
      const parties = users.get(packageId) ?? new Set();
      for (const party of witnesses) parties.add(party);
      users.set(packageId, parties);
    }
  }
  return users;
}

function checkInformeesKnown(node: Participant, informees: string[]): void {
  const unknown = unknownAmong(node, informees);
  if (unknown.length > 0) {
    throw missing(
      'UNKNOWN_INFORMEES',
      'The participant is not connected to any synchronizer where the given informees are known.',
      { metadata: { unknownInformees: setOf(unknown) } },
    );
  }
}

export function withInformees(
  node: Participant,
  candidates: SynchronizerState[],
  informees: string[],
  prescribed: string,
): SynchronizerState[] {
  const hostsAll = (each: SynchronizerState): boolean =>
    informees.every((party) => isHosted(each, party));
  const common = candidates.filter(hostsAll);
  if (common.length > 0) return common;
  checkInformeesKnown(node, informees);
  if (!node.connections().some(hostsAll)) {
    throw wrongState(
      'INFORMEES_NOT_ACTIVE',
      'There is no common synchronizer where all informees are active.',
    );
  }
  if (prescribed)
    throw notPrescribed(prescribed, 'Not all informees are on the specified synchronizer.');
  throw wrongState(
    'NO_COMMON_SYNCHRONIZER',
    'The participant is not connected to any synchronizer where the submitters and informees are hosted.',
  );
}

/** Where each input is. A disclosed contract that is not known here may be anywhere. */
function locate(
  node: Participant,
  ids: string[],
  disclosed: Map<string, string>,
): Route['elsewhere'] {
  const located: Route['elsewhere'] = [];
  const lost: string[] = [];
  for (const id of ids) {
    const at = activeStay(node.state.contracts.get(id))?.synchronizerId ?? disclosed.get(id);
    if (at && node.connection(at)) located.push([id, at]);
    else if (at || !disclosed.has(id)) lost.push(id);
  }
  if (lost.length === 0) return located;
  throw wrongState(
    'UNKNOWN_CONTRACT_SYNCHRONIZERS',
    `The synchronizers for the contracts (${lost.join(', ')}) are currently unknown due to ongoing contract reassignments or disconnected synchronizers.`,
    { resources: lost.map((id) => ['CONTRACT_ID', id]) },
  );
}

/** Gives the reason instead when the transaction's packages are vetted on no candidate. */
export function route(
  node: Participant,
  request: RoutingRequest,
  candidates: SynchronizerState[],
  transaction: Transaction,
  disclosed: Map<string, string>,
): Route | { unvetted: string } {
  const users = [...packageUsers(transaction)];
  const located = locate(
    node,
    transaction.inputs.map(({ contractId }) => contractId),
    disclosed,
  );
  const informees = [...new Set(users.flatMap(([, parties]) => [...parties]))];
  const routes: Route[] = [];
  const reasons: string[] = [];
  for (const synchronizer of withInformees(node, candidates, informees, request.prescribed)) {
    const gaps = users.flatMap(([id, parties]) =>
      hostsLacking(synchronizer, parties, id, request.ledgerTime).map(
        (host) => `Participant PAR::${host} has not vetted ${id}`,
      ),
    );
    if (gaps.length > 0) reasons.push(`${synchronizer.id}: ${gaps.join(', ')}`);
    else
      routes.push({ synchronizer, elsewhere: located.filter(([, at]) => at !== synchronizer.id) });
  }
  const [best] = routes.sort((a, b) => a.elsewhere.length - b.elsewhere.length);
  return best ?? { unvetted: reasons.join('; ') };
}
