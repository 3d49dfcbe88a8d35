import { MediatorAdministrationService } from '#proto/mediator-admin';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Synchronizer } from '../../core/client';
import { WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { formatInstant, formatTimestamp, toTimestamp } from '../../core/base/time';
import { requireConsent, type Consent } from '../consent';

export interface MediatorPruningStatus {
  synchronizer: string;
  /** Absent when the mediator holds no verdict. */
  oldestEvent?: string;
}

export async function mediatorPruningStatus(
  synchronizer: Synchronizer,
  { signal }: Task = {},
): Promise<MediatorPruningStatus> {
  const { timestamp } = await synchronizer.mediator
    .service(MediatorAdministrationService)
    .findPruningTimestamp({ index: 1 }, { signal });
  return { synchronizer: synchronizer.alias, oldestEvent: formatTimestamp(timestamp) };
}

export async function pruneMediator(
  synchronizer: Synchronizer,
  time: bigint,
  { signal, progress, ...consent }: Task & Consent = {},
): Promise<MediatorPruningStatus> {
  requireConsent(synchronizer.network, consent);
  progress?.(`Pruning the mediator of ${synchronizer.alias}`);
  await synchronizer.mediator
    .service(MediatorAdministrationService)
    .prune({ timestamp: toTimestamp(time) }, { signal })
    .catch((error: unknown) => {
      if (!isRpcError(error, 'INVALID_ARGUMENT', 'FAILED_PRECONDITION')) throw error;
      throw new WorkbenchError(
        `The mediator cannot prune up to ${formatInstant(time)}: ${error.rejection.nodeMessage}`,
        { code: 'UNSAFE_TO_PRUNE', wayOut: 'Name an earlier time, or wait.' },
      );
    });
  return mediatorPruningStatus(synchronizer, { signal });
}
