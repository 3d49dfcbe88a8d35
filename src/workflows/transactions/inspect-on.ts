import type { Network } from '../../core/client';
import { logicalId } from '../../core/canton/ids';
import type { Task } from '../../core/base/task';
import { microsOf } from '../../core/base/time';
import { readersOf } from '../parties';
import { ledgerNow } from '../simulator';
import type { PreparedDocument } from '../commands';
import { inspectPrepared } from './inspect';
import type { Inspection } from './inspection';
import type { Tolerances } from './time-warnings';

/** Only an Admin API tells them. */
async function tolerancesOf(
  network: Network,
  synchronizerId: string,
  task: Task,
): Promise<Tolerances | undefined> {
  for (const reader of readersOf(network, synchronizerId, task)) {
    const parameters = await reader.parameters().catch(() => undefined);
    const ledgerTime = parameters?.ledgerTimeRecordTimeTolerance;
    const preparationTime = parameters?.preparationTimeRecordTimeTolerance;
    if (ledgerTime && preparationTime)
      return { ledgerTime: microsOf(ledgerTime), preparationTime: microsOf(preparationTime) };
  }
  return undefined;
}

/** Judges its time bounds by the network's clock and tolerances, if it was prepared for that network. */
export async function inspectOn(
  network: Network | undefined,
  document: PreparedDocument,
  task: Task = {},
): Promise<Inspection> {
  const wanted = logicalId(document.transaction.metadata?.synchronizerId ?? '');
  const isOwn = network?.synchronizers.some(({ id }) => logicalId(id) === wanted);
  if (!network || !isOwn) return inspectPrepared(document);
  const [now, tolerances] = await Promise.all([
    ledgerNow(network, task),
    tolerancesOf(network, wanted, task),
  ]);
  return inspectPrepared(document, now, tolerances);
}
