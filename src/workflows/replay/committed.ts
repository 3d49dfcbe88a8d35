import {
  StateService,
  type CreatedEvent,
  type ExercisedEvent,
  type Transaction,
} from '#proto/ledger';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Participant } from '../../core/client';
import {
  contractFromEvent,
  startReplay,
  visitNodes,
  type Outcome,
  type ReplayRoot,
} from '../../daml/engine';
import { WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { plural } from '../../core/base/words';
import { shortId } from '../../core/canton/ids';
import { microsOf } from '../../core/base/time';
import { readTransaction } from '../../core/client/read-transaction';
import { readableParties } from '../../core/client/readable-parties';
import { LedgerReads } from './ledger-reads';
import type { Library } from './library';
import { Runner, type Replay, type RunPlan } from './replay';

type Event = CreatedEvent | ExercisedEvent;

const isExercise = (event: Event): event is ExercisedEvent => 'choice' in event;

const lastNodeOf = (event: Event): number =>
  isExercise(event) ? event.lastDescendantNodeId : event.nodeId;

/** Those that lie under no other. Events come in execution order. */
function rootsAmong(events: Event[]): Event[] {
  let covered = -1;
  return events.filter((event) => {
    if (event.nodeId <= covered) return false;
    covered = lastNodeOf(event);
    return true;
  });
}

function replayRootOf(event: Event): ReplayRoot {
  if (!isExercise(event)) return { kind: 'create', ...contractFromEvent(event) };
  const { templateId, interfaceId, contractId, choice, choiceArgument } = event;
  return {
    kind: 'exercise',
    templateId: templateId!,
    interfaceId,
    contractId,
    choice,
    argument: choiceArgument!,
  };
}

/** Node ids count all nodes, so a gap between roots is a hidden part, or one with no event. */
const hasGaps = (roots: Event[]): boolean =>
  roots.some((root, at) => root.nodeId > (at === 0 ? 0 : lastNodeOf(roots[at - 1]) + 1));

/** Whether the run made the same creates and exercises as the ledger shows. */
function agrees(outcome: Outcome & { ok: true }, events: Event[]): boolean {
  const made = visitNodes(outcome.transaction.roots).flatMap(({ node, rolledBack }) =>
    !rolledBack && (node.kind === 'create' || node.kind === 'exercise') ? [node] : [],
  );
  return (
    made.length === events.length &&
    made.every((node, at) => node.contractId === events[at].contractId)
  );
}

/** The first participant that has it. One that hosts the submitter sees the most. */
async function findTransaction(
  participants: readonly Participant[],
  updateId: string,
  options: Task & { parties?: readonly string[] },
): Promise<{ participant: Participant; transaction: Transaction }> {
  const found = [];
  for (const participant of participants) {
    try {
      const transaction = await readTransaction(participant, { updateId }, options);
      if (transaction.commandId) return { participant, transaction };
      found.push({ participant, transaction });
    } catch (error) {
      if (!isRpcError(error, 'NOT_FOUND')) throw error;
    }
  }
  if (found.length > 0) return found[0];
  const state = participants[0].ledger.service(StateService);
  const pruned = (await state.getLatestPrunedOffsets({}, { signal: options.signal }))
    .participantPrunedUpToInclusive;
  const names = participants.map(({ name }) => name).join(' or ');
  throw new WorkbenchError(`The transaction ${shortId(updateId)} is not visible on ${names}.`, {
    code: 'UPDATE_NOT_FOUND',
    wayOut:
      pruned > 0n
        ? `History up to offset ${pruned} has been pruned, and what is pruned cannot be replayed. Otherwise, check the update id.`
        : 'Check the update id, and that one of its parties is hosted there.',
  });
}

/** A committed transaction, with its inputs and its ledger time, as far as `parties` see it. */
export async function replayCommitted(
  participants: readonly Participant[],
  updateId: string,
  library: Library,
  {
    parties,
    peers = participants,
    ...task
  }: Task & { parties?: readonly string[]; peers?: readonly Participant[] } = {},
): Promise<Replay> {
  const { participant, transaction } = await findTransaction(participants, updateId, {
    ...task,
    parties,
  });
  const readers = await readableParties(participant, task);
  const reads = new LedgerReads(participant, readers, task);
  let events = transaction.events.flatMap(({ event }) =>
    event.case === 'created' || event.case === 'exercised' ? [event.value] : [],
  );
  const notes: string[] = [];
  // Whoever reads as every party on the submitting participant sees every root.
  if (!transaction.commandId || ((parties ?? readers) && hasGaps(rootsAmong(events)))) {
    const who = parties?.length ? 'These parties' : `The parties on ${participant.name}`;
    notes.push(
      `${who} may not have submitted this transaction, and may see only part of it. That part is replayed.`,
    );
  }

  const runner = new Runner(library, task);
  for (;;) {
    const roots = rootsAmong(events);
    const plan: RunPlan = {
      start: (options) => startReplay(roots.map(replayRootOf), options),
      // The transaction committed, so each root had the authority that it needed.
      actAs: [
        ...new Set(
          roots.flatMap((root) => (isExercise(root) ? root.actingParties : root.signatories)),
        ),
      ],
      ledgerTime: microsOf(transaction.effectiveAt!),
      effectfulRollback: true,
      createdIds: events.flatMap((event) => (isExercise(event) ? [] : [event.contractId])),
      preferred: new Map(events.map((event) => [event.packageName, event.templateId!.packageId])),
      participant: () => Promise.resolve(participant),
      findContract: (contractId) => reads.inputContract(contractId, peers),
      findByKey: (key, templateId) =>
        reads.byKey(key, templateId, transaction.offset - 1n).catch((error: unknown) => {
          if (!isRpcError(error, 'PARTICIPANT_PRUNED_DATA_ACCESSED')) throw error;
          notes.push('The contracts that had a key at that time have been pruned.');
          return [];
        }),
    };
    const outcome = await runner.run(plan);
    const lost = outcome.ok ? undefined : outcome.failure.missing?.contractId;
    if (lost && !outcome.ok) {
      const cause = `The contract ${shortId(lost)} has been pruned, or was never stored on ${participant.name}`;
      const needsIt = roots.find((root) => isExercise(root) && root.contractId === lost);
      const stuck = (needsIt ?? roots[outcome.roots.length - 1]) as ExercisedEvent;
      if (events.length > 1 && (needsIt || stuck !== roots.at(-1))) {
        const under = rootsAmong(
          events.filter((e) => e.nodeId > stuck.nodeId && e.nodeId <= lastNodeOf(stuck)),
        );
        notes.push(
          `${cause}, so ${stuck.choice} is left out; ${plural(under.length, 'action')} under it can be replayed.`,
        );
        events = events.filter((event) => event !== stuck);
        continue;
      }
      notes.push(
        `${cause}, so the replay ends where it is needed. The transaction itself committed.`,
      );
    } else if (!outcome.ok) notes.push('The transaction committed, but its replay fails.');
    else if (!agrees(outcome, events))
      notes.push('The replay does not make the same events as the ledger shows.');
    return runner.replayOf(
      plan,
      { title: `Transaction ${shortId(updateId)}`, notes, outcome },
      participant,
    );
  }
}
