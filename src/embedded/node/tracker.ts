// The latest commands with their fate, for the command inspection service. It is not stored.
import { create } from '@bufbuild/protobuf';
import type { Command } from '#proto/ledger';
import { CommandState, CommandStatusSchema, type CommandStatus } from '#proto/ledger-admin';
import type { Status } from '#proto/rpc-status';
import { toTimestamp } from '../../core/base/time';
import { traceContextOf } from './completions';
import type { Submitter, TransactionNode } from '../state/updates';
import { weightOf } from '../base/weight';
import type { RunInputs } from './run-inputs';

/** Of each outcome, as in Canton. */
const KEPT = 100;
/** What the commands of either outcome may weigh together: about 30 MB. The heaviest are forgotten first. */
const MAX_WEIGHT = 300_000;
const DEFAULT_LIMIT = 100;

export interface Tracked {
  submitter: Submitter;
  commands: Command[];
  /** Of the commands, once they have ended. */
  weight: number;
  started: bigint;
  completed?: bigint;
  synchronizerId?: string;
  nodes?: TransactionNode[];
  updateId?: string;
  offset?: bigint;
  rejection?: Status;
  /** It was sent to the synchronizer, so the completion stream tells how it ended. */
  sequenced?: boolean;
  /** Of the last run of its code. It is kept only for a rejection. */
  runInputs?: RunInputs;
}

function stateOf({ completed, rejection }: Tracked): CommandState {
  if (completed === undefined) return CommandState.PENDING;
  return rejection ? CommandState.FAILED : CommandState.SUCCEEDED;
}

function statusOf(tracked: Tracked): CommandStatus {
  const { submitter, commands, completed, nodes = [], updateId, offset, rejection } = tracked;
  const { traceId, ...ids } = submitter;
  const exercises = nodes.filter((node) => node.kind === 'exercise');
  return create(CommandStatusSchema, {
    started: toTimestamp(tracked.started),
    completed: completed === undefined ? undefined : toTimestamp(completed),
    state: stateOf(tracked),
    completion: {
      ...ids,
      updateId,
      offset,
      status: rejection ?? (completed === undefined ? undefined : {}),
      traceContext: traceContextOf(traceId),
    },
    commands,
    synchronizerId: tracked.synchronizerId,
    requestStatistics: { envelopes: tracked.sequenced ? 1 : 0 },
    updates: {
      created: nodes
        .filter((node) => node.kind === 'create')
        .map(({ contract }) => ({ templateId: contract.templateId, contractId: contract.id })),
      archived: exercises
        .filter(({ consuming }) => consuming)
        .map(({ templateId, contractId }) => ({ templateId, contractId })),
      exercised: exercises.length,
      fetched: nodes.filter(({ kind }) => kind === 'read').length,
    },
  });
}

function makeRoom(list: Tracked[]): void {
  while (list.reduce((sum, { weight }) => sum + weight, 0) >= MAX_WEIGHT) {
    const heaviest = list.reduce((a, b) => (b.weight > a.weight ? b : a));
    Object.assign(heaviest, { commands: [], weight: 0, runInputs: undefined });
  }
}

export class CommandTracker {
  private readonly pending = new Set<Tracked>();
  private failed: Tracked[] = [];
  private succeeded: Tracked[] = [];

  /** Canton stamps them by the node's clock, which is the ledger's. */
  constructor(private readonly now: () => bigint) {}

  start(submitter: Submitter, commands: Command[]): Tracked {
    const tracked = { submitter, commands, weight: 0, started: this.now() };
    this.pending.add(tracked);
    return tracked;
  }

  finish(tracked: Tracked, outcome: Pick<Tracked, 'updateId' | 'offset' | 'rejection'>): void {
    if (!this.pending.delete(tracked)) return;
    if (!outcome.rejection) tracked.runInputs = undefined;
    const list = outcome.rejection ? this.failed : this.succeeded;
    if (list.push(Object.assign(tracked, outcome, { completed: this.now() })) > KEPT) list.shift();
    tracked.weight = weightOf(tracked.commands, MAX_WEIGHT);
    makeRoom(list);
  }

  /** Newest first. */
  find(commandIdPrefix: string, state: CommandState, limit: number): CommandStatus[] {
    return [[...this.pending], this.failed, this.succeeded]
      .flatMap((list) => list.toReversed())
      .filter((each) => each.submitter.commandId.startsWith(commandIdPrefix))
      .filter((each) => state === CommandState.UNSPECIFIED || state === stateOf(each))
      .slice(0, limit || DEFAULT_LIMIT)
      .map(statusOf);
  }

  runInputsOf(commandId: string, submissionId: string): RunInputs | undefined {
    return this.failed.findLast(
      ({ submitter }) =>
        submitter.commandId === commandId && submitter.submissionId === submissionId,
    )?.runInputs;
  }

  clear(): void {
    this.pending.clear();
    this.failed = [];
    this.succeeded = [];
  }
}
