// Runs a script on a ledger of its own, and keeps every step.
import { contractsAfter, ScriptRunner } from '../daml/script';
import { ScriptRecording } from '../daml/script/script-recording';
import { stackText } from '../daml/trace/stack-trace';
import type { Task } from '../core/base/task';
import { nodeViews, type Target } from '../workflows/replay';
import type { TransactionNodeView } from '../workflows/trees';
import { notesOn, timesOf, type RecordedRun } from './recorded-run';
import type { RunTree } from './run-tree';
import { findScript } from './script-target';
import { submissionsIn, submissionView } from './submissions';

const TIME_LIMIT_MS = 60_000;

const renumbered = (nodes: TransactionNodeView[], first: number): TransactionNodeView[] =>
  nodes.map((node) => ({
    ...node,
    nodeId: String(first + Number(node.nodeId)),
    children: renumbered(node.children, first),
  }));

/** Node ids count on from one submission to the next. */
function runTreeOf(title: string, recording: ScriptRecording): RunTree {
  const roots: RunTree['roots'] = [];
  const times: RunTree['times'] = [];
  const submissions = submissionsIn(recording.ledgerSteps).map((step, index) => {
    const { began, ended } = recording.periods.get(step)!;
    const own = renumbered(nodeViews(step.roots), times.length);
    for (const root of own) roots.push(root);
    for (const time of timesOf(step.roots, recording, ended, ended + 1)) times.push(time);
    const rootIds = own.map(({ nodeId }) => nodeId);
    return { ...submissionView(step, index), began, ended, rootIds };
  });
  return { title, notes: notesOn(recording), roots, times, length: recording.length, submissions };
}

export async function recordScript(name: string, target: Target, task: Task): Promise<RecordedRun> {
  const { script, dar, library } = await findScript(name, target);
  await library.loadSources(undefined, new Set(dar.packages.keys()), task);
  const recording = new ScriptRecording();
  const runner = new ScriptRunner(dar, { packages: library.sourceMap, observer: recording });
  const outcome = await runner.test(
    script,
    { signal: task.signal, timeLimitMs: TIME_LIMIT_MS, skipsSleep: true },
    (ledger) => (recording.ledgerSteps = ledger.steps),
  );
  if (!outcome.ok) recording.fail(outcome.failure);

  const runTree = runTreeOf(script.name, recording);
  if (!outcome.ok) {
    const { code, message } = outcome.failure;
    runTree.failure = { code, message, damlStack: stackText(recording.frames.at(-1)) };
  }
  const { steps } = outcome.ledger;
  const contracts = contractsAfter(steps);
  const isDone = (index: number | undefined, at: number): boolean =>
    index !== undefined && recording.periods.get(steps[index])!.ended <= at;
  return {
    library,
    recording,
    runTree,
    inputs: [],
    lookUp: () => Promise.resolve(undefined),
    ledgerTimeAt: (at) => steps.findLast((_, index) => isDone(index, at))?.time ?? 0n,
    activeContractsAt: (at) =>
      contracts
        .filter(({ createdIn, archivedIn }) => isDone(createdIn, at) && !isDone(archivedIn, at))
        .map(({ contract }) => contract),
  };
}
