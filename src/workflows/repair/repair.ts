// Every repair goes the same way: plan, save, disconnect, repair, reconnect.
import { createHash } from 'node:crypto';
import { ParticipantRepairService } from '#proto/admin-participant';
import { isOutcomeUnknown } from '../../core/canton/lost-reply';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Network } from '../../core/client';
import { WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { requireConsent, type Consent } from '../consent';
import { connectionsOf, whileDisconnected } from './connections';
import { prepareChangeAssignation, preparePurge, prepareRollback } from './contracts';
import { prepareEvents } from './events';
import { prepareImport, previewExport } from './files';
import type { PreparedRepair, RepairContext } from './operation';
import type { RepairPlan, RepairRequest, RepairResult } from './request';
import { saveExport } from './saved';

export type ChangeRequest = Exclude<RepairRequest, { operation: 'export' }>;

async function contextOf(
  network: Network,
  request: RepairRequest,
  task: Task,
): Promise<RepairContext> {
  if (request.operation !== 'export') network.require('repair');
  const participant = network.participant(request.participant);
  const connections = await connectionsOf(participant, task);
  const service = participant.admin.service(ParticipantRepairService);
  return { signal: task.signal, network, participant, connections, service };
}

async function prepare(context: RepairContext, request: ChangeRequest): Promise<PreparedRepair> {
  switch (request.operation) {
    case 'import':
      return prepareImport(context, request.file);
    case 'purge':
      return preparePurge(context, request.contractIds);
    case 'change-assignation':
      return prepareChangeAssignation(context, request.contractIds, request.target);
    case 'rollback':
      return prepareRollback(context, request.reassignmentId);
    default:
      return prepareEvents(context, request);
  }
}

function planOf(
  { participant, connections }: RepairContext,
  { operation }: RepairRequest,
  { effect, cautions, shown, count, removes, depends }: Omit<PreparedRepair, 'outcome' | 'run'>,
): RepairPlan {
  const digest = createHash('sha256')
    .update([effect, ...cautions].join())
    .update(depends ?? '');
  for (const { event, synchronizerId } of removes) digest.update(event.contractId + synchronizerId);
  const connected = connections.filter((each) => each.connected).map(({ alias }) => alias);
  return {
    operation,
    participant: participant.name,
    effect,
    cautions,
    contracts: shown,
    count,
    saves: removes.length,
    disconnects: operation === 'export' ? [] : connected,
    digest: digest.digest('hex'),
  };
}

/** What a repair would do. Nothing is changed. */
export async function planRepair(
  network: Network,
  request: RepairRequest,
  task: Task = {},
): Promise<RepairPlan> {
  const context = await contextOf(network, request, task);
  const prepared = await (request.operation === 'export'
    ? previewExport(context, request)
    : prepare(context, request));
  return planOf(context, request, prepared);
}

export interface RepairOptions extends Task, Consent {
  /** Of the plan that the user agreed to. */
  digest: string;
  /** The state folder, where the export is saved. */
  home: string;
}

/** Once the participant is disconnected, the signal no longer stops it: it has to reconnect. */
export async function applyRepair(
  network: Network,
  request: ChangeRequest,
  { digest, home, ...task }: RepairOptions,
): Promise<RepairResult> {
  requireConsent(network, task);
  const context = await contextOf(network, request, task);
  const prepared = await prepare(context, request);
  const plan = planOf(context, request, prepared);
  if (plan.digest !== digest) {
    throw new WorkbenchError(
      'The effect is no longer the one that was shown, so nothing was changed.',
      {
        code: 'PLAN_CHANGED',
        wayOut: 'Look at the effect again.',
      },
    );
  }
  const { removes, rejoins, outcome } = prepared;
  const savedTo =
    removes.length > 0 ? await saveExport(home, network.name, plan, removes) : undefined;
  if (savedTo) task.progress?.(`Saved an export as ${savedTo}`);
  task.signal?.throwIfAborted();
  const reconnected = [...new Set([...plan.disconnects, ...(rejoins ? [rejoins] : [])])];
  const run = (): Promise<unknown> =>
    prepared.run().catch((cause: unknown) => {
      // Canton refuses some repairs with this status and a bare sentence.
      if (!isRpcError(cause, 'CANCELLED') || isOutcomeUnknown(cause)) throw cause;
      throw new WorkbenchError(
        `${plan.participant} refused the repair: ${cause.rejection.nodeMessage}`,
        { code: 'REPAIR_REFUSED', cause },
      );
    });
  await whileDisconnected(context.participant, reconnected, run, task);
  return { outcome, savedTo, reconnected };
}
