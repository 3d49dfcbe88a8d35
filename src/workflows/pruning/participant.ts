import { randomUUID } from 'node:crypto';
import { ParticipantInspectionService, PruningService } from '#proto/admin-participant';
import { StateService } from '#proto/ledger';
import { ParticipantPruningService } from '#proto/ledger-admin';
import { isRpcError, type RpcError } from '../../core/canton/rpc-error';
import type { Participant } from '../../core/client';
import { WorkbenchError, type ErrorDescription } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { formatInstant, parseInstant, toTimestamp } from '../../core/base/time';
import { requireConsent, type Consent } from '../consent';

// Later than any node's clock, also one that was set forward.
const END_OF_TIME = parseInstant('9999-01-01T00:00:00Z');
const PRUNE_TIMEOUT_MS = 30 * 60_000;

export interface ParticipantPruningStatus {
  participant: string;
  ledgerEnd: string;
  prunedUpTo: string;
  /** The highest offset that can be pruned now; absent when there is none, or none is known. */
  safeOffset?: string;
  /** Why the safe offset could not be read. */
  safeOffsetUnknown?: string;
}

async function safeOffset(
  participant: Participant,
  ledgerEnd: bigint,
  signal?: AbortSignal,
): Promise<bigint | undefined> {
  if (ledgerEnd < 2n) return undefined;
  const { response } = await participant.admin
    .service(PruningService)
    .getSafePruningOffset({ ledgerEnd, beforeOrAt: toTimestamp(END_OF_TIME) }, { signal });
  if (response.case !== 'safePruningOffset') return undefined;
  // The ledger end itself can never be pruned.
  return response.value < ledgerEnd ? response.value : ledgerEnd - 1n;
}

export async function participantPruningStatus(
  participant: Participant,
  { signal }: Task = {},
): Promise<ParticipantPruningStatus> {
  const state = participant.ledger.service(StateService);
  const [{ offset }, pruned] = await Promise.all([
    state.getLedgerEnd({}, { signal }),
    state.getLatestPrunedOffsets({}, { signal }),
  ]);
  const status = {
    participant: participant.name,
    ledgerEnd: offset.toString(),
    prunedUpTo: pruned.participantPrunedUpToInclusive.toString(),
  };
  try {
    return { ...status, safeOffset: (await safeOffset(participant, offset, signal))?.toString() };
  } catch (error) {
    if (!(error instanceof WorkbenchError)) throw error;
    return { ...status, safeOffsetUnknown: error.message };
  }
}

/** An offset, the last offset at or before a time, or as far as is safe. */
export type PruneTarget = { offset: bigint } | { time: bigint } | 'safe';

/** The offset that a target stands for, to be shown to the user before it is pruned. */
export async function offsetToPrune(
  participant: Participant,
  target: PruneTarget,
  { signal }: Task = {},
): Promise<bigint> {
  if (target !== 'safe' && 'offset' in target) return target.offset;
  const status = await participantPruningStatus(participant, { signal });
  const last = BigInt(status.ledgerEnd) - 1n;
  if (target === 'safe') {
    if (BigInt(status.safeOffset ?? 0) > BigInt(status.prunedUpTo)) {
      return BigInt(status.safeOffset ?? 0);
    }
    throw new WorkbenchError(
      status.safeOffsetUnknown ?? `Nothing more is safe to prune on ${participant.name} yet.`,
      { code: 'NOTHING_TO_PRUNE', wayOut: 'Name an offset, and the node says what holds it back.' },
    );
  }
  const { offset } = await participant.admin
    .service(ParticipantInspectionService)
    .lookupOffsetByTime({ timestamp: toTimestamp(target.time) }, { signal });
  if (offset && last > 0n) return offset < last ? offset : last;
  throw new WorkbenchError(
    `${participant.name} has no history at or before ${formatInstant(target.time)}.`,
    { code: 'NOTHING_TO_PRUNE', wayOut: 'Name a later time.' },
  );
}

const BLOCKERS: [pattern: RegExp, blocker: string, cause: string, wayOut: string][] = [
  [
    /deduplication/i,
    'deduplication',
    'Commands are still inside the deduplication window',
    'Wait until the window has passed. It is 7 days unless the node is set up otherwise.',
  ],
  [
    /reassignment/i,
    'reassignment',
    'A reassignment is in flight',
    'Complete the reassignment, then prune again.',
  ],
  [
    /reconciliation|commitment/i,
    'commitments',
    'The participants have not yet exchanged commitments to their contracts for that time',
    'Wait a reconciliation interval with some traffic, and check that every counterparty is connected.',
  ],
  [
    /inFlightSubmission/i,
    'submission',
    'A submission is still under way',
    'Wait for its completion, then prune again.',
  ],
  [
    /crash recovery|cleanReplay/i,
    'recovery',
    'The node needs its latest events to recover from a crash',
    'Send some more transactions, then prune again.',
  ],
];

/** `UNSAFE_TO_PRUNE` in plain words, with the node's own reason kept beside them. */
class PruningBlocked extends WorkbenchError {
  private readonly blocker: string;

  constructor(private readonly refusal: RpcError) {
    const { nodeMessage, metadata } = refusal.rejection;
    const known = BLOCKERS.find(([pattern]) => pattern.test(`${nodeMessage} ${metadata.reason}`));
    const safe = /^\d+$/.test(metadata.safe_offset ?? '')
      ? ` Offset ${metadata.safe_offset} is safe.`
      : '';
    const reason = /due to (.*)/s.exec(nodeMessage)?.[1] ?? metadata.reason ?? nodeMessage;
    super(known ? `${known[2]} (the node says: ${reason}).${safe}` : `${refusal.message}${safe}`, {
      code: refusal.code,
      wayOut: known?.[3] ?? refusal.wayOut,
    });
    this.blocker = known?.[1] ?? 'other';
  }

  override describe(): ErrorDescription {
    const refusal = this.refusal.describe();
    const metadata = { ...refusal.metadata, blocker: this.blocker };
    return { ...refusal, ...super.describe(), metadata };
  }
}

/** Removes history up to and including an offset, for good. Active contracts stay. */
export async function pruneParticipant(
  participant: Participant,
  offset: bigint,
  { signal, progress, ...consent }: Task & Consent = {},
): Promise<ParticipantPruningStatus> {
  requireConsent(participant.network, consent);
  progress?.(`Pruning ${participant.name} up to offset ${offset}`);
  await participant.ledger
    .service(ParticipantPruningService)
    .prune(
      { pruneUpTo: offset, submissionId: randomUUID() },
      { signal, timeoutMs: PRUNE_TIMEOUT_MS },
    )
    .catch((error: unknown) => {
      if (isRpcError(error, 'UNSAFE_TO_PRUNE')) throw new PruningBlocked(error);
      if (!isRpcError(error, 'OFFSET_OUT_OF_RANGE')) throw error;
      throw new WorkbenchError(`Offset ${offset} is not before the ledger end.`, {
        code: error.code,
        wayOut: 'Name an earlier offset: the last one always stays.',
      });
    });
  return participantPruningStatus(participant, { signal });
}
