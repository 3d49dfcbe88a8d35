// Daml's dates and times lie in the years 1 to 9999.
import { DAY, formatInstant } from '../../../core/base/time';

export const MIN_DAYS = -719_162;
export const MAX_DAYS = 2_932_896;
export const MIN_MICROS = BigInt(MIN_DAYS) * DAY;
export const MAX_MICROS = BigInt(MAX_DAYS + 1) * DAY - 1n;

export const isDate = (days: number | bigint): boolean => days >= MIN_DAYS && days <= MAX_DAYS;
export const isTimestamp = (micros: bigint): boolean =>
  micros >= MIN_MICROS && micros <= MAX_MICROS;

export const formatDate = (days: number): string => formatInstant(BigInt(days) * DAY).slice(0, 10);
