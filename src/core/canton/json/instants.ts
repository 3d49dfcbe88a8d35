// Times as Canton's JSON has them: ISO 8601, to the nanosecond.
import type { Timestamp } from '@bufbuild/protobuf/wkt';

const INSTANT =
  /^(\d{4}|[+-]\d{4,6})-(\d\d)-(\d\d)T(\d\d):(\d\d)(?::(\d\d)(?:\.(\d{0,9}))?)?(?:Z|([+-])(\d\d):(\d\d))$/i;

/** It must name its zone. */
export function tryIsoInstant(text: string): Timestamp | undefined {
  const match = INSTANT.exec(text);
  if (!match) return undefined;
  const [places = '', sign] = match.slice(7, 9);
  const [year, month, day, hour, minute, second, zoneHours, zoneMinutes] = [1, 2, 3, 4, 5, 6, 9, 10] //
    .map((group) => Number(match[group] ?? 0));
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  // A date rolls the 30th of February over into March.
  if (date.getUTCMonth() !== month - 1 || hour > 23 || zoneHours > 18) return undefined;
  if (Math.max(minute, second, zoneMinutes) > 59) return undefined;
  const ahead = (sign === '-' ? -1 : 1) * (zoneHours * 60 + zoneMinutes);
  return {
    $typeName: 'google.protobuf.Timestamp',
    seconds: BigInt(date.getTime() / 1000 + (hour * 60 + minute - ahead) * 60 + second),
    nanos: Number(places.padEnd(9, '0')),
  };
}

/** In UTC, with no, three, six or nine places of a second. */
export function formatIsoInstant(seconds: bigint, nanos: number): string {
  const places = String(nanos)
    .padStart(9, '0')
    .replace(/^(\d{3}(?:\d{3})*?)(?:000)*$/, '$1');
  const whole = new Date(Number(seconds) * 1000).toISOString().slice(0, -'.000Z'.length);
  return nanos === 0 ? `${whole}Z` : `${whole}.${places}Z`;
}
