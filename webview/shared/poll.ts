import { pageLife } from './host';

/** After a slow round it rests this many times as long, so that a big ledger is left in peace. */
const REST_FACTOR = 3;

/** Runs `work` again and again while the page can be seen. A round that fails is skipped. */
export function poll(work: () => unknown, pauseMs = 1000): void {
  const life = pageLife();
  const round = async (): Promise<void> => {
    if (life.aborted) return;
    const started = performance.now();
    try {
      if (!document.hidden) await work();
    } catch {
      // The page's own reads report a node that is away.
    }
    setTimeout(() => void round(), Math.max(pauseMs, (performance.now() - started) * REST_FACTOR));
  };
  setTimeout(() => void round(), pauseMs);
}

/** Runs `work` on what has been given, one run at a time; what comes meanwhile waits for the next. */
export function batched<Item>(work: (items: Set<Item>) => unknown): (items: Item[]) => void {
  const life = pageLife();
  let waiting = new Set<Item>();
  let running = false;
  const run = async (): Promise<void> => {
    running = waiting.size > 0 && !life.aborted;
    if (!running) return;
    const [items, started] = [waiting, performance.now()];
    waiting = new Set();
    try {
      await work(items);
    } catch {
      // The page's own reads report a node that is away.
    }
    setTimeout(() => void run(), (performance.now() - started) * REST_FACTOR);
  };
  return (items) => {
    for (const item of items) waiting.add(item);
    if (!running) void run();
  };
}

/** Calls `work` once the calls have paused. */
export function debounced(work: () => unknown, pauseMs = 200): () => void {
  const life = pageLife();
  let timer: ReturnType<typeof setTimeout> | undefined;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(() => life.aborted || work(), pauseMs);
  };
}
