/** Waits until it is woken, or for that long at most. `listen` gives the way to stop listening. */
export async function untilWoken(
  signal: AbortSignal,
  atMostMs: number | undefined,
  listen: (wake: () => void) => () => void,
): Promise<void> {
  signal.throwIfAborted();
  await new Promise<void>((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', wake);
      stopListening();
      resolve();
    };
    const timer = atMostMs === undefined ? undefined : setTimeout(wake, atMostMs);
    signal.addEventListener('abort', wake);
    const stopListening = listen(wake);
  });
  signal.throwIfAborted();
}
