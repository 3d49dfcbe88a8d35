import type { Network } from '../../core/client';
import { logicalId } from '../../core/canton/ids';
import type { Task } from '../../core/base/task';
import { ledgerNow } from '../simulator';
import type { PreparedDocument } from '../commands';
import { inspectPrepared } from './inspect';
import type { Inspection } from './inspection';

/** Judges its time bounds by the network's clock, if it was prepared for that network. */
export async function inspectOn(
  network: Network | undefined,
  document: PreparedDocument,
  task: Task = {},
): Promise<Inspection> {
  const wanted = logicalId(document.transaction.metadata?.synchronizerId ?? '');
  const isOwn = network?.synchronizers.some(({ id }) => logicalId(id) === wanted);
  return inspectPrepared(document, network && isOwn ? await ledgerNow(network, task) : undefined);
}
