// Gives an update its offset on a participant, and keeps the participant's indexes in step.
import { activeStay, ledgerEnd } from './model';
import type {
  Disconnection,
  Entry,
  KnownContract,
  ParticipantState,
  Place,
  Activation,
} from './model';
import { changesActiveSet, overlap, project } from './projection';
import type { Contract, ReassignmentUpdate, Submitter, TransactionUpdate } from './updates';

/** What deduplication compares. */
export const changeIdOf = ({ userId, commandId, actAs }: Submitter): string =>
  `${userId},${commandId},${actAs.join()}`;

export function publish(
  participant: ParticipantState,
  { update, hosted, completion, reassigning }: Disconnection['backlog'][number],
  publishedAt: bigint,
): void {
  const offset = ledgerEnd(participant) + 1n;
  const entry: Entry = { offset, publishedAt, update, hosted, completion };
  participant.entries.push(entry);
  if (!update) return;
  indexEntry(participant, entry);
  if (update.kind === 'transaction') {
    indexTransaction(participant, update, entry);
  } else if (update.kind !== 'topology') {
    indexReassignment(participant, update, entry);
    if (!reassigning) return;
    const known = { ...participant.reassignments.get(update.reassignmentId) };
    known[update.kind === 'assign' ? 'assigned' : 'unassigned'] = { offset, update };
    participant.reassignments.set(update.reassignmentId, known);
  }
}

export function indexEntry(participant: ParticipantState, entry: Entry): void {
  const { update, completion } = entry;
  if (!update) return;
  participant.entryOfUpdate.set(update.id, entry);
  if (update.kind === 'transaction' && completion) {
    participant.accepted.set(changeIdOf(completion), entry);
  }
}

function indexTransaction(
  participant: ParticipantState,
  { nodes, synchronizerId, workflowId, counter = 0n }: TransactionUpdate,
  { offset, hosted }: Entry,
): void {
  for (const { node, nodeId } of project(nodes, hosted)) {
    const place = { offset, nodeId, synchronizerId };
    if (node.kind === 'create') {
      const known = learn(participant, node.contract, offset);
      if (overlap(node.contract.stakeholders, hosted)) known.arrived ??= place;
      if (changesActiveSet(node, hosted)) activate(participant, known, place, counter, workflowId);
    } else if (node.consuming) {
      const known = participant.contracts.get(node.contractId);
      if (!known) continue;
      deactivate(participant, known, place);
      participant.contracts.set(node.contractId, { ...known, archived: place });
    }
  }
}

function indexReassignment(
  participant: ParticipantState,
  { kind, contracts, synchronizerId, workflowId }: ReassignmentUpdate,
  { offset }: Entry,
): void {
  for (const [nodeId, { contract, counter }] of contracts.entries()) {
    const place = { offset, nodeId, synchronizerId };
    const known = learn(participant, contract, offset);
    known.arrived ??= place;
    if (kind === 'assign') activate(participant, known, place, counter, workflowId);
    else deactivate(participant, known, place);
  }
}

function learn(
  participant: ParticipantState,
  contract: Contract,
  learnedAt: bigint,
): KnownContract {
  let known = participant.contracts.get(contract.id);
  if (!known) {
    known = { contract, learnedAt, arrived: undefined, archived: undefined, stays: [] };
    participant.contracts.set(contract.id, known);
  }
  return known;
}

function activate(
  participant: ParticipantState,
  known: KnownContract,
  place: Place,
  counter: bigint,
  workflowId: string,
): void {
  deactivate(participant, known, place);
  const { contract } = known;
  const { offset, nodeId, synchronizerId } = place;
  const stay = { offset, nodeId, synchronizerId, contract, counter, workflowId, until: undefined };
  addStay(participant, known, stay);
}

export function addStay(
  participant: ParticipantState,
  known: KnownContract,
  stay: Activation,
): void {
  const { contract, synchronizerId } = stay;
  known.stays = known.stays.filter((each) => each.synchronizerId !== synchronizerId).concat(stay);
  participant.stays.push(stay);
  if (!contract.key || stay.until !== undefined) return;
  const holders = participant.keys.get(contract.key.hash) ?? new Set();
  participant.keys.set(contract.key.hash, holders.add(contract));
}

function deactivate(participant: ParticipantState, known: KnownContract, place: Place): void {
  const stay = known.stays.find((each) => each.synchronizerId === place.synchronizerId);
  if (!stay || stay.until !== undefined) return;
  stay.until = place.offset;
  const { key } = known.contract;
  if (!key || activeStay(known)) return;
  const holders = participant.keys.get(key.hash);
  holders?.delete(known.contract);
  if (holders?.size === 0) participant.keys.delete(key.hash);
}
