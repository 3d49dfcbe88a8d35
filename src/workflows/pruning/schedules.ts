import { create } from '@bufbuild/protobuf';
import { PruningService } from '#proto/admin-participant';
import { PruningScheduleSchema, type PruningSchedule } from '#proto/admin-pruning';
import { MediatorAdministrationService } from '#proto/mediator-admin';
import {
  SequencerBftPruningAdministrationService,
  SequencerPruningAdministrationService,
} from '#proto/sequencer-admin';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Network } from '../../core/client';
import { cronFields, cronInWords, nextRuns } from '../../core/canton/cron';
import { inputError, WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import {
  formatInstant,
  formatSpan,
  microsOf,
  parseSpan,
  SECOND,
  toDuration,
} from '../../core/base/time';
import { requireConsent, type Consent } from '../consent';
import { ledgerNow } from '../simulator';
import { DEFAULT_BLOCKS_TO_KEEP } from './orderer';

export interface PrunedNode {
  role: 'participant' | 'sequencer' | 'orderer' | 'mediator';
  /** A participant's name or a synchronizer's alias; the first unless given. */
  name?: string;
}

/** As the user writes it: spans such as `8h` and `90d`. */
export interface Schedule {
  cron: string;
  maxDuration: string;
  retention: string;
  /** For the orderer alone. */
  minBlocksToKeep?: number;
}

export interface ScheduleView extends Schedule {
  inWords: string;
  nextRuns: string[];
}

interface Stored {
  schedule?: PruningSchedule;
  minBlocksToKeep?: number;
}

interface Scheduler {
  get(): Promise<Stored | undefined>;
  set(stored: Stored): Promise<unknown>;
  clear(): Promise<unknown>;
}

function schedulerOf(network: Network, { role, name }: PrunedNode, { signal }: Task): Scheduler {
  if (role === 'orderer') {
    network.require('bftOrderer');
    const orderer = network
      .synchronizer(name)
      .sequencer.service(SequencerBftPruningAdministrationService);
    return {
      get: async () => (await orderer.getBftSchedule({}, { signal })).schedule,
      set: ({ schedule, minBlocksToKeep = DEFAULT_BLOCKS_TO_KEEP }) =>
        orderer.setBftSchedule({ schedule: { schedule, minBlocksToKeep } }, { signal }),
      clear: () => orderer.clearSchedule({}, { signal }),
    };
  }
  const service =
    role === 'participant'
      ? network.participant(name).admin.service(PruningService)
      : role === 'mediator'
        ? network.synchronizer(name).mediator.service(MediatorAdministrationService)
        : network.synchronizer(name).sequencer.service(SequencerPruningAdministrationService);
  return {
    get: () => service.getSchedule({}, { signal }),
    set: ({ schedule }) => service.setSchedule({ schedule }, { signal }),
    clear: () => service.clearSchedule({}, { signal }),
  };
}

function explained(error: unknown, { role }: PrunedNode): never {
  if (isRpcError(error, 'UNIMPLEMENTED')) {
    throw new WorkbenchError(`This ${role} has no pruning schedule.`, {
      code: 'NOT_SUPPORTED',
      wayOut: 'Prune it by hand.',
    });
  }
  if (isRpcError(error, 'PROTO_DESERIALIZATION_FAILURE')) {
    const reason = error.rejection.metadata.reason ?? error.message;
    throw inputError(`The ${role} refused the schedule: ${reason}`, 'Correct it and retry.');
  }
  throw error;
}

function wholeSeconds(text: string, what: string): bigint {
  const span = parseSpan(text);
  if (span > 0n && span % SECOND === 0n) return span;
  throw inputError(`The ${what} must be whole seconds, and at least one.`, 'Write it like 8h.');
}

/** The cron in words, with its runs after `now`. Throws when it is not Quartz cron. */
export function previewCron(cron: string, now: bigint): Pick<ScheduleView, 'inWords' | 'nextRuns'> {
  const runs = nextRuns(cron, now, 3).map(formatInstant);
  return { inWords: cronInWords(cron), nextRuns: runs };
}

/** `undefined` when none is set. */
export async function getSchedule(
  network: Network,
  node: PrunedNode,
  task: Task = {},
): Promise<ScheduleView | undefined> {
  const stored = await schedulerOf(network, node, task)
    .get()
    .catch((error: unknown) => explained(error, node));
  if (!stored?.schedule) return undefined;
  const { cron, maxDuration, retention } = stored.schedule;
  const schedule = {
    cron,
    maxDuration: formatSpan(maxDuration ? microsOf(maxDuration) : 0n),
    retention: formatSpan(retention ? microsOf(retention) : 0n),
    minBlocksToKeep: stored.minBlocksToKeep,
  };
  const now = await ledgerNow(network, task);
  try {
    return { ...schedule, ...previewCron(cron, now) };
  } catch {
    // Quartz has a few forms that the cron library lacks; the node runs them all the same.
    return { ...schedule, inWords: 'A Quartz form that cannot be previewed here', nextRuns: [] };
  }
}

/** Throws what `setSchedule` would about its text, so that nobody confirms it in vain. */
export function checkSchedule({ cron, maxDuration, retention }: Schedule): PruningSchedule {
  cronFields(cron);
  return create(PruningScheduleSchema, {
    cron: cron.trim(),
    maxDuration: toDuration(wholeSeconds(maxDuration, 'duration')),
    retention: toDuration(wholeSeconds(retention, 'retention')),
  });
}

export async function setSchedule(
  network: Network,
  node: PrunedNode,
  wanted: Schedule,
  task: Task & Consent = {},
): Promise<ScheduleView | undefined> {
  const schedule = checkSchedule(wanted);
  const { minBlocksToKeep } = wanted;
  requireConsent(network, task);
  await schedulerOf(network, node, task)
    .set({ schedule, minBlocksToKeep })
    .catch((error: unknown) => explained(error, node));
  return getSchedule(network, node, task);
}

export async function clearSchedule(
  network: Network,
  node: PrunedNode,
  task: Task = {},
): Promise<void> {
  await schedulerOf(network, node, task)
    .clear()
    .catch((error: unknown) => explained(error, node));
}
