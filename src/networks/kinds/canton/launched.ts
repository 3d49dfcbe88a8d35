import { WorkbenchError } from '../../../core/base/errors';
import type { Task } from '../../../core/base/task';
import { readEntries } from '../../logs/entries';
import { until } from '../../../core/base/wait';
import type { Ports } from './nodes';

const WATCH_MS = 500;

/** A Canton that a kind has launched. */
export interface Launched {
  /** As this process reaches them. */
  ports: Ports;
  /** As the nodes reach each other. */
  innerPorts: Ports;
  /** The version, where it was known before the launch. */
  version?: string;
  /** Whether the ports are its own yet, where another Canton could have taken them. */
  hasBound?(): Promise<boolean>;
  /** A sentence on how it ended, once it has. */
  ended(): Promise<string | undefined>;
  /** The log of this launch alone. */
  lines(): AsyncIterable<string>;
  /** Runs a script in a console, and throws if that fails. */
  runScript(script: string, task: Task): Promise<void>;
}

/** Names the first error of this start, which the later ones follow from. */
async function failureOf(launched: Launched, ending: string): Promise<WorkbenchError> {
  const errors: string[] = [];
  let last = '';
  for await (const { level, message } of readEntries(launched.lines())) {
    if (level === 'ERROR' && errors.length < 20) errors.push(message);
    last = message;
  }
  const taken = errors.some((each) => /Address already in use|Failed to bind/i.test(each));
  const quoted = (errors[0] ?? last).split('\n').slice(0, 8).join('\n').slice(0, 1200);
  return new WorkbenchError(`${ending} ${quoted && `Its log says: ${quoted}`}`.trim(), {
    code: taken ? 'PORT_TAKEN' : 'CANTON_ENDED',
    wayOut: 'See `logs --level warn`.',
  });
}

/** Runs `work`, and ends it with the log's reason as soon as Canton has ended. */
export async function whileAlive<Result>(
  launched: Launched,
  task: Task,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const over = new AbortController();
  const signal = task.signal ? AbortSignal.any([task.signal, over.signal]) : over.signal;
  const watch = until('Canton', () => launched.ended(), {
    signal,
    timeoutMs: Infinity,
    everyMs: WATCH_MS,
  });
  // An engine that has gone away fails the watch, and its error is the cause.
  watch.then(
    () => over.abort(),
    (error: unknown) => over.abort(error),
  );
  try {
    return await work(signal);
  } catch (error) {
    task.signal?.throwIfAborted();
    const ending = await launched.ended();
    throw ending ? await failureOf(launched, ending) : error;
  } finally {
    over.abort();
  }
}

export function scriptFailure(output: string): WorkbenchError {
  const last = output.trim().split('\n').slice(-12).join('\n').slice(-1500);
  return new WorkbenchError(`Canton's console could not found the synchronizers:\n${last}`, {
    wayOut: 'Choose another Canton version, or reset the network.',
  });
}
