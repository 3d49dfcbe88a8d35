import {
  EventQueryService,
  type CreatedEvent,
  type EventFormat,
  type GetEventsByContractIdResponse,
} from '#proto/ledger';
import { toBase64 } from '../../core/base/bytes';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Participant } from '../../core/client';
import { WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { hintOf, shortId } from '../../core/canton/ids';
import { readTransaction } from '../../core/client/read-transaction';
import { lookUpContracts } from './active';
import { eventFormatOf, type ContractFilter } from './filter';
import {
  contractEvents,
  historyRange,
  inOffsetOrder,
  transactionEvents,
  type LifeStep,
} from './history';
import { contractView, templateIdOf, type ContractView } from './views';

export interface ContractLife {
  participant: string;
  contract: ContractView;
  state: 'active' | 'unassigned' | 'archived' | 'purged';
  /** Where it is, or was last. */
  synchronizerId: string;
  steps: LifeStep[];
  /** Set when pruning may have removed steps up to this offset. */
  prunedUpTo?: string;
}

/** An entry of `disclosedContracts`, as the JSON Ledger API and command files take it. */
export interface Disclosure {
  templateId: string;
  contractId: string;
  createdEventBlob: string;
  synchronizerId: string;
}

type Reader = Pick<ContractFilter, 'viewAs' | 'interface'>;

type Ends = GetEventsByContractIdResponse & { event: CreatedEvent };

export async function readEnds(
  participant: Participant,
  contractId: string,
  reader: Reader,
  task: Task,
): Promise<Ends> {
  const eventFormat = await eventFormatOf(participant, reader, { ...task, withBlobs: true });
  const response = await participant.ledger
    .service(EventQueryService)
    .getEventsByContractId({ contractId, eventFormat }, { signal: task.signal })
    .catch((error: unknown) => {
      if (!isRpcError(error, 'CONTRACT_EVENTS_NOT_FOUND')) throw error;
    });
  const event = response?.created?.createdEvent;
  if (event) return { ...response, event };
  const who = reader.viewAs ? hintOf(reader.viewAs) : participant.name;
  throw new WorkbenchError(`${who} does not know the contract ${shortId(contractId)}.`, {
    code: 'CONTRACT_EVENTS_NOT_FOUND',
    wayOut: 'Look as one of its stakeholders. If it is archived, it may have been pruned.',
  });
}

// The participant's index gives a contract's first creation and its last archival, which hide a
// purge and an import between them. Up to this many offsets are searched for those.
const MAX_SEARCHED = 10_000n;

/** Pruning removes reassignments, but not where they left the contract. */
async function prunedMoves(
  participant: Participant,
  contractId: string,
  format: EventFormat,
  prunedUpTo: bigint,
  task: Task,
): Promise<LifeStep[]> {
  const found = await lookUpContracts(participant, format, prunedUpTo, new Set([contractId]), task);
  const placed = found.get(contractId);
  if (!placed || placed.reassignmentCounter === '0') return [];
  const { synchronizerId, reassignmentCounter, inFlight, event } = placed;
  const step = { synchronizerId, reassignmentCounter, offset: event.offset.toString() };
  if (!inFlight) return [{ kind: 'assigned', ...step }];
  const { reassignmentId, target: otherSynchronizerId } = inFlight;
  return [
    { kind: 'unassigned', ...step, offset: `${prunedUpTo}`, reassignmentId, otherSynchronizerId },
  ];
}

/** Transactions are read in full only where the index may not tell all. */
async function stepsOf(
  participant: Participant,
  { event, created, archived }: Ends,
  format: EventFormat,
  { parties, ...task }: Task & { parties?: string[] },
): Promise<Pick<ContractLife, 'steps' | 'prunedUpTo'>> {
  const range = await historyRange(participant, task);
  const own = (events: ReturnType<typeof transactionEvents>): LifeStep[] =>
    events.filter(({ contractId }) => contractId === event.contractId).map(({ step }) => step);
  const stepsAt = async (offset?: bigint): Promise<LifeStep[]> => {
    if (offset === undefined || offset <= range.first) return [];
    return readTransaction(participant, { offset }, { ...task, parties }).then(
      (transaction) => own(transactionEvents(transaction)),
      (error: unknown) => {
        // It reached this participant by an assignment.
        if (isRpcError(error, 'UPDATE_NOT_FOUND')) return [];
        throw error;
      },
    );
  };
  const offsets = new Set([event.offset, archived?.archivedEvent?.offset]);
  const ends = (await Promise.all([...offsets].map(stepsAt))).flat();
  const repaired = ends.some(({ kind }) => kind === 'imported' || kind === 'purged');
  const pruned = event.offset <= range.first;
  const first = repaired || pruned ? range.first : event.offset - 1n;
  const last = archived?.archivedEvent?.offset;
  const end = repaired ? range.end : (last ?? range.end);
  const inFull = repaired || (last !== undefined && last - first <= MAX_SEARCHED);
  const steps = [...ends];
  // The ends were read as trees, which also name the choice that archived it.
  const isNew = ({ offset }: LifeStep): boolean => !ends.some((each) => each.offset === offset);
  const options = { ...task, onlyReassignments: !inFull };
  for await (const events of contractEvents(participant, format, { first, end }, options)) {
    steps.push(...own(events).filter(isNew));
  }
  if (pruned || steps.length === 0) {
    const synchronizerId = created?.synchronizerId ?? '';
    steps.push({ kind: 'created', offset: event.offset.toString(), synchronizerId });
  }
  if (pruned)
    steps.push(...(await prunedMoves(participant, event.contractId, format, range.first, task)));
  steps.sort(inOffsetOrder);
  return { steps, prunedUpTo: pruned ? range.first.toString() : undefined };
}

/** Gives each step the counter that held then, and tells which one left the contract as it is. */
function settle(steps: LifeStep[], pruned: boolean): LifeStep {
  let counter = pruned || steps[0].kind !== 'created' ? undefined : '0';
  let last = steps[0];
  for (const step of steps) {
    // Synchronizers have no common order, so an unassignment can be seen after its assignment.
    const overtaken =
      step.kind === 'unassigned' && BigInt(step.reassignmentCounter ?? 0) <= BigInt(counter ?? -1);
    if (overtaken) continue;
    counter = step.reassignmentCounter ??= counter;
    last = step;
  }
  return last;
}

/** All that has happened to a contract, as this participant has seen it. */
export async function contractLife(
  participant: Participant,
  contractId: string,
  reader: Reader = {},
  task: Task = {},
): Promise<ContractLife> {
  const { viewAs } = reader;
  const ends = await readEnds(participant, contractId, reader, task);
  const template = templateIdOf(ends.event);
  const format = {
    ...(await eventFormatOf(participant, { viewAs, template }, task)),
    verbose: false,
  };
  const parties = viewAs ? [viewAs] : undefined;
  const { steps, prunedUpTo } = await stepsOf(participant, ends, format, { ...task, parties });
  const { kind, synchronizerId } = settle(steps, prunedUpTo !== undefined);
  const state = kind === 'archived' || kind === 'purged' || kind === 'unassigned' ? kind : 'active';
  const contract = contractView(ends.event);
  return { participant: participant.name, contract, state, synchronizerId, steps, prunedUpTo };
}

/** What lets a party who cannot see a contract use it in a command. */
export async function disclosureOf(
  participant: Participant,
  contractId: string,
  { viewAs }: Reader = {},
  task: Task = {},
): Promise<Disclosure> {
  const { event } = await readEnds(participant, contractId, { viewAs }, task);
  const { state, synchronizerId, contract } = await contractLife(
    participant,
    contractId,
    { viewAs },
    task,
  );
  if (state !== 'active') {
    throw new WorkbenchError(
      `The contract ${shortId(contractId)} is ${state}, so no command can use it.`,
      {
        code: 'CONTRACT_NOT_ACTIVE',
        wayOut:
          state === 'unassigned' ? 'Complete its reassignment first.' : 'Choose an active one.',
      },
    );
  }
  return {
    templateId: `${contract.packageId}:${contract.template}`,
    contractId,
    createdEventBlob: toBase64(event.createdEventBlob),
    synchronizerId,
  };
}
