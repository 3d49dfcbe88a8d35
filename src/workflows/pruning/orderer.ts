// The BFT orderer inside a sequencer keeps blocks of its own.
import { SequencerBftPruningAdministrationService } from '#proto/sequencer-admin';
import type { Synchronizer } from '../../core/client';
import type { Task } from '../../core/base/task';
import { formatTimestamp, toDuration } from '../../core/base/time';
import { requireConsent, type Consent } from '../consent';

export const DEFAULT_BLOCKS_TO_KEEP = 100;

export interface OrdererPruningStatus {
  synchronizer: string;
  oldestBlock: string;
  oldestEpoch: string;
  latestBlock: string;
  latestEpoch: string;
  latestBlockTime?: string;
}

export async function ordererPruningStatus(
  synchronizer: Synchronizer,
  { signal }: Task = {},
): Promise<OrdererPruningStatus> {
  const status = await synchronizer.sequencer
    .service(SequencerBftPruningAdministrationService)
    .bftPruningStatus({}, { signal });
  return {
    synchronizer: synchronizer.alias,
    oldestBlock: status.lowerBoundBlock.toString(),
    oldestEpoch: status.lowerBoundEpoch.toString(),
    latestBlock: status.latestBlock.toString(),
    latestEpoch: status.latestBlockEpoch.toString(),
    latestBlockTime: formatTimestamp(status.latestBlockTimestamp),
  };
}

/** Removes whole epochs older than the retention, and returns the node's account of it. */
export async function pruneOrderer(
  synchronizer: Synchronizer,
  retention: bigint,
  minBlocksToKeep: number,
  { signal, progress, ...consent }: Task & Consent = {},
): Promise<string> {
  requireConsent(synchronizer.network, consent);
  progress?.(`Pruning the orderer of ${synchronizer.alias}`);
  const { message } = await synchronizer.sequencer
    .service(SequencerBftPruningAdministrationService)
    .bftPrune({ retention: toDuration(retention), minBlocksToKeep }, { signal });
  return message;
}
