/** One figure. Where there is a peer, both sides are measured in the same run. */
export interface Figure {
  name: string;
  unit: string;
  ours: number;
  peer?: { name: string; value: number };
  /** Lower is better unless this is set. */
  higherIsBetter?: boolean;
  /** The goal: at least this many times better than the peer, or at most this value. */
  goal?: { timesBetter: number } | { atMost: number };
}

export interface Bench {
  /** What followed a colon in the benchmark's name: the jobs to run, where it has several. */
  only?: string;
  report(figure: Figure): void;
  /** Says what could not be measured, and what it needs. */
  skip(reason: string): void;
}

/** The default export of each `*.bench.ts`. */
export type Benchmark = (bench: Bench) => Promise<void>;

export function median(values: readonly number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export async function elapsedMs(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export async function medianMs(runs: number, work: (run: number) => unknown): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < runs; run++) times.push(await elapsedMs(() => work(run)));
  return median(times);
}

/** Reads a stream to its end, and keeps nothing. */
export async function drain(stream: AsyncIterator<unknown>): Promise<void> {
  while (!(await stream.next()).done);
}
