// What the debugger moves over: a transaction or a whole script, run to its end beforehand.
import { visitNodes, type Contract, type Outcome, type TransactionNode } from '../daml/engine';
import { MAX_STEPS, type Recording } from '../daml/trace/recording';
import { stackText } from '../daml/trace/stack-trace';
import type { Task } from '../core/base/task';
import { plural } from '../core/base/words';
import { explainFailure, nodeViews, type Replay } from '../workflows/replay';
import type { RunTree } from './run-tree';

export interface RecordedRun extends Pick<Replay, 'library' | 'inputs' | 'lookUp'> {
  recording: Recording;
  runTree: RunTree;
  ledgerTimeAt(step: number): bigint;
  /** Only a script has a ledger of its own. */
  activeContractsAt?(step: number): Contract[];
}

/** In the order of the nodes. `last` is the run's last step; an exercise that failed ends at `after`. */
export function timesOf(
  roots: readonly TransactionNode[],
  recording: Recording,
  last: number,
  after: number,
): RunTree['times'] {
  return visitNodes(roots).map(({ node }) => {
    if (node.kind === 'rollback') {
      const began =
        recording.undone.get(node.children[0]) ??
        recording.began.get(node.children[0] as never) ??
        0;
      return { began, ended: began };
    }
    // A failure may have cut the steps that came after its exception.
    const began = Math.min(recording.began.get(node) ?? last, last);
    return {
      began,
      ended: node.kind === 'exercise' ? (recording.ended.get(node) ?? after) : began,
    };
  });
}

export const notesOn = ({ isCut }: Recording): string[] =>
  isCut ? [`Only the first ${plural(MAX_STEPS, 'step')} were recorded.`] : [];

function runTreeOf({ title, notes }: Replay, recording: Recording, outcome: Outcome): RunTree {
  const roots = outcome.ok ? outcome.transaction.roots : outcome.roots;
  const { length } = recording;
  const runTree = {
    title,
    notes: [...notes, ...notesOn(recording)],
    roots: nodeViews(roots),
    times: timesOf(roots, recording, length - 1, length + 1),
    length,
  };
  if (outcome.ok) return runTree;
  const failure = explainFailure(outcome.failure, roots);
  // The way out of a failure that the code itself raised is the debugger.
  const wayOut = outcome.failure.code === 'DAML_FAILURE' ? undefined : failure.wayOut;
  return {
    ...runTree,
    failure: { ...failure, wayOut, damlStack: stackText(recording.frames.at(-1)) },
  };
}

export async function recordReplay(replay: Replay, task: Task): Promise<RecordedRun> {
  const { recording, outcome } = await replay.record(task);
  return {
    library: replay.library,
    inputs: replay.inputs,
    lookUp: (contractId) => replay.lookUp(contractId),
    recording,
    runTree: runTreeOf(replay, recording, outcome),
    ledgerTimeAt: () => replay.ledgerTime,
  };
}
