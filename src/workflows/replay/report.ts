import { stackLines, stackText, type StackLine } from '../../daml/trace/stack-trace';
import type { ErrorDescription } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { formatInstant } from '../../core/base/time';
import type { TransactionNodeView } from '../trees';
import { explainFailure } from './explain-failure';
import { nodeViews } from './node-views';
import type { Replay } from './replay';

export interface RunReport {
  title: string;
  ok: boolean;
  notes: string[];
  ledgerTime: string;
  /** Of a run that failed, as far as it had grown. */
  roots: TransactionNodeView[];
  /** What `debug` printed. */
  output: string[];
  failure?: ErrorDescription;
  /** Innermost first. */
  stack?: StackLine[];
}

export async function reportOn(replay: Replay, task?: Task): Promise<RunReport> {
  const { recording, outcome } = await replay.record(task);
  const frame = recording.frames.at(-1);
  return {
    title: replay.title,
    ok: outcome.ok,
    notes: replay.notes,
    ledgerTime: formatInstant(replay.ledgerTime),
    roots: nodeViews(outcome.ok ? outcome.transaction.roots : outcome.roots),
    output: recording.output.map(({ text }) => text),
    ...(!outcome.ok && {
      failure: { ...explainFailure(outcome.failure, outcome.roots), damlStack: stackText(frame) },
      stack: stackLines(frame),
    }),
  };
}

export const failureOf = async (replay: Replay): Promise<ErrorDescription | undefined> =>
  (await reportOn(replay)).failure;
