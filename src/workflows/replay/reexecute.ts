import type { PreparedTransaction } from '#proto/interactive';
import type { Participant } from '../../core/client';
import type { Dar } from '../../daml/dar/read-dar';
import { visitNodes, type Transaction } from '../../daml/engine';
import type { ErrorDescription } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { plural } from '../../core/base/words';
import { formatInstant } from '../../core/base/time';
import { firstDifference, type Difference } from './differences';
import { Library } from './library';
import { replayPrepared, type PreparedReplay } from './prepared';
import { failureOf } from './report';

export interface Reexecution {
  /** `fails`: the code does not run to its end on these inputs. */
  verdict: 'same' | 'differs' | 'fails';
  /** The verdict as a sentence. */
  explanation: string;
  /** `nodeId` is the prepared transaction's. */
  difference?: Difference & { nodeId?: string };
  failure?: ErrorDescription;
}

/** The transaction may only be valid at times at which the code does the same. */
function timeDifference(
  { metadata }: PreparedTransaction,
  { timeBounds }: Transaction,
): Difference | undefined {
  const { minLedgerEffectiveTime: min, maxLedgerEffectiveTime: max } = metadata ?? {};
  const difference = (
    field: string,
    claimed: bigint | undefined,
    computed: bigint,
  ): Difference => ({
    field,
    claimed: claimed === undefined ? 'no bound' : formatInstant(claimed),
    computed: formatInstant(computed),
  });
  if (timeBounds.min !== undefined && (min === undefined || min < timeBounds.min)) {
    return difference('earliest ledger time', min, timeBounds.min);
  }
  if (timeBounds.max !== undefined && (max === undefined || max > timeBounds.max)) {
    return difference('latest ledger time', max, timeBounds.max);
  }
  return undefined;
}

export async function verdictOn(
  prepared: PreparedTransaction,
  replay: PreparedReplay,
): Promise<Reexecution> {
  const { outcome, claimed } = replay;
  const computed = outcome.ok ? outcome.transaction.roots : outcome.roots;
  const inTree = firstDifference(claimed.roots, computed, outcome.ok);
  const found = inTree ?? (outcome.ok ? timeDifference(prepared, outcome.transaction) : undefined);
  const failure = outcome.ok ? undefined : await failureOf(replay);
  if (found) {
    const { field, claimed: says, computed: yields } = found;
    const nodeId = inTree?.node && claimed.ids.get(inTree.node);
    const where = nodeId === undefined ? 'The transaction' : `Node ${nodeId}`;
    return {
      verdict: 'differs',
      explanation: `${where} is not what the code yields. For ${field}, the participant says ${says}, and the code gives ${yields}.`,
      difference: { nodeId, field, claimed: says, computed: yields },
      failure,
    };
  }
  if (failure)
    return {
      verdict: 'fails',
      explanation: `The code does not yield this transaction. ${failure.message}`,
      failure,
    };
  const count = plural(visitNodes(computed).length, 'node');
  return {
    verdict: 'same',
    explanation: `The code yields this very tree (${count}) from the transaction's input contracts.`,
  };
}

/**
 * Runs a prepared transaction's roots on its own inputs, and compares the trees. It needs no
 * network; with `participant`, packages that the DARs lack are loaded from there.
 */
export async function reexecutePrepared(
  prepared: PreparedTransaction,
  dars: readonly Dar[],
  {
    participant,
    nearbyDars,
    ...task
  }: Task & { participant?: Participant; nearbyDars?: string[] } = {},
): Promise<Reexecution> {
  const source = { ...task, participant: () => Promise.resolve(participant) };
  return verdictOn(prepared, await replayPrepared(prepared, new Library(dars, nearbyDars), source));
}
