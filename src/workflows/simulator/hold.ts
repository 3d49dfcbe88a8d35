// Holds a synchronizer, and lets its submissions through one by one, in any order.
import {
  SimulatorService,
  type Outcome,
  type Queue,
  type QueuedSubmission,
} from '#proto/workbench';
import { RpcError } from '../../core/canton/rpc-error';
import type { Channel, Network } from '../../core/client';
import type { ErrorDescription } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { formatTimestamp } from '../../core/base/time';
import { unlessRefused } from '../parties';

export interface QueuedView {
  ticket: number;
  participant: string;
  commandId: string;
  actAs: string[];
  /** Such as `exercise Transfer on Main:Asset`. */
  summary: string;
  /** The start of its first command's argument, which tells rivals apart. */
  argument: string;
  submittedAt: string;
  /** Released later than this, it times out. */
  expiresAt: string;
  /** The tickets of those that consume a contract that this one does: only the first can win. */
  racesWith: number[];
}

export interface QueueView {
  /** Its alias. */
  synchronizer: string;
  held: boolean;
  /** Oldest first. */
  submissions: QueuedView[];
  /** More than are listed, when the queue is very long. */
  total: number;
}

export interface ReleasedView {
  submission: QueuedView;
  recordTime: string;
  updateId?: string;
  error?: ErrorDescription;
}

function queuedView(
  submission: QueuedSubmission,
  rivals: Map<string, number[]> = new Map(),
): QueuedView {
  const { ticket, participant, commandId, actAs, summary, argument, consumes } = submission;
  const racesWith = new Set(consumes.flatMap((id) => rivals.get(id) ?? []));
  racesWith.delete(ticket);
  return {
    ...{ ticket, participant, commandId, actAs, summary, argument },
    submittedAt: formatTimestamp(submission.submittedAt) ?? '',
    expiresAt: formatTimestamp(submission.expiresAt) ?? '',
    racesWith: [...racesWith],
  };
}

function queueView(synchronizer: string, { held, submissions, total }: Queue): QueueView {
  const rivals = new Map<string, number[]>();
  for (const { ticket, consumes } of submissions) {
    for (const id of consumes) if (!rivals.get(id)?.push(ticket)) rivals.set(id, [ticket]);
  }
  return {
    synchronizer,
    held,
    total,
    submissions: submissions.map((each) => queuedView(each, rivals)),
  };
}

const releasedView = ({ submission, recordTime, result }: Outcome): ReleasedView => ({
  submission: queuedView(submission!),
  recordTime: formatTimestamp(recordTime) ?? '',
  updateId: result.case === 'updateId' ? result.value : undefined,
  error: result.case === 'rejection' ? RpcError.fromStatus(result.value).describe() : undefined,
});

function adminOf(network: Network): Channel {
  network.require('holdSynchronizer');
  return network.participant().admin;
}

export interface HoldOptions extends Task {
  /** An alias or id. The first, unless given. */
  synchronizer?: string;
}

/** The ledger's clock stops too, so nothing times out until the clock is set forward. */
export async function holdSynchronizer(
  network: Network,
  options: HoldOptions = {},
): Promise<QueueView> {
  const { id, alias } = network.synchronizer(options.synchronizer);
  return queueView(
    alias,
    await adminOf(network).service(SimulatorService).hold({ synchronizerId: id }, options),
  );
}

export async function readQueue(network: Network, options: HoldOptions = {}): Promise<QueueView> {
  const { id, alias } = network.synchronizer(options.synchronizer);
  return queueView(
    alias,
    await adminOf(network).service(SimulatorService).getQueue({ synchronizerId: id }, options),
  );
}

/** The queues of the synchronizers that are held; none on a network that cannot hold. */
export async function readHolds(network: Network, { signal }: Task = {}): Promise<QueueView[]> {
  if (network.lacks('holdSynchronizer') || !network.participant().adminIfAny) return [];
  const queues = await Promise.all(
    network.synchronizers.map(({ id: synchronizer }) =>
      readQueue(network, { synchronizer, signal }).catch(unlessRefused),
    ),
  );
  return queues.flatMap((queue) => (queue?.held ? queue : []));
}

/** The oldest, unless a ticket is given. The synchronizer stays held. */
export async function releaseSubmission(
  network: Network,
  options: HoldOptions & { ticket?: number } = {},
): Promise<ReleasedView> {
  const request = {
    synchronizerId: network.synchronizer(options.synchronizer).id,
    ticket: options.ticket,
  };
  const { outcome } = await adminOf(network).service(SimulatorService).release(request, options);
  return releasedView(outcome!);
}

/** Ends the hold. What still waits goes through in the order of its arrival. */
export async function resumeSynchronizer(
  network: Network,
  options: HoldOptions = {},
): Promise<ReleasedView[]> {
  const synchronizerId = network.synchronizer(options.synchronizer).id;
  const { outcomes } = await adminOf(network)
    .service(SimulatorService)
    .resume({ synchronizerId }, options);
  return outcomes.map(releasedView);
}
