import { getHeapStatistics, setFlagsFromString } from 'node:v8';

/** What the heap may grow by during one piece of work, unless that is over half of what is left. */
const MAX_GROWTH_BYTES = 512 * 2 ** 20;

/** Gives a test of whether the heap has grown by more than that since the test was first made. */
export function watchHeap(): () => boolean {
  let lowest = Infinity;
  return () => {
    const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
    lowest = Math.min(lowest, used);
    return used - lowest > Math.min(MAX_GROWTH_BYTES, (limit - lowest) / 2);
  };
}

let eagerJobs = 0;

/**
 * V8 lets the heap grow fourfold between collections, so what runaway commands leave would pile up
 * to gigabytes, and take long to free. Collecting this often at all times would slow the ledger.
 */
export async function collectingEagerly<Result>(work: () => Promise<Result>): Promise<Result> {
  if (eagerJobs++ === 0) setFlagsFromString('--heap-growing-percent=50');
  try {
    return await work();
  } finally {
    if (--eagerJobs === 0) setFlagsFromString('--heap-growing-percent=0');
  }
}
