// Runs Daml code in turns, so that commands that never end share one bound on memory.
import { Failure, STEPS_BETWEEN_PAUSES, type Outcome, type Run } from '../../daml/engine';
import { Turn } from '../../core/base/turns';
import type { Call } from '../api/service';
import { untilWoken } from '../base/until-woken';
import { collectingEagerly, watchHeap } from '../base/heap';

/** Any number of runs may take this many steps at once. Most need far fewer. */
const FREE_STEPS = 100_000;

/** It holds one run at a time, and the others in the order of their arrival. */
class Lane {
  private readonly queue = new Set<{ wake?: () => void }>();

  constructor(readonly upToSteps: number) {}

  get isFree(): boolean {
    return this.queue.size === 0;
  }

  async hold<Result>(call: Call, work: () => Promise<Result>): Promise<Result> {
    const place: { wake?: () => void } = {};
    this.queue.add(place);
    try {
      if (this.queue.size > 1) {
        await untilWoken(call.signal, undefined, (wake) => {
          place.wake = wake;
          return () => (place.wake = undefined);
        });
      }
      return await work();
    } finally {
      this.queue.delete(place);
      const [first] = this.queue;
      first?.wake?.();
    }
  }
}

/** With two, a command that is merely long does not wait for those that never end. */
const LANES = [new Lane(4_000_000), new Lane(Infinity)];

function outOfMemory({ steps }: Run): Outcome {
  const failure = new Failure(
    'INTERPRETATION_TIME_EXCEEDED',
    'Interpretation aborted: the command needs more memory than the embedded ledger gives one. ' +
      'Look for a loop or recursion that does not end.',
  );
  return { ok: false, failure, roots: [], steps };
}

async function advance(run: Run, upToSteps: number, turn: Turn): Promise<Outcome | undefined> {
  const hasOutgrown = watchHeap();
  while (run.steps < upToSteps) {
    const outcome = run.advance(STEPS_BETWEEN_PAUSES);
    if (outcome) return outcome;
    if (!turn.isOver) continue;
    if (upToSteps > FREE_STEPS && hasOutgrown()) return outOfMemory(run);
    await turn.next();
  }
  return undefined;
}

/**
 * Runs to the end, or until the client leaves. A run that must wait for a lane is dropped, so that
 * it holds no memory meanwhile: `start` is then called again.
 */
export async function finishRun(start: () => Run, call: Call): Promise<Outcome> {
  const turn = new Turn(call);
  let run: Run | undefined = start();
  let outcome = await advance(run, FREE_STEPS, turn);
  for (const lane of LANES) {
    if (outcome) break;
    if (!lane.isFree) run = undefined;
    outcome = await lane.hold(call, async () => {
      await turn.next();
      return collectingEagerly(() => advance((run ??= start()), lane.upToSteps, turn));
    });
  }
  return outcome!;
}
