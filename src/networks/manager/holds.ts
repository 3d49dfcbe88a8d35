import { WorkbenchError } from '../../core/base/errors';
// Not the index: `up` loads this file, and must not wait for the workflows.
import { heldInWords } from '../../workflows/simulator/browser';
import type { NetworkManager, NetworkStatus } from './manager';

const PATIENCE_MS = 2000;

export const holdWarning = (held: string[]): string =>
  `${heldInWords(held)} Resume in the timeline, or with \`synchronizer resume\`.`;

/** A hold outlives a restart and makes every submission wait, so a status that is shown names it. */
export async function withHolds<Status extends NetworkStatus>(
  manager: NetworkManager,
  status: Status,
): Promise<Status> {
  const { endpoints, name, warnings } = status;
  if (!endpoints || endpoints.lacks?.holdSynchronizer) return status;
  const { readHolds } = await import('../../workflows/simulator');
  const signal = AbortSignal.timeout(PATIENCE_MS);
  try {
    const network = await manager.open(name);
    const queues = await readHolds(network, { signal }).finally(() => network.close());
    if (queues.length === 0) return status;
    const held = queues.map(({ synchronizer }) => synchronizer);
    return { ...status, held, warnings: [...warnings, holdWarning(held)] };
  } catch (error) {
    // A network that stops or stalls just now still has a status.
    if (error instanceof WorkbenchError || signal.aborted) return status;
    throw error;
  }
}
