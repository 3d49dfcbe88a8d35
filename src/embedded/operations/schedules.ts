// Runs the nodes' pruning schedules on the ledger's own clock.
import type { PruningSchedule } from '#proto/admin-pruning';
import { nextRuns } from '../../core/canton/cron';
import { messageOf, WorkbenchError } from '../../core/base/errors';
import { microsOf, toDuration } from '../../core/base/time';
import { unreadable } from '../base/errors';
import type { Ledger } from '../node/ledger';
import { log } from '../base/log';
import type { Participant } from '../node/participant';
import { offsetAtTime, type Schedule } from '../state/model';
import { mediatorLimit, pruneMediator, pruneParticipant, pruningLimit } from './prune';

const TICK_MS = 500;

type Wire = Omit<PruningSchedule, '$typeName'>;

export function readSchedule(given: Wire | undefined): Schedule {
  if (!given?.maxDuration || !given.retention) throw unreadable('FieldNotSet(schedule)');
  try {
    nextRuns(given.cron, 0n, 1);
  } catch (error) {
    throw error instanceof WorkbenchError
      ? unreadable(`ValueConversionError(cron,${error.message})`)
      : error;
  }
  const [maxDuration, retention] = [given.maxDuration, given.retention].map(microsOf);
  if (maxDuration <= 0n || retention <= 0n)
    throw unreadable('ValueConversionError(schedule,Duration must be positive)');
  return { cron: given.cron, maxDuration, retention };
}

export const wireSchedule = (schedule: Schedule | undefined): Wire | undefined =>
  schedule && {
    cron: schedule.cron,
    maxDuration: toDuration(schedule.maxDuration),
    retention: toDuration(schedule.retention),
  };

async function run(
  ledger: Ledger,
  nodes: Participant[],
  name: string,
  { retention, internalOnly }: Schedule,
): Promise<void> {
  const before = ledger.recordTime() - retention;
  const node = nodes.find((each) => each.name === name);
  // All that a participant keeps here is what the Ledger API reads.
  if (node && !internalOnly) {
    await pruneParticipant(node, () => {
      const [old, { offset: safe }] = [offsetAtTime(node.state, before), pruningLimit(node)];
      return old < safe ? old : safe;
    });
  }
  const synchronizer = [...ledger.state.synchronizers.values()].find(
    ({ mediatorId }) => mediatorId === name,
  );
  if (synchronizer)
    await pruneMediator(
      ledger,
      synchronizer,
      before < mediatorLimit(ledger) ? before : mediatorLimit(ledger),
    );
}

/** Gives the function that stops it. */
export function runSchedules(ledger: Ledger, nodes: Participant[]): () => void {
  let checkedAt = ledger.now();
  const timer = setInterval(() => {
    const [since, now] = [checkedAt, (checkedAt = ledger.now())];
    for (const [name, schedule] of ledger.state.schedules) {
      const runIfDue = async (): Promise<void> => {
        const [next] = nextRuns(schedule.cron, since, 1);
        if (next !== undefined && next <= now) await run(ledger, nodes, name, schedule);
      };
      runIfDue().catch((error: unknown) => {
        log('WARN', name, `Scheduled pruning failed: ${messageOf(error)}`);
      });
    }
  }, TICK_MS);
  return () => clearInterval(timer);
}
