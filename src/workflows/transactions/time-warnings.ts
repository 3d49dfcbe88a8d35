import type { Metadata } from '#proto/interactive';
import { DAY, formatInstant, formatSpan, MINUTE } from '../../core/base/time';

/** The wire has no sign, and Canton reads times as signed. */
export const signed = (micros: bigint): bigint => BigInt.asIntN(64, micros);

/** How far a synchronizer lets each time lie from the record time. */
export interface Tolerances {
  ledgerTime: bigint;
  preparationTime: bigint;
}

/** Without the synchronizer's own tolerances it takes Canton's defaults, and says so. */
export function timeWarnings(metadata: Metadata, now: bigint, own?: Tolerances): string[] {
  const { minLedgerEffectiveTime: min, maxLedgerEffectiveTime: max, maxRecordTime } = metadata;
  const { ledgerTime, preparationTime } = own ?? { ledgerTime: MINUTE, preparationTime: DAY };
  const tolerance = own
    ? `, with its synchronizer's tolerance of ${formatSpan(ledgerTime)}`
    : ", with a synchronizer's default tolerance of a minute";
  const ranOut = (at: bigint, how = ''): string[] => [
    `Its time ran out at ${formatInstant(at)}${how}. Prepare it again.`,
  ];
  if (maxRecordTime !== undefined && signed(maxRecordTime) < now)
    return ranOut(signed(maxRecordTime));
  if (max !== undefined && signed(max) + ledgerTime < now)
    return ranOut(signed(max) + ledgerTime, tolerance);
  if (min !== undefined && signed(min) - ledgerTime > now)
    return [`It cannot commit before ${formatInstant(signed(min) - ledgerTime)}${tolerance}.`];
  if (now - signed(metadata.preparationTime) <= preparationTime) return [];
  return [
    own
      ? `It was prepared over ${formatSpan(preparationTime)} ago, which its synchronizer refuses.`
      : 'It was prepared over 24 hours ago, which a synchronizer refuses by default.',
  ];
}
