// Moves contracts between synchronizers: an unassignment on one, then an assignment on the other.
import type { MessageInitShape } from '@bufbuild/protobuf';
import { randomUUID } from 'node:crypto';
import {
  CommandService,
  UpdateService,
  type Reassignment,
  type ReassignmentCommandSchema,
  type UnassignedEvent,
} from '#proto/ledger';
import { SynchronizerTimeService } from '#proto/time-admin';
import { isOutcomeUnknown } from '../../core/canton/lost-reply';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Network, Participant } from '../../core/client';
import {
  describeError,
  inputError,
  isCancellation,
  WorkbenchError,
  type ErrorDescription,
} from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { hintOf, shortId } from '../../core/canton/ids';
import { plural } from '../../core/base/words';
import { formatTimestamp, SECOND, toDuration } from '../../core/base/time';
import { outcomeOf } from '../outcomes';
import {
  requireActive,
  entriesAt,
  eventFormatOf,
  historyRange,
  contractRow,
  stakeholdersOf,
  aliasOf,
  type ContractRow,
  type PlacedContract,
} from '../contracts';
import { knownParties } from '../../core/client/known-parties';
import { unlessRefused } from '../parties';
import { eventsOf } from '../../core/client/read-transaction';
import { readableParties } from '../../core/client/readable-parties';
import { PartlyMoved } from './partly-moved';

const MAX_IN_FLIGHT_CONTRACTS = 2000;

/** A reassignment whose unassignment has happened. */
export interface Unassignment {
  reassignmentId: string;
  source: string;
  target: string;
  submitter: string;
  /** Until then only the submitter may assign. */
  exclusiveUntil?: string;
  contracts: ContractRow[];
  /** The participants that have seen it. */
  participants: string[];
}

export interface Move extends Unassignment {
  unassignUpdateId?: string;
  /** Absent while it is in flight. */
  assignUpdateId?: string;
}

export interface MoveRequest {
  participant?: string;
  contractIds: readonly string[];
  /** An alias or an id. */
  target: string;
  /** A stakeholder that the participant hosts, unless given. */
  submitter?: string;
}

export interface InFlight {
  reassignments: Unassignment[];
  /** More contracts are in flight than are listed. */
  partial: boolean;
  /** The participants that did not answer. */
  failures: { participant: string; error: ErrorDescription }[];
}

function unassignmentOf(event: UnassignedEvent, participant: Participant): Unassignment {
  const { reassignmentId, source, target, submitter } = event;
  const exclusiveUntil = formatTimestamp(event.assignmentExclusivity);
  const participants = [participant.name];
  return { reassignmentId, source, target, submitter, exclusiveUntil, contracts: [], participants };
}

async function submitReassignment(
  participant: Participant,
  submitter: string,
  commands: MessageInitShape<typeof ReassignmentCommandSchema>[],
  task: Task,
): Promise<Reassignment> {
  const { signal } = task;
  const { userId, ledger } = participant;
  const [commandId, submissionId] = [randomUUID(), randomUUID()];
  const eventFormat = eventsOf([submitter]);
  const reassignmentCommands = { userId, commandId, submissionId, submitter, commands };
  const retry =
    'Nothing is lost: the list of contracts shows whether they moved, or are in flight.';
  return outcomeOf(
    { participant, userId, actAs: [submitter], commandId, freshSubmissionId: submissionId, retry },
    async () => {
      const { reassignment } = await ledger
        .service(CommandService)
        .submitAndWaitForReassignment({ reassignmentCommands, eventFormat }, { signal });
      return reassignment as Reassignment;
    },
    async ({ updateId }) => {
      const request = { updateId, updateFormat: { includeReassignments: eventFormat } };
      const { update } = await ledger.service(UpdateService).getUpdateById(request, { signal });
      return update.value as Reassignment;
    },
    task,
  );
}

async function usableParties(participant: Participant, task: Task): Promise<Set<string>> {
  const own = await readableParties(participant, task);
  const known = await knownParties(participant, task);
  const usable = known.filter(({ party, hosted }) => hosted && (own?.includes(party) ?? true));
  return new Set(usable.map(({ party }) => party));
}

