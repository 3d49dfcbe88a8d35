/** After a slow round it rests this many times as long, so that a big ledger is left in peace. */
const REST_FACTOR = 3;

/** Runs `work` again and again while the page can be seen. A round that fails is skipped. */
export function poll(work: () => unknown, pauseMs = 1000): void {
  const round = async (): Promise<void> => {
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

/** Calls `work` once the calls have paused. */
export function debounced(work: () => unknown, pauseMs = 200): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(work, pauseMs);
  };
}
