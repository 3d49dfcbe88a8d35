// Long work takes turns with everything else in the process, so that nobody waits for it.

/** How long a job keeps the process to itself. */
const TURN_MS = 10;

/** A call takes about this many rounds of the event loop to be read and answered. */
const ROUNDS_A_CALL = 4;

const waiting: (() => void)[] = [];
let idleRounds = 0;

/** One job for each round of the event loop: however many there are, a new call waits for one. */
function resumeNext(): void {
  if (idleRounds > 0) idleRounds--;
  else waiting.shift()!();
  if (waiting.length > 0) setImmediate(resumeNext);
}

/** One job's clock. Use it as `if (turn.isOver) await turn.next()`. */
export class Turn {
  private endsAt = performance.now() + TURN_MS;

  /** Once `signal` aborts, `next` rejects with its reason. It may be a getter, read only then. */
  constructor(private readonly owner?: { readonly signal?: AbortSignal }) {}

  get isOver(): boolean {
    return performance.now() >= this.endsAt;
  }

  async next(): Promise<void> {
    // Whoever has waited through a long turn, as for a garbage collection, is answered first.
    if (performance.now() > this.endsAt + TURN_MS) idleRounds = ROUNDS_A_CALL;
    await new Promise<void>((resume) => {
      if (waiting.push(resume) === 1) setImmediate(resumeNext);
    });
    this.owner?.signal?.throwIfAborted();
    this.endsAt = performance.now() + TURN_MS;
  }
}

/** A job that yields wherever it may be paused. */
export type Work<Result = void> = Generator<void, Result, void>;

/** Work that ends within its first turn has let nothing else run. */
export async function inTurns<Result>(work: Work<Result>, turn = new Turn()): Promise<Result> {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
    if (turn.isOver) await turn.next();
  }
}

export function atOnce<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
