import type { Network } from '../../client';
import { logicalId } from '../../ids';
import type { Task } from '../../task';
import { ledgerNow } from '../simulator/clock';
import type { PreparedDocument } from './document';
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
