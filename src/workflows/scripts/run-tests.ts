// Runs tests across the cores, each on a fresh ledger.
import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { coverageOf, type ModuleCoverage } from './coverage';
import type { FileInventory, TestReport, TestSettings } from './reports';
import type { TestCase, TestSuite } from './suites';
import { Tester, type Lane } from './tester';
import { WorkerLane } from './worker-lane';

export interface RunTestsOptions extends TestSettings {
  /** Once it aborts, the workers end and the run rejects. */
  readonly signal?: AbortSignal;
  /** How many tests run at once. By default more are added, up to the cores, while that pays. */
  readonly jobs?: number;
  /** Tests run on this thread too, which spares the start of a worker. Not for the editor. */
  readonly usesThisThread?: boolean;
  readonly onStarted?: (test: TestCase, suite: TestSuite) => void;
  readonly onFinished?: (report: TestReport, test: TestCase, suite: TestSuite) => void;
}

export interface TestRun {
  /** In the order of the suites and their tests. */
  readonly reports: TestReport[];
  readonly coverage?: ModuleCoverage[];
}

/** A worker reads, compiles and warms up everything again, so it must find this much work left. */
const WORTH_A_WORKER_MS = 2500;
const LOOK_MS = 250;

type Job = (lane: Lane) => Promise<void>;

async function runJobs(queue: readonly Job[], options: RunTestsOptions): Promise<void> {
  const { timeLimitMs, protocolVersion, coverage, history, jobs, usesThisThread } = options;
  const settings = { timeLimitMs, protocolVersion, coverage, history };
  const ended = new AbortController();
  const signal = AbortSignal.any([ended.signal, ...(options.signal ? [options.signal] : [])]);
  setMaxListeners(0, signal);
  const lanes: Promise<void>[] = [];
  let next = 0;
  let failure: { error: unknown } | undefined;

  async function work(lane: Lane): Promise<void> {
    try {
      while (next < queue.length && !signal.aborted) await queue[next++](lane);
    } catch (error) {
      failure ??= { error };
      ended.abort();
    }
  }

  function addLane(): void {
    if (next === queue.length || lanes.length >= (jobs ?? availableParallelism())) return;
    const isHere = usesThisThread && lanes.length === 0;
    lanes.push(work(isHere ? new Tester(settings, signal) : new WorkerLane(settings, signal)));
  }

  const start = performance.now();
  const timer = setInterval(() => {
    // The first tests also pay for reading and compiling, so they say little about the rest.
    const elapsed = performance.now() - start;
    const left = (elapsed / next) * (queue.length - next);
    if (!signal.aborted && elapsed > WORTH_A_WORKER_MS / 2 && left > WORTH_A_WORKER_MS) addLane();
  }, LOOK_MS);
  for (let count = 0; count < Math.min(jobs ?? 1, queue.length); count++) addLane();
  // The list may grow while it is awaited.
  for (const lane of lanes) await lane;
  clearInterval(timer);
  ended.abort();
  options.signal?.throwIfAborted();
  if (failure) throw failure.error;
}

/** A test that fails is a report. It rejects only when tests cannot be run, or on cancellation. */
export async function runTests(
  suites: readonly TestSuite[],
  options: RunTestsOptions = {},
): Promise<TestRun> {
  options.signal?.throwIfAborted();
  const reports: TestReport[] = [];
  const inventories: FileInventory[][] = [];
  const queue: Job[] = [];
  let count = 0;
  for (const [index, suite] of suites.entries()) {
    for (const test of suite.tests) {
      const at = count++;
      queue.push(async (lane) => {
        options.onStarted?.(test, suite);
        reports[at] = await lane.test(suite, test.name);
        options.onFinished?.(reports[at], test, suite);
      });
    }
    if (options.coverage)
      queue.push(async (lane) => void (inventories[index] = await lane.inventory(suite)));
  }
  await runJobs(queue, options);
  return {
    reports,
    coverage: options.coverage ? coverageOf(inventories.flat(), reports) : undefined,
  };
}