/** One reassignment takes contracts of one synchronizer, with the same signatories and observers. */
function batchesOf(contracts: PlacedContract[]): PlacedContract[][] {
  const batches = new Map<string, PlacedContract[]>();
  for (const contract of contracts) {
    const { signatories, observers } = contract.event;
    const key = JSON.stringify([
      contract.synchronizerId,
      signatories.toSorted(),
      observers.toSorted(),
    ]);
    if (!batches.get(key)?.push(contract)) batches.set(key, [contract]);
  }
  return [...batches.values()];
}

async function planMoves(
  network: Network,
  request: MoveRequest,
  task: Task,
): Promise<{ batch: PlacedContract[]; submitter: string }[]> {
  const participant = network.participant(request.participant);
  const target = network.synchronizer(request.target);
  const contracts = await requireActive(participant, request.contractIds, task);
  const usable = await usableParties(participant, task);
  return batchesOf(contracts).map((batch) => {
    const [{ event, synchronizerId }] = batch;
    const name = `The contract ${shortId(event.contractId)}`;
    if (synchronizerId === target.id) {
      throw inputError(`${name} is on ${target.alias} already.`, 'Choose another synchronizer.');
    }
    const stakeholders = stakeholdersOf(event);
    const submitter = stakeholders.find((party) =>
      request.submitter ? party === request.submitter : usable.has(party),
    );
    if (submitter) return { batch, submitter };
    throw inputError(
      request.submitter
        ? `${name} does not have ${hintOf(request.submitter)} as a stakeholder.`
        : `${name} has no stakeholder that can submit on ${participant.name}.`,
      `Submit as one of ${stakeholders.map(hintOf).join(', ')}, on its participant.`,
    );
  });
}

async function assignOn(
  participant: Participant,
  { reassignmentId, source, target, submitter }: Unassignment,
  task: Task,
): Promise<string> {
  const command = { case: 'assignCommand', value: { reassignmentId, source, target } } as const;
  return (await submitReassignment(participant, submitter, [{ command }], task)).updateId;
}

/**
 * Canton counts the submitter's exclusive time from when the participant last heard from the target.
 * After a quiet minute it would be over at once, and the participant would race us to assign.
 */
async function hearFrom(participant: Participant, id: string, { signal }: Task): Promise<void> {
  const request = {
    synchronizer: { kind: { case: 'id', value: id } },
    freshnessBound: toDuration(5n * SECOND),
  } as const;
  await participant.adminIfAny
    ?.service(SynchronizerTimeService)
    .fetchTime(request, { signal, timeoutMs: 15_000 })
    .catch(unlessRefused);
}

/** Unassigns the contracts and, unless `unassignOnly`, assigns them to the target. */
export async function reassign(
  network: Network,
  request: MoveRequest & { unassignOnly?: boolean },
  task: Task = {},
): Promise<Move[]> {
  const participant = network.participant(request.participant);
  const { id: target, alias } = network.synchronizer(request.target);
  const moveBatch = async (batch: PlacedContract[], submitter: string): Promise<Move> => {
    const source = batch[0].synchronizerId;
    const what = plural(batch.length, 'contract');
    task.progress?.(`Unassigning ${what} from ${aliasOf(network, source)}`);
    await hearFrom(participant, target, task);
    const commands = batch.map(({ event: { contractId } }) => ({
      command: { case: 'unassignCommand', value: { contractId, source, target } } as const,
    }));
    const { updateId, events } = await submitReassignment(participant, submitter, commands, task);
    const move: Move = {
      ...unassignmentOf(events[0].event.value as UnassignedEvent, participant),
      contracts: batch.map(contractRow),
      unassignUpdateId: updateId,
    };
    if (request.unassignOnly) return move;
    task.progress?.(`Assigning ${what} to ${alias}`);
    move.assignUpdateId = await assignOn(participant, move, task).catch((cause: unknown) => {
      // A cancellation between the two steps leaves the contracts in flight too.
      if (isOutcomeUnknown(cause) || !(isRpcError(cause) || isCancellation(cause))) throw cause;
      throw new WorkbenchError(
        `The unassignment happened, but not the assignment: ${describeError(cause).message}`,
        {
          code: 'REASSIGNMENT_IN_FLIGHT',
          wayOut: `Nothing is lost. Complete the reassignment ${move.reassignmentId} when the cause is gone.`,
          cause,
        },
      );
    });
    return move;
  };
  const moves: Move[] = [];
  try {
    for (const { batch, submitter } of await planMoves(network, request, task))
      moves.push(await moveBatch(batch, submitter));
  } catch (error) {
    const count = moves.flatMap(({ contracts }) => contracts).length;
    if (count === 0) throw error;
    throw new PartlyMoved(count, request.unassignOnly ? 'unassigned' : 'reassigned', error);
  }
  return moves;
}

