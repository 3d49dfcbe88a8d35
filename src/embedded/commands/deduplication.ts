import type { Commands } from '#proto/ledger';
import { microsOf } from '../../core/base/time';
import { exists, invalidField, wrongState, type LedgerError } from '../base/errors';
import { ledgerEnd, offsetAtTime, type ParticipantState } from '../state/model';
import { changeIdOf } from '../state/publish';
import type { Submitter } from '../state/updates';
import * as validate from '../base/validate';

export type Period = Commands['deduplicationPeriod'];

export function checkPeriod(period: Period): void {
  if (period.case === 'deduplicationOffset') validate.offset(period.value, 'deduplication_period');
  if (period.case === 'deduplicationDuration' && microsOf(period.value) < 0n) {
    throw invalidField('deduplication_period', 'Duration must be positive');
  }
}

export interface Deduplication {
  /** The period lies after this offset. */
  offset: bigint;
  refusal?: LedgerError;
}

/** With no period given, all that has not been pruned counts. */
export function deduplicate(
  participant: ParticipantState,
  submitter: Submitter,
  period: Period,
  now: bigint,
): Deduplication {
  const { prunedUpTo, prunedAt } = participant;
  const since = period.case === 'deduplicationDuration' ? now - microsOf(period.value) : undefined;
  const given = period.case === 'deduplicationOffset' ? period.value : prunedUpTo;
  const offset = since === undefined ? given : offsetAtTime(participant, since - 1n);
  if (
    offset > ledgerEnd(participant) ||
    offset < prunedUpTo ||
    (since !== undefined && since < (prunedAt ?? since))
  ) {
    const refusal = wrongState(
      'INVALID_DEDUPLICATION_PERIOD',
      'The submitted command had an invalid deduplication period: it starts outside the history that the participant has.',
      { metadata: { earliest_offset: String(prunedUpTo) } },
    );
    return { offset: prunedUpTo, refusal };
  }
  const earlier = participant.accepted.get(changeIdOf(submitter));
  if (!earlier || earlier.offset <= offset) return { offset };
  const { userId, commandId, actAs } = submitter;
  const refusal = exists('DUPLICATE_COMMAND', 'Command submission already exists.', {
    metadata: {
      definite_answer: 'true',
      accepted: 'true',
      completion_offset: String(earlier.offset),
      existingSubmissionId: `Some(${earlier.completion?.submissionId})`,
      changeId: `ChangeId(${userId},${commandId},Set(${actAs.join(', ')}))`,
    },
  });
  return { offset: earlier.offset - 1n, refusal };
}
