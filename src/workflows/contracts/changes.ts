import type { Participant } from '../../core/client';
import { inputError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { lookUpContracts } from './active';
import { eventFormatOf, matcherOf, type ContractFilter } from './filter';
import { contractEvents, historyRange, inOffsetOrder, offsetIn, type LifeStep } from './history';
import { contractRow, type ContractRow, type PlacedContract } from './views';

const MAX_CHANGES = 10_000;

export interface ContractChange {
  change: 'added' | 'removed' | 'moved';
  /** As it is afterwards; a removed one, as it was before. */
  contract: ContractRow;
  /** Where a moved one was before. */
  movedFrom?: string;
  /** The last thing that happened to it between the offsets. */
  step: LifeStep;
}

export interface ContractChanges {
  participant: string;
  from: string;
  /** In a partial result, how far the comparison got. */
  to: string;
  changes: ContractChange[];
  /** How many contracts came and went in between. */
  transient: number;
  partial: boolean;
}

interface Touched {
  /** It may have been there at the first offset. */
  older: boolean;
  step: LifeStep;
  /** Known after a create; absent too when the filter leaves it out. */
  row?: ContractRow;
}

const isGone = ({ kind }: LifeStep): boolean => kind === 'archived' || kind === 'purged';

function changeOf(step: LifeStep, before?: ContractRow, after?: ContractRow): ContractChange[] {
  if (!before) return after ? [{ change: 'added', contract: after, step }] : [];
  if (!after) return [{ change: 'removed', contract: before, step }];
  const stayed =
    before.synchronizerId === after.synchronizerId &&
    before.inFlight?.target === after.inFlight?.target;
  return stayed
    ? []
    : [{ change: 'moved', contract: after, movedFrom: before.synchronizerId, step }];
}

/** How the active contracts at `to` differ from those at `from`. */
export async function contractChanges(
  participant: Participant,
  {
    from,
    to,
    limit = MAX_CHANGES,
    ...filter
  }: ContractFilter & { from: bigint; to?: bigint; limit?: number },
  task: Task = {},
): Promise<ContractChanges> {
  const range = await historyRange(participant, task);
  const first = offsetIn(range, from);
  let end = offsetIn(range, to);
  if (first > end) {
    throw inputError(`The offset ${first} comes after ${end}.`, 'Give the earlier one first.');
  }
  const format = await eventFormatOf(participant, filter, task);
  const matches = matcherOf(filter);
  const rowOf = (contract?: PlacedContract): ContractRow | undefined =>
    contract && matches(contract.event) ? contractRow(contract) : undefined;

  const touched = new Map<string, Touched>();
  let transient = 0;
  let partial = false;
  for await (const events of contractEvents(participant, format, { first, end }, task)) {
    partial = touched.size >= limit;
    if (partial) {
      end = BigInt(events[0].step.offset) - 1n;
      break;
    }
    for (const { contractId, step, created: event } of events) {
      if (event && !matches(event)) continue;
      const older = touched.get(contractId)?.older ?? step.kind !== 'created';
      const { synchronizerId } = step;
      if (!older && isGone(step)) {
        touched.delete(contractId);
        transient++;
      } else if (event && step.kind === 'created') {
        const row = contractRow({ event, synchronizerId, reassignmentCounter: '0' });
        touched.set(contractId, { older, step, row });
      } else touched.set(contractId, { older, step });
    }
  }

  // Events alone do not tell what an archived contract held, nor where a moving one is.
  const lookUp = (
    offset: bigint,
    needed: (each: Touched) => boolean,
  ): ReturnType<typeof lookUpContracts> => {
    const ids = [...touched].filter(([, each]) => needed(each)).map(([id]) => id);
    return lookUpContracts(participant, format, offset, new Set(ids), task);
  };
  const before = await lookUp(first, ({ older }) => older);
  const after = await lookUp(end, ({ row, step }) => !row && !isGone(step));
  const changes = [...touched].flatMap(([id, { step, row }]) =>
    changeOf(step, rowOf(before.get(id)), row ?? rowOf(after.get(id))),
  );
  changes.sort((a, b) => inOffsetOrder(a.step, b.step));
  return {
    participant: participant.name,
    from: `${first}`,
    to: `${end}`,
    changes,
    transient,
    partial,
  };
}