/** Each contract that has left a synchronizer and not arrived, with its unassignment. */
export async function* unassignedContracts(
  participant: Participant,
  task: Task & { withBlobs?: boolean },
): AsyncGenerator<{ contract: PlacedContract; left: UnassignedEvent }> {
  const { end: activeAtOffset } = await historyRange(participant, task);
  const eventFormat = await eventFormatOf(participant, {}, task);
  for await (const { contract, left } of entriesAt(
    participant,
    eventFormat,
    activeAtOffset,
    task,
  )) {
    if (left && contract) yield { contract, left };
  }
}

export async function reassignmentsInFlight(network: Network, task: Task = {}): Promise<InFlight> {
  const byId = new Map<string, Unassignment>();
  const listed = new Set<string>();
  const failures: InFlight['failures'] = [];
  let partial = false;
  for (const participant of network.participants) {
    try {
      for await (const { contract, left } of unassignedContracts(participant, task)) {
        const isNew = !listed.has(left.contractId);
        if (isNew && listed.size === MAX_IN_FLIGHT_CONTRACTS) {
          partial = true;
          break;
        }
        const known = byId.get(left.reassignmentId) ?? unassignmentOf(left, participant);
        byId.set(left.reassignmentId, known);
        listed.add(left.contractId);
        if (isNew) known.contracts.push(contractRow(contract));
        if (!known.participants.includes(participant.name))
          known.participants.push(participant.name);
      }
    } catch (error) {
      if (!isRpcError(error) || failures.length === network.participants.length - 1) throw error;
      failures.push({ participant: participant.name, error: describeError(error) });
    }
  }
  return { reassignments: [...byId.values()], partial, failures };
}

/** The reassignment in flight that has this id, or one that starts so. */
export async function findInFlight(
  network: Network,
  id: string,
  task: Task = {},
): Promise<Unassignment> {
  const start = id.trim().replace(/…$/, '');
  const { reassignments } = await reassignmentsInFlight(network, task);
  const fitting = reassignments.filter(
    ({ reassignmentId }) => start && reassignmentId.startsWith(start),
  );
  if (fitting.length === 1) return fitting[0];
  if (fitting.length > 1) {
    throw inputError(`Several reassignment ids start with ${start}.`, 'Give more of the id.');
  }
  throw new WorkbenchError(`No reassignment ${shortId(start)} is in flight.`, {
    code: 'NOT_IN_FLIGHT',
    wayOut: "It may be complete: a participant assigns by itself once the submitter's time is up.",
  });
}

/** Assigns a reassignment in flight: as its submitter unless another is given, on that party's host. */
export async function completeReassignment(
  network: Network,
  request: { reassignmentId: string; participant?: string; submitter?: string },
  task: Task = {},
): Promise<Move> {
  const found = await findInFlight(network, request.reassignmentId, task);
  const submitter = request.submitter ?? found.submitter;
  for (const name of request.participant ? [request.participant] : found.participants) {
    const participant = network.participant(name);
    if (!(await usableParties(participant, task)).has(submitter)) continue;
    task.progress?.(`Assigning to ${aliasOf(network, found.target)}`);
    return { ...found, assignUpdateId: await assignOn(participant, { ...found, submitter }, task) };
  }
  throw new WorkbenchError(
    `${hintOf(submitter)} cannot submit on ${request.participant ?? network.name}.`,
    {
      wayOut: "Assign as another stakeholder, once the submitter's exclusive time is up.",
    },
  );
}
